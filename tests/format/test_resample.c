#include <math.h>

#include "core/arithmetic.h"
#include "core/image.h"
#include "core/resample.h"
#include "support/support.h"

static fractile_image resized(const fractile_image *source, int width, int height, int threads)
{
    fractile_context *context = test_context_on(FRACTILE_DEVICE_CPU, FRACTILE_SIMD_AUTO, threads);
    fractile_image target;
    ASSERT_OK(context, fractile_image_create(context, (uint32_t)width, (uint32_t)height,
                                             source->channels, source->depth, &target));
    ASSERT_OK(context, fr_resample_image(context, source, &target));
    fractile_context_destroy(context);
    return target;
}

static double catmull_rom(int tap, int position, uint32_t source_size, uint32_t target_size)
{
    const double ratio = (double)source_size / target_size;
    const double d = fabs(tap + 0.5 - (position + 0.5) * ratio) / fmax(ratio, 1);
    if (d < 1)
        return 1.5 * d * d * d - 2.5 * d * d + 1;
    return d < 2 ? -0.5 * d * d * d + 2.5 * d * d - 4 * d + 2 : 0;
}

static double exact_sample(const fractile_image *source, const fractile_image *target, int x, int y,
                           int channel)
{
    double sum = 0, total = 0;
    for (int j = 0; j < (int)source->height; j++) {
        const double down = catmull_rom(j, y, source->height, target->height);
        for (int i = 0; down != 0 && i < (int)source->width; i++) {
            const double weight = down * catmull_rom(i, x, source->width, target->width);
            sum += weight * fr_image_get(source, i, j, channel);
            total += weight;
        }
    }
    return fmin(fmax(sum / total, 0), fr_image_peak(source));
}

Test(resample, matches_the_kernel_in_floating_point)
{
    static const int sizes[][2] = {{40, 24}, {5, 3}, {17, 50}, {300, 7}, {41, 140}, {39, 23}};
    for (size_t i = 0; i < 2 * FR_COUNT_OF(sizes); i++) {
        const int channels = 1 + (int)(i % 4), width = sizes[i / 2][0], height = sizes[i / 2][1];
        fractile_image source =
            test_image(i % 3 ? TEST_NOISE : TEST_CHECKERBOARD, 40, 24, channels, i % 2 ? 8 : 16, 1);
        fractile_image target = resized(&source, width, height, 1);
        double worst = 0;
        for (int k = 0; k < width * height; k++) {
            const int x = k % width, y = k / width, c = k % channels;
            worst = fmax(worst, fabs(fr_image_get(&target, x, y, c) -
                                     exact_sample(&source, &target, x, y, c)));
        }
        cr_assert_leq(worst, 0.5 + fr_image_peak(&source) / 2000.0, "%dx%d", width, height);
        fractile_image_free(&source);
        fractile_image_free(&target);
    }
}

Test(resample, equal_sizes_copy)
{
    fractile_image source = test_image(TEST_NOISE, 33, 17, 3, 16, 1);
    fractile_image target = resized(&source, 33, 17, 1);
    cr_assert(test_images_equal(&source, &target));
    fractile_image_free(&source);
    fractile_image_free(&target);
}

Test(resample, flat_stays_flat_at_extreme_ratios)
{
    static const int sizes[][4] = {
        {1, 1, 200, 300}, {FRACTILE_MAX_SIDE, 1, 1, 3}, {2, 70000, 500, 1}, {3, 1, 1 << 18, 1}};
    for (size_t i = 0; i < FR_COUNT_OF(sizes); i++) {
        fractile_image source = test_image(TEST_FLAT, sizes[i][0], sizes[i][1], 1, 16, 5);
        fractile_image expected = test_image(TEST_FLAT, sizes[i][2], sizes[i][3], 1, 16, 5);
        fractile_image target = resized(&source, sizes[i][2], sizes[i][3], 1);
        cr_assert(test_images_equal(&target, &expected), "case %zu", i);
        fractile_image_free(&source);
        fractile_image_free(&expected);
        fractile_image_free(&target);
    }
}

Test(resample, strong_reduction_averages_fine_detail_away)
{
    fractile_image source = test_image(TEST_CHECKERBOARD, 700, 500, 1, 8, 2);
    fractile_image target = resized(&source, 9, 7, 1);
    for (int i = 0; i < 9 * 7; i++)
        cr_assert_float_eq(fr_image_get(&target, i % 9, i / 9, 0), 127.5, 2);
    fractile_image_free(&source);
    fractile_image_free(&target);
}

Test(resample, threads_change_nothing)
{
    fractile_image source = test_image(TEST_NOISE, 200, 150, 4, 8, 1);
    fractile_image alone = resized(&source, 401, 277, 1), shared = resized(&source, 401, 277, 3);
    cr_assert(test_images_equal(&alone, &shared));
    fractile_image_free(&source);
    fractile_image_free(&alone);
    fractile_image_free(&shared);
}

Test(resample, planes_stay_within_their_range)
{
    fractile_context *context = test_context();
    fr_plane source, target;
    ASSERT_OK(context, fr_plane_create(context, 8, 1, &source));
    ASSERT_OK(context, fr_plane_create(context, 50, 2, &target));
    for (int x = 4; x < 8; x++)
        fr_row(&source, 0)[x] = FR_SAMPLE_MAX;
    ASSERT_OK(context, fr_resample_plane(context, &source, &target));
    const int16_t *row = fr_row(&target, 1);
    cr_assert(row[0] == 0 && row[49] == FR_SAMPLE_MAX);
    for (int x = 1; x < 50; x++)
        cr_assert_geq(row[x], row[x - 1], "the edge rings at %d", x);
    fr_plane_free(&source);
    fr_plane_free(&target);
    fractile_context_destroy(context);
}
