/* The linker sends the library's allocations through here, so that each can be made to fail. */
#include <stdatomic.h>

#include "codec/fixture.h"

TestSuite(memory, .init = set_up, .fini = tear_down);

static atomic_long countdown; /* to the allocation that fails; 0 for none */

static bool fails(void)
{
    return atomic_load(&countdown) > 0 && atomic_fetch_sub(&countdown, 1) == 1;
}

/* NOLINTBEGIN: the linker chooses these names */
void *__real_malloc(size_t size), *__wrap_malloc(size_t size);
void *__real_calloc(size_t count, size_t size), *__wrap_calloc(size_t count, size_t size);
void *__real_realloc(void *old, size_t size), *__wrap_realloc(void *old, size_t size);

void *__wrap_malloc(size_t size)
{
    return fails() ? NULL : __real_malloc(size);
}

void *__wrap_calloc(size_t count, size_t size)
{
    return fails() ? NULL : __real_calloc(count, size);
}

void *__wrap_realloc(void *old, size_t size)
{
    return fails() ? NULL : __real_realloc(old, size);
}
/* NOLINTEND */

static fractile_status use_the_codec(const fractile_image *image,
                                     const fractile_encode_settings *settings)
{
    fractile_encoded *file;
    fractile_info *info = NULL;
    fractile_status status = fractile_encode(codec, image, settings, &file);
    if (status == FRACTILE_OK)
        status = fractile_inspect(codec, file->data, file->size, &info);
    for (int i = 0; i < 2 && status == FRACTILE_OK; i++) {
        fractile_decode_settings decoding = after(40, FRACTILE_START_IMAGE);
        decoding.start_image = image;
        decoding.scale = i ? 1.5 : 0.125;
        fractile_image decoded;
        status = fractile_decode(codec, file->data, file->size, &decoding, &decoded);
        fractile_image_free(&decoded);
    }
    fractile_info_free(info);
    fractile_encoded_free(file);
    return status;
}

Test(memory, any_allocation_may_fail)
{
    const fractile_image *image = keep(test_photo_crop("coffee", 4, 300, 200, 21, 19));
    fractile_encode_settings coders[] = {with_residual(at_quality(60)), classic(4, 4),
                                         at_quality(60)};
    coders[2].model = FRACTILE_MODEL_PROJECTED;
    coders[2].effort = 2;
    for (int i = 0; i < 3; i++) {
        long failing = 0;
        fractile_status status;
        do {
            atomic_store(&countdown, ++failing);
            status = use_the_codec(image, &coders[i]);
            const bool failed = atomic_exchange(&countdown, 0) == 0;
            cr_assert_eq(status, failed ? FRACTILE_ERROR_MEMORY : FRACTILE_OK,
                         "coder %d, allocation %ld", i, failing);
        } while (status != FRACTILE_OK);
        cr_assert_gt(failing, 20);
    }
}
