#include <math.h>

#include "core/arithmetic.h"
#include "core/image.h"
#include "format/alpha.h"
#include "support/support.h"

/* Codes the alpha channel, and decodes it into a copy where it is wrong. Returns the size. */
static size_t round_trip(const fractile_image *image)
{
    fractile_context *context = test_context();
    const int width = (int)image->width, height = (int)image->height;
    const int alpha = (int)image->channels - 1;
    fractile_image copy = test_crop(image, 0, 0, width, height);
    for (int y = 0; y < height; y++)
        for (int x = 0; x < width; x++)
            fr_image_set(&copy, x, y, alpha, fr_image_get(image, x, y, alpha) ^ 0x55);
    fr_bytes code = {0};
    ASSERT_OK(context, fr_alpha_write(context, image, &code));
    ASSERT_OK(context, fr_alpha_read(context, code.data, code.size, &copy));
    cr_assert(test_images_equal(image, &copy), "%dx%d, %u bits", width, height, image->depth);
    const size_t size = code.size;
    fr_bytes_free(&code);
    fractile_image_free(&copy);
    fractile_context_destroy(context);
    return size;
}

/* An opaque disc with an edge one pixel wide. A huge radius makes all of it opaque. */
static fractile_image disc(int side, int depth, double radius)
{
    const fractile_image image = test_image(TEST_FLAT, side, side, 2, depth, 0);
    for (int y = 0; y < side; y++) {
        for (int x = 0; x < side; x++) {
            const double cover = radius - hypot(x - side * 0.47, y - side * 0.52);
            fr_image_set(&image, x, y, 1, (int)(fmin(fmax(cover, 0), 1) * fr_image_peak(&image)));
        }
    }
    return image;
}

Test(alpha, every_pattern_comes_back_exactly)
{
    static const int sizes[][2] = {{1, 1}, {1, 50}, {50, 1}, {2, 2}, {97, 61}};
    for (test_pattern pattern = 0; pattern < TEST_PATTERN_COUNT; pattern++) {
        for (size_t i = 0; i < 4 * FR_COUNT_OF(sizes); i++) {
            fractile_image image = test_image(pattern, sizes[i / 4][0], sizes[i / 4][1],
                                              i % 2 ? 2 : 4, i / 2 % 2 ? 8 : 16, i);
            round_trip(&image);
            fractile_image_free(&image);
        }
    }
}

Test(alpha, the_cost_follows_the_outline)
{
    for (int depth = 8; depth <= 16; depth += 8) {
        fractile_image opaque = disc(600, depth, 1e6), clear = disc(600, depth, 0);
        fractile_image shape = disc(600, depth, 200);
        const size_t outline = 1257;
        cr_assert_leq(round_trip(&opaque), 2);
        cr_assert_leq(round_trip(&clear), 12);
        cr_assert_leq(round_trip(&shape), outline * (size_t)(depth + 3) / 8);
        fractile_image_free(&opaque);
        fractile_image_free(&clear);
        fractile_image_free(&shape);
    }
}

Test(alpha, noise_hardly_grows)
{
    fractile_image image = test_image(TEST_NOISE, 200, 200, 2, 8, 3);
    cr_assert_leq(round_trip(&image), 200 * 200 * 110 / 100);
    fractile_image_free(&image);
}

Test(alpha, a_cut_code_is_refused)
{
    fractile_context *context = test_context();
    fractile_image image = test_image(TEST_NOISE, 30, 30, 2, 8, 1);
    fr_bytes code = {0};
    ASSERT_OK(context, fr_alpha_write(context, &image, &code));
    int refused = 0;
    for (size_t size = 0; size < code.size; size++)
        refused += fr_alpha_read(context, code.data, size, &image) == FRACTILE_ERROR_DAMAGED;
    /* A cut may leave a whole code of another channel. The file's checksum catches those. */
    cr_assert_geq((size_t)refused, code.size * 9 / 10);
    fr_bytes_free(&code);
    fractile_image_free(&image);
    fractile_context_destroy(context);
}

Test(alpha, any_bytes_leave_the_colour_alone)
{
    fractile_context *context = test_context();
    for (uint64_t seed = 0; seed < 300; seed++) {
        fractile_image image = test_image(TEST_FLAT, 23, 9, 2, seed % 2 ? 8 : 16, 0);
        const int grey = fr_image_get(&image, 0, 0, 0);
        uint8_t data[300];
        uint64_t state = seed;
        for (size_t i = 0; i < sizeof data; i++)
            data[i] = seed % 7 == 0 ? UINT8_MAX : (uint8_t)fr_random(&state);
        const fractile_status status = fr_alpha_read(context, data, seed, &image);
        cr_assert(status == FRACTILE_OK || status == FRACTILE_ERROR_DAMAGED);
        int changed = 0;
        for (int i = 0; i < 23 * 9; i++)
            changed += fr_image_get(&image, i % 23, i / 23, 0) != grey;
        cr_assert_eq(changed, 0);
        fractile_image_free(&image);
    }
    fractile_context_destroy(context);
}
