/* The promise of the public API: the same bytes and the same pixels on every back end. */
#include <string.h>

#include "backends.h"
#include "core/arithmetic.h"

static fractile_context *reference_context(void)
{
    return test_context_on(FRACTILE_DEVICE_CPU, FRACTILE_SIMD_SCALAR, 1);
}

static void expect_equal_decodes(fractile_context *const contexts[2], const fractile_encoded *file,
                                 const fractile_decode_settings *settings)
{
    fractile_image images[2];
    for (int i = 0; i < 2; i++)
        ASSERT_OK(contexts[i],
                  fractile_decode(contexts[i], file->data, file->size, settings, &images[i]));
    cr_expect(test_images_equal(&images[0], &images[1]), "%s: %ux%u after %d from start %d",
              fractile_backend_name(contexts[0]), images[0].width, images[0].height,
              settings->iterations, settings->start);
    fractile_image_free(&images[0]);
    fractile_image_free(&images[1]);
}

static void expect_equal_pixels(fractile_context *const contexts[2], const fractile_encoded *file)
{
    fractile_image start = test_image(TEST_TEXT, 40, 30, 3, 8, 1);
    const struct {
        int iterations;
        fractile_start start;
        double scale;
    } decodes[] = {
        {FRACTILE_STORED_ITERATIONS, FRACTILE_START_GREY, 1},
        {1, FRACTILE_START_BLACK, 1},
        {2, FRACTILE_START_IMAGE, 1},
        {40, FRACTILE_START_NOISE, 1},
        {FRACTILE_STORED_ITERATIONS, FRACTILE_START_GREY, 0.125},
        {3, FRACTILE_START_NOISE, 0.5},
        {3, FRACTILE_START_IMAGE, 4},
        {3, FRACTILE_START_GREY, 1.3},
    };
    for (size_t i = 0; i < FR_COUNT_OF(decodes); i++) {
        fractile_decode_settings settings;
        fractile_decode_defaults(&settings);
        settings.iterations = decodes[i].iterations;
        settings.start = decodes[i].start;
        settings.start_image = &start;
        settings.scale = decodes[i].scale;
        expect_equal_decodes(contexts, file, &settings);
    }
    fractile_image_free(&start);
}

/* Takes the image. */
static void expect_equal_codec(fractile_context *context, fractile_image image,
                               const fractile_encode_settings *settings)
{
    fractile_context *const contexts[2] = {context, reference_context()};
    fractile_encoded *files[2];
    for (int i = 0; i < 2; i++)
        ASSERT_OK(contexts[i], fractile_encode(contexts[i], &image, settings, &files[i]));
    cr_expect(files[0]->size == files[1]->size &&
                  !memcmp(files[0]->data, files[1]->data, files[0]->size),
              "%s: %ux%u", fractile_backend_name(context), image.width, image.height);
    expect_equal_pixels(contexts, files[1]);
    fractile_encoded_free(files[0]);
    fractile_encoded_free(files[1]);
    fractile_context_destroy(contexts[1]);
    fractile_image_free(&image);
}

static fractile_image face(int channels)
{
    return test_photo_crop("chelsea", channels, 120, 70, 97, 61);
}

static void equal_adaptive_codes(fractile_context *context)
{
    fractile_encode_settings settings;
    fractile_encode_defaults(&settings);
    expect_equal_codec(context, test_photo_crop("coffee", 3, 200, 60, 150, 134), &settings);
    expect_equal_codec(context, test_image(TEST_CHECKERBOARD, 70, 40, 1, 8, 2), &settings);
    expect_equal_codec(context, test_image(TEST_TEXT, 140, 66, 4, 8, 1), &settings);
    expect_equal_codec(context, test_image(TEST_GRADIENT, 33, 9, 3, 16, 1), &settings);
    expect_equal_codec(context, test_image(TEST_NOISE, 1, 1, 4, 16, 1), &settings);
    settings.effort = 9;
    settings.chroma = FRACTILE_CHROMA_444;
    expect_equal_codec(context, face(3), &settings);
    settings.effort = 1;
    settings.isometries = 1;
    settings.target = FRACTILE_TARGET_BPP;
    settings.target_value = 0.7;
    expect_equal_codec(context, face(1), &settings);
}
TEST_EVERY_BACKEND(equal_adaptive_codes)

static void equal_classic_codes(fractile_context *context)
{
    fractile_encode_settings settings;
    fractile_encode_defaults(&settings);
    settings.classic = true;
    settings.classic_step = 2;
    expect_equal_codec(context, face(1), &settings);
    settings.classic_block = 16;
    settings.classic_step = 5;
    expect_equal_codec(context, face(3), &settings);
}
TEST_EVERY_BACKEND(equal_classic_codes)

static void equal_residual_codes(fractile_context *context)
{
    fractile_encode_settings settings;
    fractile_encode_defaults(&settings);
    settings.residual = true;
    settings.target_value = 85;
    expect_equal_codec(context, face(3), &settings);
}
TEST_EVERY_BACKEND(equal_residual_codes)
