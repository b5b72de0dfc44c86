#include <math.h>
#include <stdlib.h>

#include "codec/fixture.h"
#include "core/image.h"
#include "core/resample.h"

TestSuite(scale, .init = set_up, .fini = tear_down);

static const fractile_image *stretched(const fractile_image *image, uint32_t width, uint32_t height)
{
    const fractile_image *other =
        keep(test_image(TEST_FLAT, (int)width, (int)height, (int)image->channels, 8, 0));
    ASSERT_OK(codec, fr_resample_image(codec, image, other));
    return other;
}

Test(scale, every_power_of_two_agrees_with_the_plain_decode)
{
    const fractile_image *image = keep(test_photo_crop("coffee", 3, 200, 100, 128, 96));
    const fractile_encode_settings coders[] = {at_quality(15), at_quality(90),
                                               with_residual(at_quality(70)), classic(8, 3)};
    for (int i = 0; i < 4; i++) {
        const fractile_encoded *file = encode(image, coders[i]);
        const fractile_image *plain = decode(file, plainly());
        for (int factor = 2; factor <= 16; factor *= 2) {
            const double psnr = test_psnr(plain, averaged(decode(file, at_scale(factor)), factor));
            cr_assert_geq(psnr, 36, "coder %d at %d: %.1f dB", i, factor, psnr);
        }
        for (int factor = 2; factor <= 8; factor *= 2) {
            const double psnr =
                test_psnr(averaged(plain, factor), decode(file, at_scale(1.0 / factor)));
            cr_assert_geq(psnr, 26, "coder %d at 1/%d: %.1f dB", i, factor, psnr);
        }
    }
}

static double steepest_step(const fractile_image *image, int y)
{
    int steepest = 0;
    for (int x = 1; x < (int)image->width; x++)
        steepest = (int)fmax(steepest,
                             abs(fr_image_get(image, x, y, 0) - fr_image_get(image, x - 1, y, 0)));
    return steepest;
}

Test(scale, the_maps_keep_an_edge_sharper_than_interpolation_can)
{
    const fractile_image *edge = keep(test_image(TEST_FLAT, 512, 512, 1, 8, 0));
    for (int i = 0; i < 512 * 512; i++)
        fr_image_set(edge, i % 512, i / 512, 0, i % 512 > 200 + i / 512 / 3 ? 200 : 40);
    const fractile_encoded *file = encode(averaged(edge, 4), at_quality(60));
    const fractile_image *mapped = decode(file, at_scale(4)),
                         *interpolated = stretched(decode(file, plainly()), 512, 512);
    double by_maps = 0, by_interpolation = 0;
    for (int y = 0; y < 512; y++) {
        by_maps += steepest_step(mapped, y);
        by_interpolation += steepest_step(interpolated, y);
    }
    cr_assert_gt(by_maps, 1.5 * by_interpolation);
}

/* The mean step between columns on the grid of 8 coded samples, over that between all columns. */
static double blockiness(const fractile_image *image, int scale)
{
    double on_grid = 0, everywhere = 0;
    for (int y = 0; y < (int)image->height; y++) {
        for (int x = 1; x < (int)image->width; x++) {
            const int step = abs(fr_image_get(image, x, y, 0) - fr_image_get(image, x - 1, y, 0));
            everywhere += step;
            on_grid += x % (8 * scale) == 0 ? 8 * scale * step : 0;
        }
    }
    return on_grid / everywhere;
}

Test(scale, block_edges_do_not_show_at_four_times)
{
    const fractile_encoded *file =
        encode(keep(test_photo_crop("chelsea", 1, 150, 50, 192, 160)), at_quality(60));
    fractile_decode_settings settings = at_scale(4);
    cr_assert_lt(blockiness(decode(file, settings), 4), 1.6);
    settings.filter = false;
    cr_assert_gt(blockiness(decode(file, settings), 4), 3);
}

Test(scale, a_smooth_sky_has_no_steps_at_a_low_rate)
{
    const fractile_image *sky = keep(test_image(TEST_FLAT, 256, 256, 1, 8, 0));
    for (int i = 0; i < 256 * 256; i++)
        fr_image_set(sky, i % 256, i / 256, 0, 120 + (i % 256 + i / 256 / 2) / 16);
    const fractile_image *decoded = decode(encode(sky, at_quality(25)), plainly());
    for (int y = 0; y < 256; y++)
        cr_assert_leq(steepest_step(decoded, y), 2, "in row %d", y);
}

Test(scale, odd_pictures_take_any_size)
{
    static const int sizes[][2] = {{1, 1}, {7, 7}, {3, 90}, {97, 61}};
    static const double scales[] = {0.125, 0.2, 0.25, 0.5, 0.75, 1.3, 3};
    for (int i = 0; i < 4; i++) {
        const fractile_image *image =
            keep(test_photo_crop("chelsea", 4, 20, 20, sizes[i][0], sizes[i][1]));
        const fractile_encoded *file = encode(image, with_residual(at_quality(75)));
        for (int s = 0; s < 7; s++) {
            const fractile_image *scaled = decode(file, at_scale(scales[s]));
            cr_assert_leq(fabs(scaled->width - sizes[i][0] * scales[s]), 1);
            cr_assert_leq(fabs(scaled->height - sizes[i][1] * scales[s]), 1);
            cr_assert_gt(test_psnr(scaled, stretched(image, scaled->width, scaled->height)), 24,
                         "%d at %.3f", i, scales[s]);
        }
    }
}

Test(scale, a_size_is_exact_and_one_side_keeps_the_proportions)
{
    const fractile_encoded *file =
        encode(keep(test_photo_crop("chelsea", 3, 20, 20, 120, 80)), at_quality(40));
    fractile_decode_settings settings = plainly();
    settings.width = 300;
    cr_assert_eq(decode(file, settings)->height, 200);
    settings.height = 5;
    const fractile_image *squashed = decode(file, settings);
    cr_assert(squashed->width == 300 && squashed->height == 5);
    settings.width = 120 * 16 + 1;
    fractile_image image;
    cr_assert_eq(fractile_decode(codec, file->data, file->size, &settings, &image),
                 FRACTILE_ERROR_ARGUMENT);
}
