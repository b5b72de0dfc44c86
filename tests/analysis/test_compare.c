#include <criterion/criterion.h>
#include <math.h>

#include "core/arithmetic.h"
#include "core/image.h"
#include "core/psnr.h"
#include "support/support.h"

static fractile_context *context;
static fractile_image first, second;

static void set_up(void)
{
    cr_assert_eq(fractile_context_create(NULL, &context), FRACTILE_OK);
}

static void tear_down(void)
{
    fractile_image_free(&first);
    fractile_image_free(&second);
    fractile_context_destroy(context);
}

TestSuite(compare, .init = set_up, .fini = tear_down);

static void make(fractile_image *image, int width, int height, int channels, int depth)
{
    fractile_image_free(image);
    cr_assert_eq(fractile_image_create(context, width, height, channels, depth, image),
                 FRACTILE_OK);
}

static void fill_with_noise(const fractile_image *image, uint64_t seed)
{
    uint8_t *bytes = image->pixels;
    for (size_t i = 0; i < image->stride * image->height; i++)
        bytes[i] = (uint8_t)fr_random(&seed);
}

static fractile_difference compare(void)
{
    fractile_difference difference;
    cr_assert_eq(fractile_compare(context, &first, &second, &difference), FRACTILE_OK);
    double psnr;
    cr_assert_eq(fractile_psnr(context, &first, &second, &psnr), FRACTILE_OK);
    cr_assert_eq(psnr, difference.psnr);
    return difference;
}

/* Straight from the definition, for 8-bit grey. */
static double window_ssim(int left, int top)
{
    double total = 0, a = 0, b = 0, aa = 0, bb = 0, ab = 0;
    for (int y = 0; y < 11; y++) {
        for (int x = 0; x < 11; x++) {
            const double weight = exp(-((x - 5) * (x - 5) + (y - 5) * (y - 5)) / 4.5);
            const double p = fr_image_get(&first, left + x, top + y, 0);
            const double q = fr_image_get(&second, left + x, top + y, 0);
            total += weight;
            a += weight * p;
            b += weight * q;
            aa += weight * p * p;
            bb += weight * q * q;
            ab += weight * p * q;
        }
    }
    a /= total;
    b /= total;
    return (2 * a * b + 6.5025) * (2 * (ab / total - a * b) + 58.5225) /
           ((a * a + b * b + 6.5025) * ((aa + bb) / total - a * a - b * b + 58.5225));
}

Test(compare, ssim_follows_its_definition)
{
    enum { WIDTH = 300, HEIGHT = 27 };
    make(&first, WIDTH, HEIGHT, 1, 8);
    make(&second, WIDTH, HEIGHT, 1, 8);
    fill_with_noise(&first, 1);
    for (int y = 0; y < HEIGHT; y++)
        for (int x = 0; x < WIDTH; x++)
            fr_image_set(&second, x, y, 0, fr_image_get(&first, x, y, 0) / 2 + x * y % 100);

    double total = 0;
    for (int y = 0; y < HEIGHT - 10; y++)
        for (int x = 0; x < WIDTH - 10; x++)
            total += window_ssim(x, y);
    cr_assert_float_eq(compare().ssim, total / ((WIDTH - 10) * (HEIGHT - 10)), 1e-9);
}

Test(compare, equal_images_of_any_size)
{
    const int sizes[][2] = {{1, 1}, {1, 40}, {40, 2}, {10, 11}, {267, 12}};
    for (size_t i = 0; i < FR_COUNT_OF(sizes); i++) {
        make(&first, sizes[i][0], sizes[i][1], 3, 8);
        make(&second, sizes[i][0], sizes[i][1], 3, 8);
        fill_with_noise(&first, i);
        fill_with_noise(&second, i);
        const fractile_difference difference = compare();
        cr_assert(isinf(difference.psnr) && isinf(difference.psnr_ycbcr));
        cr_assert_float_eq(difference.ssim, 1, 1e-9);
        cr_assert_eq(difference.max_error, 0);
    }
}

Test(compare, one_red_error)
{
    make(&first, 1, 1, 3, 8);
    make(&second, 1, 1, 4, 8);
    fr_image_set(&second, 0, 0, 0, 255);
    fr_image_set(&second, 0, 0, 3, 250);
    const fractile_difference difference = compare();
    cr_assert_float_eq(difference.psnr, 10 * log10(3), 1e-9);
    cr_assert_float_eq(difference.psnr_ycbcr,
                       -20 * (6 * log10(0.299) + log10(0.168736) + log10(0.5)) / 8, 1e-4);
    cr_assert_float_eq(difference.rms_error, 255 / sqrt(3), 1e-9);
    cr_assert_eq(difference.max_error, 255);
    cr_assert_eq(difference.max_alpha_error, 5);
}

Test(compare, grey_against_deep_colour)
{
    make(&first, 1, 1, 1, 8);
    make(&second, 1, 1, 3, 16);
    fr_image_set(&first, 0, 0, 0, 100);
    for (int c = 0; c < 3; c++)
        fr_image_set(&second, 0, 0, c, 100 * 257 + 3);
    const fractile_difference difference = compare();
    cr_assert_eq(difference.max_error, 3);
    cr_assert_float_eq(difference.psnr, 20 * log10(65535 / 3.0), 1e-9);
    cr_assert(isfinite(difference.psnr_ycbcr));
}

Test(compare, the_fast_psnr_is_the_same_in_every_layout)
{
    for (int channels = 1; channels <= 4; channels++) {
        for (int depth = 8; depth <= 16; depth += 8) {
            make(&first, 11003, 3, channels, depth);
            make(&second, 11003, 3, channels, depth);
            fill_with_noise(&first, 1);
            fill_with_noise(&second, 2);
            first.width = second.width = 11000; /* leaves a gap after each row */
            cr_assert_eq(fr_image_psnr(&first, &second), compare().psnr);
        }
    }
}

Test(compare, unequal_sizes_are_refused)
{
    make(&first, 4, 5, 1, 8);
    make(&second, 5, 4, 1, 8);
    fractile_difference difference;
    cr_assert_eq(fractile_compare(context, &first, &second, &difference), FRACTILE_ERROR_ARGUMENT);
    cr_assert_str_eq(fractile_detail(context), "the pictures differ in size: 4x5 and 5x4");
}

Test(compare, progress_rises_to_one_and_a_cancelled_result_is_empty)
{
    make(&first, 300, 300, 1, 8);
    progress_log log;
    log_progress(context, &log);
    for (int tenths = 1; tenths <= 10; tenths += 3) {
        log = (progress_log){.cancel_at = tenths / 10.0};
        fractile_difference difference;
        cr_assert_eq(fractile_compare(context, &first, &first, &difference), FRACTILE_CANCELLED);
        cr_assert(difference.ssim == 0 && difference.ssimulacra2 == 0 && difference.psnr == 0);
        cr_assert(log.cancel_at > 0.1 || log.done < 0.5, "SSIM can be cancelled part way");
    }
}
