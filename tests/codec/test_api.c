#include <math.h>

#include "codec/fixture.h"
#include "core/portable_math.h"

TestSuite(api, .init = set_up, .fini = tear_down);

Test(api, settings_that_make_no_sense_are_refused)
{
    fractile_encode_settings wrong[] = {at_quality(101),
                                        at_quality(NAN),
                                        aiming_at(FRACTILE_TARGET_BPP, 0),
                                        aiming_at((fractile_target)9, 1),
                                        classic(6, 16),
                                        classic(8, 0),
                                        with_residual(classic(8, 16)),
                                        at_quality(60),
                                        at_quality(60)};
    wrong[7].effort = 10;
    wrong[8].isometries = 4;
    fractile_image image = *keep(test_image(TEST_GRADIENT, 16, 16, 3, 8, 0));
    fractile_encoded *file;
    for (size_t i = 0; i < sizeof wrong / sizeof *wrong; i++) {
        cr_assert_eq(fractile_encode(codec, &image, &wrong[i], &file), FRACTILE_ERROR_ARGUMENT,
                     "%zu", i);
        cr_assert(!file && *fractile_detail(codec));
    }
    const fractile_encoded *good = encode(&image, at_quality(60));
    const fractile_decode_settings bad[] = {at_scale(17),
                                            at_scale(0.1),
                                            at_scale(NAN),
                                            after(-2, FRACTILE_START_GREY),
                                            after(FRACTILE_MAX_ITERATIONS + 1, FRACTILE_START_GREY),
                                            after(1, FRACTILE_START_IMAGE)};
    fractile_image decoded;
    for (size_t i = 0; i < sizeof bad / sizeof *bad; i++)
        cr_assert_eq(fractile_decode(codec, good->data, good->size, &bad[i], &decoded),
                     FRACTILE_ERROR_ARGUMENT, "%zu", i);
    image.stride--;
    cr_assert_eq(fractile_encode(codec, &image, NULL, &file), FRACTILE_ERROR_ARGUMENT);
}

Test(api, gaps_between_rows_do_not_matter)
{
    const fractile_image *photo = keep(test_photo("chelsea", 3));
    const fractile_image view = {70, 50, 3, 8, photo->stride, photo->pixels};
    const fractile_encoded *first = encode(&view, at_quality(60));
    const fractile_encoded *second = encode(keep(test_crop(photo, 0, 0, 70, 50)), at_quality(60));
    cr_assert(files_equal(first, second));
}

typedef struct watcher {
    int calls, cancel_at;
    double done;
} watcher;

static bool watch(void *user, double done)
{
    watcher *seen = user;
    cr_assert(done >= seen->done && done <= 1, "%f after %f", done, seen->done);
    seen->done = done;
    return ++seen->calls != seen->cancel_at;
}

Test(api, progress_rises_to_one_and_can_cancel_at_any_call)
{
    watcher seen = {0};
    fractile_context_settings watched;
    fractile_context_defaults(&watched);
    watched.progress = watch;
    watched.user = &seen;
    fractile_context_destroy(codec);
    cr_assert_eq(fractile_context_create(&watched, &codec), FRACTILE_OK);

    const fractile_image *image = keep(test_photo_crop("coffee", 3, 300, 200, 64, 48));
    fractile_encode_settings settings = aiming_at(FRACTILE_TARGET_BPP, 1);
    settings.effort = 7;
    encode(image, settings);
    cr_assert(seen.done == 1 && seen.calls > 5);
    for (int calls = seen.calls; calls > 0; calls -= 3) {
        seen = (watcher){.cancel_at = calls};
        fractile_encoded *file;
        cr_assert_eq(fractile_encode(codec, image, &settings, &file), FRACTILE_CANCELLED);
        cr_assert(!file && seen.calls == calls);
    }
}

Test(api, portable_math_agrees_with_libm)
{
    for (int i = 1; i < 3000; i += 7) {
        cr_assert_float_eq(fr_portable_log2(i * 0.37), log2(i * 0.37), 1e-12);
        cr_assert_float_eq(fr_portable_exp2(i * 0.004 - 6), exp2(i * 0.004 - 6), 1e-11);
        cr_assert_float_eq(fr_portable_cos(3 * i, 2048), cos(acos(-1) * 3 * i / 2048), 1e-11);
    }
}
