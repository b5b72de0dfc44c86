/* Progress and cancelling, in both models and directions. Nothing is judged by the clock. */
#include <math.h>

#include "library/fixture.h"

typedef struct watcher {
    double cancel_at; /* the first report of at least this much is answered with false */
    double last, largest_jump;
    bool fell, cancelled;
    int calls_after_cancelling;
} watcher;

static watcher seen;

static bool watch(void *user, double done)
{
    (void)user;
    seen.calls_after_cancelling += seen.cancelled;
    seen.fell |= done < seen.last;
    seen.largest_jump = fmax(seen.largest_jump, done - seen.last);
    seen.last = done;
    seen.cancelled |= done >= seen.cancel_at;
    return !seen.cancelled;
}

static void set_up_watched(void)
{
    fractile_context_settings settings;
    fractile_context_defaults(&settings);
    settings.device = FRACTILE_DEVICE_CPU;
    settings.threads = 3;
    settings.progress = watch;
    cr_assert_eq(fractile_context_create(&settings, &context), FRACTILE_OK);
}

TestSuite(progress, .init = set_up_watched, .fini = tear_down);

static fractile_status encode(fractile_model model)
{
    fractile_image photo = test_photo_crop("coffee", 4, 0, 0, 96, 80);
    fractile_encode_settings settings = quick_encoding(model);
    settings.effort = 2;
    settings.measure = true;
    fractile_encoded *encoded;
    const fractile_status status = fractile_encode(context, &photo, &settings, &encoded);
    fractile_image_free(&photo);
    cr_expect_eq(encoded != NULL, status == FRACTILE_OK);
    if (encoded) {
        fractile_encoded_free(file);
        file = encoded;
    }
    return status;
}

static fractile_status decode(fractile_model model)
{
    (void)model;
    fractile_decode_settings settings = default_decoding();
    settings.scale = 1.5;
    fractile_image image;
    const fractile_status status =
        fractile_decode(context, file->data, file->size, &settings, &image);
    cr_expect_eq(image.pixels != NULL, status == FRACTILE_OK);
    fractile_image_free(&image);
    return status;
}

static void check(fractile_status (*call)(fractile_model), fractile_model model,
                  double largest_jump)
{
    static const double places[] = {0, 0.02, 0.2, 0.35, 0.5, 0.65, 0.9};
    for (size_t i = 0; i < sizeof places / sizeof *places; i++) {
        seen = (watcher){.cancel_at = places[i]};
        cr_expect_eq(call(model), FRACTILE_CANCELLED, "at %g", places[i]);
        cr_expect_eq(seen.calls_after_cancelling, 0, "at %g", places[i]);
    }
    seen = (watcher){.cancel_at = INFINITY};
    ASSERT_OK(context, call(model));
    cr_expect(!seen.fell && seen.last == 1);
    cr_expect_lt(seen.largest_jump, largest_jump, "a jump of %g", seen.largest_jump);
}

Test(progress, rises_and_cancels_with_blocks)
{
    /* The search advances by batches of tiles, and so small a picture is one batch. */
    check(encode, FRACTILE_MODEL_BLOCKS, 0.6);
    check(decode, FRACTILE_MODEL_BLOCKS, 0.35);
}

Test(progress, rises_and_cancels_with_patches)
{
    check(encode, FRACTILE_MODEL_PROJECTED, 0.25);
    check(decode, FRACTILE_MODEL_PROJECTED, 0.35);
}

Test(progress, a_cancelled_step_spoils_no_later_iterate_of_patches)
{
    seen = (watcher){.cancel_at = INFINITY};
    const fractile_encode_settings settings = quick_encoding(FRACTILE_MODEL_PROJECTED);
    encode_with(test_photo_crop("coffee", 3, 0, 0, 90, 70), &settings);
    fractile_image whole, resumed;
    ASSERT_OK(context, fractile_decode(context, file->data, file->size, NULL, &whole));
    fractile_decoder *decoder;
    ASSERT_OK(context, fractile_decoder_open(context, file->data, file->size, NULL, &decoder));
    seen = (watcher){.cancel_at = 0.5};
    cr_expect_eq(fractile_decoder_step(decoder, 100, NULL), FRACTILE_CANCELLED);
    seen = (watcher){.cancel_at = INFINITY};
    ASSERT_OK(context, fractile_decoder_image(decoder, &resumed));
    cr_expect(test_images_equal(&whole, &resumed));
    fractile_decoder_close(decoder);
    fractile_image_free(&whole);
    fractile_image_free(&resumed);
}
