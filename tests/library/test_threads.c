/* Every kind of work that threads share, for ThreadSanitizer too. */
#include <fractile/analysis.h>
#include <fractile/attractor.h>
#include <string.h>

#include "library/fixture.h"

static fractile_context *threaded;
static fractile_image photo;

static void set_up_threads(void)
{
    set_up();
    threaded = test_context_on(FRACTILE_DEVICE_CPU, FRACTILE_SIMD_AUTO, 3);
    photo = test_photo_crop("coffee", 3, 0, 0, 580, 140);
}

static void tear_down_threads(void)
{
    fractile_image_free(&photo);
    fractile_context_destroy(threaded);
    tear_down();
}

TestSuite(threads, .init = set_up_threads, .fini = tear_down_threads);

static void expect_equal_and_free(fractile_image images[2])
{
    cr_expect(test_images_equal(&images[0], &images[1]));
    fractile_image_free(&images[0]);
    fractile_image_free(&images[1]);
}

static void check_codec(const fractile_encode_settings *settings)
{
    fractile_encoded *other;
    ASSERT_OK(context, fractile_encode(context, &photo, settings, &file));
    ASSERT_OK(threaded, fractile_encode(threaded, &photo, settings, &other));
    cr_expect(other->size == file->size && memcmp(other->data, file->data, file->size) == 0);
    fractile_encoded_free(other);
    static const double scales[] = {1, 0.3, 2};
    for (size_t i = 0; i < sizeof scales / sizeof *scales; i++) {
        fractile_decode_settings decoding = default_decoding();
        decoding.scale = scales[i];
        fractile_image images[2];
        ASSERT_OK(context, fractile_decode(context, file->data, file->size, &decoding, &images[0]));
        ASSERT_OK(threaded,
                  fractile_decode(threaded, file->data, file->size, &decoding, &images[1]));
        expect_equal_and_free(images);
    }
}

Test(threads, code_blocks_as_one_does)
{
    fractile_encode_settings settings;
    fractile_encode_defaults(&settings);
    settings.residual = settings.measure_score = true;
    check_codec(&settings);
}

Test(threads, code_classic_blocks_as_one_does)
{
    fractile_encode_settings settings = quick_encoding(FRACTILE_MODEL_BLOCKS);
    settings.classic = true;
    settings.classic_step = 64;
    check_codec(&settings);
}

Test(threads, code_patches_as_one_does)
{
    photo.width = 140;
    fractile_encode_settings settings = quick_encoding(FRACTILE_MODEL_PROJECTED);
    settings.target_value = 30;
    settings.effort = 2;
    settings.chroma = FRACTILE_CHROMA_420;
    check_codec(&settings);
}

Test(threads, denoise_as_one_does)
{
    fractile_image small = test_crop(&photo, 0, 0, 80, 60), images[2];
    const fractile_denoise_settings settings = {.sigma = 10};
    ASSERT_OK(context, fractile_denoise(context, &small, &settings, &images[0], NULL));
    ASSERT_OK(threaded, fractile_denoise(threaded, &small, &settings, &images[1], NULL));
    expect_equal_and_free(images);
    fractile_image_free(&small);
}

Test(threads, draw_as_one_does)
{
    static const uint8_t gasket[] = ".5 0 0 .5 0 0\n.5 0 0 .5 1 0\n.5 0 0 .5 0 1\n";
    fractile_ifs_file *systems;
    ASSERT_OK(context, fractile_ifs_parse(context, gasket, sizeof gasket - 1, &systems));
    fractile_render_settings settings;
    fractile_render_defaults(&settings);
    settings.width = settings.height = 150;
    for (; settings.method <= FRACTILE_RENDER_ESCAPE; settings.method++) {
        fractile_image images[2];
        ASSERT_OK(context, fractile_render(context, systems->systems, &settings, &images[0]));
        ASSERT_OK(threaded, fractile_render(threaded, systems->systems, &settings, &images[1]));
        expect_equal_and_free(images);
    }
    fractile_ifs_file_free(systems);
}
