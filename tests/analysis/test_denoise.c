#include <fractile/analysis.h>
#include <math.h>

#include "analysis/noisy.h"
#include "core/arithmetic.h"
#include "core/image.h"

static fractile_context *context;
static fractile_image original, noisy, clean;

static void set_up(void)
{
    context = test_context();
}

static void free_images(void)
{
    fractile_image_free(&original);
    fractile_image_free(&noisy);
    fractile_image_free(&clean);
}

static void tear_down(void)
{
    free_images();
    fractile_context_destroy(context);
}

TestSuite(denoise, .init = set_up, .fini = tear_down);

/* Takes over the image, and returns the sigma that was used. */
static double spoil_and_restore(fractile_image image, double added, double told)
{
    free_images();
    original = image;
    noisy = with_noise(&original, added);
    fractile_denoise_settings settings;
    fractile_denoise_defaults(&settings);
    settings.sigma = told;
    double sigma = 0;
    ASSERT_OK(context, fractile_denoise(context, &noisy, &settings, &clean, &sigma));
    return sigma;
}

static void assert_gain(double least)
{
    const double gain = test_psnr(&original, &clean) - test_psnr(&original, &noisy);
    cr_assert_geq(gain, least, "gained %.2f dB", gain);
}

Test(denoise, a_grey_photo_with_the_noise_estimated)
{
    const double sigma = spoil_and_restore(test_photo_crop("camera", 1, 150, 40, 230, 200), 25,
                                           FRACTILE_ESTIMATE_SIGMA);
    cr_assert_float_eq(sigma, 25, 2);
    assert_gain(8);
}

Test(denoise, a_colour_photo_keeps_its_alpha)
{
    const fractile_image photo = test_photo_crop("chelsea", 4, 120, 80, 120, 100);
    for (int y = 0; y < 100; y++)
        fr_image_set(&photo, y, y, 3, y);
    const double sigma = spoil_and_restore(photo, 20, FRACTILE_ESTIMATE_SIGMA);
    cr_assert_float_eq(sigma, 20, 2);
    assert_gain(7);
    fractile_difference difference;
    ASSERT_OK(context, fractile_compare(context, &original, &clean, &difference));
    cr_assert_eq(difference.max_alpha_error, 0);
}

Test(denoise, a_narrow_range_of_16_bits)
{
    const fractile_image slope = test_image(TEST_FLAT, 64, 64, 1, 16, 0);
    for (int y = 0; y < 64; y++)
        for (int x = 0; x < 64; x++)
            fr_image_set(&slope, x, y, 0, 1000 + 3 * x + y);
    const double sigma = spoil_and_restore(slope, 6, FRACTILE_ESTIMATE_SIGMA);
    cr_assert_float_eq(sigma, 6, 0.6);
    assert_gain(9);
}

Test(denoise, what_has_no_noise_is_left_alone)
{
    cr_assert_eq(spoil_and_restore(test_photo_crop("coffee", 3, 0, 0, 50, 40), 0, 0), 0);
    cr_assert(test_images_equal(&original, &clean));
    cr_assert_eq(
        spoil_and_restore(test_image(TEST_FLAT, 40, 40, 3, 16, 1), 0, FRACTILE_ESTIMATE_SIGMA), 0);
    cr_assert(test_images_equal(&original, &clean));
}

Test(denoise, pictures_of_any_shape)
{
    const int sizes[][2] = {{1, 1}, {1, 150}, {150, 2}, {7, 7}, {97, 13}};
    for (size_t i = 0; i < FR_COUNT_OF(sizes); i++) {
        spoil_and_restore(test_photo_crop("camera", 1, 0, 0, sizes[i][0], sizes[i][1]), 20, 20);
        assert_gain(sizes[i][0] == 1 ? 0 : 1);
    }
}

Test(denoise, threads_change_nothing)
{
    spoil_and_restore(test_photo_crop("camera", 1, 150, 90, 200, 100), 10, FRACTILE_ESTIMATE_SIGMA);
    fractile_context *several = test_context_on(FRACTILE_DEVICE_CPU, FRACTILE_SIMD_AUTO, 3);
    fractile_image again;
    ASSERT_OK(several, fractile_denoise(several, &noisy, NULL, &again, NULL));
    cr_assert(test_images_equal(&clean, &again));
    fractile_image_free(&again);
    fractile_context_destroy(several);
}

Test(denoise, a_senseless_sigma_is_refused)
{
    noisy = test_image(TEST_NOISE, 8, 8, 1, 8, 1);
    const double sigmas[] = {-2, 256, NAN};
    for (size_t i = 0; i < FR_COUNT_OF(sigmas); i++) {
        const fractile_denoise_settings settings = {.sigma = sigmas[i]};
        cr_assert_eq(fractile_denoise(context, &noisy, &settings, &clean, NULL),
                     FRACTILE_ERROR_ARGUMENT);
        cr_assert_null(clean.pixels);
    }
}
