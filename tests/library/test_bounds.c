/* A decode's memory, and the caller's bounds. The linker sends allocations through here. */
#include <malloc.h>
#include <stdatomic.h>

#include "library/fixture.h"

TestSuite(bounds, .init = set_up, .fini = tear_down);

static atomic_long held, peak;

static void *count_in(void *block)
{
    const long size = (long)malloc_usable_size(block), now = atomic_fetch_add(&held, size) + size;
    if (now > atomic_load(&peak))
        atomic_store(&peak, now);
    return block;
}

static void *count_out(void *block)
{
    atomic_fetch_sub(&held, (long)malloc_usable_size(block));
    return block;
}

/* NOLINTBEGIN: the linker chooses these names */
void *__real_malloc(size_t size), *__wrap_malloc(size_t size);
void *__real_calloc(size_t count, size_t size), *__wrap_calloc(size_t count, size_t size);
void *__real_realloc(void *old, size_t size), *__wrap_realloc(void *old, size_t size);
void __real_free(void *block), __wrap_free(void *block);

void *__wrap_malloc(size_t size)
{
    return count_in(__real_malloc(size));
}

void *__wrap_calloc(size_t count, size_t size)
{
    return count_in(__real_calloc(count, size));
}

void *__wrap_realloc(void *old, size_t size)
{
    return count_in(__real_realloc(count_out(old), size));
}

void __wrap_free(void *block)
{
    __real_free(count_out(block));
}
/* NOLINTEND */

/* Returns the most bytes that it held at once. */
static uint64_t decode(const fractile_decode_settings *settings, fractile_status expected)
{
    const long before = atomic_load(&held);
    atomic_store(&peak, before);
    fractile_image image;
    cr_expect_eq(fractile_decode(context, file->data, file->size, settings, &image), expected, "%s",
                 fractile_detail(context));
    fractile_image_free(&image);
    return (uint64_t)(atomic_load(&peak) - before);
}

/* The richest code that there is, in the largest layout. */
static void encode_noise(int width, int height, fractile_model model)
{
    fractile_encode_settings settings = quick_encoding(model);
    settings.target_value = 100;
    settings.keep_hidden = true;
    encode_with(test_image(TEST_NOISE, width, height, 4, 16, 1), &settings);
}

static const int shapes[][2] = {{1, 20000}, {20000, 1}, {3, 6000}, {150, 150}};
enum { SHAPES = sizeof shapes / sizeof *shapes, NEXT_TO_NOTHING = 4096 };

Test(bounds, thin_patches_take_no_more_than_others_may)
{
    for (int i = 0; i < SHAPES; i++) {
        encode_noise(shapes[i][0], shapes[i][1], FRACTILE_MODEL_PROJECTED);
        cr_expect_lt(decode(NULL, FRACTILE_OK), 40U * (uint64_t)(shapes[i][0] * shapes[i][1]),
                     "shape %d", i);
    }
}

Test(bounds, the_richest_blocks_take_under_40_bytes_a_pixel)
{
    enum { SIDE = 200 };
    encode_noise(SIDE, SIDE, FRACTILE_MODEL_BLOCKS);
    cr_expect_lt(decode(NULL, FRACTILE_OK), 40U * SIDE * SIDE);
}

/* Blocks are padded to 8, so thinner ones in colour can be beyond the bound. */
Test(bounds, thin_photos_in_blocks_take_under_40_bytes_a_pixel)
{
    fractile_encode_settings settings = quick_encoding(FRACTILE_MODEL_BLOCKS);
    for (int i = 0; i < 6; i++) {
        const uint32_t thickness = 1 + (uint32_t)i / 2;
        settings.chroma = thickness == 2 ? FRACTILE_CHROMA_420 : FRACTILE_CHROMA_444;
        fractile_image photo = test_photo_crop("coffee", thickness == 1 ? 1 : 3, 0, 100, 600, 150);
        const uint32_t pixels = photo.width * photo.height;
        photo.width = i % 2 ? thickness : pixels / thickness;
        photo.height = pixels / photo.width;
        photo.stride = (size_t)photo.width * photo.channels;
        encode_with(photo, &settings);
        const uint64_t bytes = decode(NULL, FRACTILE_OK) / pixels;
        cr_expect_lt(bytes, 40, "shape %d takes %d", i, (int)bytes);
    }
}

Test(bounds, no_decode_takes_more_memory_than_it_was_allowed)
{
    static const double scales[] = {0.125, 0.9, 1, 2};
    for (int i = 0; i < 2 * SHAPES; i++) {
        encode_noise(shapes[i / 2][0], shapes[i / 2][1], (fractile_model)(i % 2));
        for (size_t s = 0; s < sizeof scales / sizeof *scales; s++) {
            fractile_decode_settings settings = default_decoding();
            settings.scale = scales[s];
            settings.start = FRACTILE_START_NOISE;
            settings.iterations = 2;
            settings.max_memory = 256 << 20;
            settings.max_memory = decode(&settings, FRACTILE_OK) - 1;
            cr_expect_lt(decode(&settings, FRACTILE_ERROR_LIMIT), NEXT_TO_NOTHING);
        }
    }
}

Test(bounds, too_much_work_is_refused_before_any_is_done)
{
    enum { SIDE = 64 };
    for (fractile_model model = 0; model <= FRACTILE_MODEL_PROJECTED; model++) {
        encode_noise(SIDE, SIDE, model);
        fractile_info *info;
        ASSERT_OK(context, fractile_read_info(context, file->data, file->size, &info));
        fractile_decode_settings settings = default_decoding();
        settings.max_work = (uint64_t)(info->iterations + 1) * SIDE * SIDE;
        fractile_info_free(info);
        decode(&settings, FRACTILE_OK);
        settings.scale = 2;
        decode(&settings, FRACTILE_ERROR_LIMIT);
        settings.scale = 1;
        settings.max_work--;
        cr_expect_lt(decode(&settings, FRACTILE_ERROR_LIMIT), NEXT_TO_NOTHING);
        settings.iterations = 0;
        decode(&settings, FRACTILE_OK);
    }
}

Test(bounds, steps_share_one_budget)
{
    encode_noise(10, 10, FRACTILE_MODEL_BLOCKS);
    fractile_decode_settings settings = default_decoding();
    settings.max_work = 400;
    fractile_decoder *decoder;
    ASSERT_OK(context, fractile_decoder_open(context, file->data, file->size, &settings, &decoder));
    ASSERT_OK(context, fractile_decoder_step(decoder, 2, NULL));
    cr_expect_eq(fractile_decoder_step(decoder, 2, NULL), FRACTILE_ERROR_LIMIT);
    ASSERT_OK(context, fractile_decoder_step(decoder, 1, NULL));
    cr_expect_eq(fractile_decoder_step(decoder, 1, NULL), FRACTILE_ERROR_LIMIT);
    fractile_decoder_close(decoder);
}
