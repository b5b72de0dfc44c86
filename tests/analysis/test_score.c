#include <math.h>

#include "core/image.h"
#include "support/support.h"

static double score_of(const fractile_image *original, const fractile_image *distorted, int threads)
{
    fractile_context *context = test_context_on(FRACTILE_DEVICE_CPU, FRACTILE_SIMD_AUTO, threads);
    fractile_difference difference;
    ASSERT_OK(context, fractile_compare(context, original, distorted, &difference));
    fractile_context_destroy(context);
    return difference.ssimulacra2;
}

/* Moves each colour sample to the middle of its bin of `bin` levels. */
static double score_posterised(fractile_image original, int bin, int threads)
{
    fractile_image coarse = test_crop(&original, 0, 0, (int)original.width, (int)original.height);
    for (int y = 0; y < (int)coarse.height; y++)
        for (int x = 0; x < (int)coarse.width; x++)
            for (int c = 0; c < fr_colour_channels(coarse.channels); c++)
                fr_image_set(&coarse, x, y, c,
                             fr_image_get(&original, x, y, c) / bin * bin + bin / 2);
    const double score = score_of(&original, &coarse, threads);
    fractile_image_free(&original);
    fractile_image_free(&coarse);
    return score;
}

Test(score, equal_pictures_score_100_at_any_size)
{
    static const int sizes[][2] = {{1, 1}, {7, 300}, {121, 65}, {240, 128}};
    for (size_t i = 0; i < sizeof sizes / sizeof *sizes; i++)
        cr_expect_eq(
            score_posterised(test_photo_crop("coffee", 3, 0, 0, sizes[i][0], sizes[i][1]), 1, 1),
            100);
}

/* The values are those of the Python package `ssimulacra2`, given the reference implementation's
 * blur. */
Test(score, agrees_with_another_implementation)
{
    cr_expect_float_eq(score_posterised(test_photo("coffee", 3), 16, 1), 65.08, 0.05);
    cr_expect_float_eq(score_posterised(test_photo("chelsea", 3), 32, 1), 15.97, 0.05);
}

Test(score, has_the_same_bits_on_any_number_of_threads)
{
    cr_expect_eq(score_posterised(test_photo("chelsea", 3), 8, 1),
                 score_posterised(test_photo("chelsea", 3), 8, 3));
}

Test(score, does_not_depend_on_the_layout)
{
    const double of_grey = score_posterised(test_photo("camera", 1), 8, 1);
    cr_expect_lt(of_grey, 95);
    for (int channels = 2; channels <= 4; channels++)
        cr_expect_float_eq(score_posterised(test_photo("camera", channels), 8, 1), of_grey, 0.02);
}

Test(score, sees_a_tiny_picture_change)
{
    cr_expect_lt(score_posterised(test_photo_crop("coffee", 3, 300, 200, 3, 5), 64, 1), 100);
}

Test(score, ignores_hidden_colours_and_sees_alpha)
{
    fractile_image first = test_photo_crop("coffee", 4, 0, 0, 64, 64);
    fractile_image second = test_crop(&first, 0, 0, 64, 64);
    for (int i = 0; i < 64 * 32; i++) {
        fr_image_set(&second, i % 64, i / 64, 3, 0);
        fr_image_set(&second, i % 64, i / 64, 0, i % 256);
    }
    cr_expect_lt(score_of(&first, &second, 1), 30);
    for (int i = 0; i < 64 * 32; i++)
        fr_image_set(&first, i % 64, i / 64, 3, 0);
    cr_expect_eq(score_of(&first, &second, 1), 100);
    fractile_image_free(&first);
    fractile_image_free(&second);
}
