#include <math.h>
#include <string.h>

#include "codec/fixture.h"
#include "core/image.h"

TestSuite(round_trip, .init = set_up, .fini = tear_down);

static double psnr_of(const fractile_image *image, fractile_encode_settings settings)
{
    return test_psnr(image, decode(encode(image, settings), plainly()));
}

Test(round_trip, any_size_comes_back)
{
    static const int sizes[][2] = {{1, 1}, {1, 500}, {500, 1}, {2, 3},
                                   {7, 7}, {65, 64}, {97, 61}, {303, 179}};
    for (size_t i = 0; i < sizeof sizes / sizeof *sizes; i++) {
        for (int channels = 1; channels <= 3; channels += 2) {
            const int width = sizes[i][0], height = sizes[i][1];
            const fractile_image *image = keep(test_photo_crop(height > 400 ? "camera" : "coffee",
                                                               channels, 100, 5, width, height));
            cr_assert_gt(psnr_of(image, at_quality(75)), 30, "%dx%dx%d", width, height, channels);
            cr_assert_gt(psnr_of(image, with_residual(at_quality(75))), 30, "%dx%dx%d", width,
                         height, channels);
            cr_assert_gt(psnr_of(image, classic(4, 8)), 24, "%dx%dx%d", width, height, channels);
        }
    }
}

Test(round_trip, edge_strips_are_as_good_as_the_middle)
{
    /* Noise is equally hard everywhere. */
    static const int sizes[][2] = {{97, 61}, {303, 179}};
    for (int i = 0; i < 2; i++) {
        const int width = sizes[i][0], height = sizes[i][1];
        const fractile_image *image = keep(test_image(TEST_NOISE, width, height, 1, 8, 3));
        const fractile_image *decoded = decode(encode(image, at_quality(60)), plainly());
        const int parts[][4] = {{8, 8, width - 16, height - 16},
                                {0, 0, 3, height},
                                {0, 0, width, 3},
                                {width - 3, 0, 3, height},
                                {0, height - 3, width, 3}};
        double middle = 0;
        for (int part = 0; part < 5; part++) {
            const int *p = parts[part];
            const double psnr = test_psnr(keep(test_crop(image, p[0], p[1], p[2], p[3])),
                                          keep(test_crop(decoded, p[0], p[1], p[2], p[3])));
            middle = part == 0 ? psnr : middle;
            cr_assert_gt(psnr, middle - 1.5, "strip %d of %dx%d: %.2f against %.2f", part, width,
                         height, psnr, middle);
        }
    }
}

Test(round_trip, size_and_psnr_rise_with_quality)
{
    const fractile_image *image = keep(test_photo_crop("coffee", 3, 200, 100, 160, 128));
    for (int coder = 0; coder < 4; coder++) {
        const bool residual = coder % 2;
        const fractile_tune tune = coder / 2 ? FRACTILE_TUNE_PSNR : FRACTILE_TUNE_PERCEPTUAL;
        fractile_encoded last = {0};
        for (int quality = 0; quality <= 100; quality += 10) {
            fractile_encode_settings settings = tuned(tune, at_quality(quality));
            settings.residual = residual;
            const fractile_encoded *file = encode(image, settings);
            cr_assert_float_eq(file->psnr, test_psnr(image, decode(file, plainly())), 1e-6);
            cr_assert_gt(file->size, last.size, "at %d", quality);
            cr_assert_gt(file->psnr, last.psnr, "at %d", quality);
            last = *file;
        }
        cr_assert_geq(last.psnr, residual && tune == FRACTILE_TUNE_PSNR ? 48 : 42, "%d: %.1f dB",
                      coder, last.psnr);
    }
}

Test(round_trip, effort_and_the_residual_pay_at_equal_size)
{
    const fractile_image *image = keep(test_photo_crop("camera", 1, 128, 64, 256, 256));
    fractile_encode_settings settings =
        tuned(FRACTILE_TUNE_PSNR, aiming_at(FRACTILE_TARGET_BPP, 0.5));
    double psnr[10];
    for (settings.effort = 1; settings.effort <= 9; settings.effort++)
        psnr[settings.effort] = psnr_of(image, settings);
    cr_assert_gt(psnr[3], psnr[1] + 0.2);
    cr_assert_gt(psnr[5], psnr[3] + 0.1, "%.2f after %.2f", psnr[5], psnr[3]);
    cr_assert_gt(psnr[9], psnr[5] + 0.1);
    settings.effort = 5;
    cr_assert_gt(psnr_of(image, with_residual(settings)), psnr[5] + 0.2);
}

Test(round_trip, leaves_tile_the_planes_and_have_residuals_only_when_asked)
{
    const fractile_image *image = keep(test_photo_crop("coffee", 3, 100, 50, 256, 192));
    for (int residual = 0; residual < 2; residual++) {
        const fractile_info *info =
            inspect(encode(image, residual ? with_residual(at_quality(60)) : at_quality(60)));
        size_t areas[3] = {0}, residuals = 0;
        for (size_t i = 0; i < info->leaf_count; i++) {
            areas[info->leaves[i].plane] += (size_t)info->leaves[i].width * info->leaves[i].height;
            residuals += info->leaves[i].residual;
        }
        cr_assert(areas[0] == (size_t)256 * 192 && areas[1] == areas[0] / 4 &&
                  areas[2] == areas[1]);
        cr_assert_eq(residuals > 0, residual);
        cr_assert(count_leaves(info, "flat") && count_leaves(info, "near") &&
                  count_leaves(info, "far") && count_leaves(info, "luma"));
    }
}

Test(round_trip, without_maps_every_leaf_is_flat)
{
    fractile_encode_settings settings = with_residual(at_quality(60));
    settings.no_maps = true;
    const fractile_info *info =
        inspect(encode(keep(test_photo_crop("coffee", 3, 100, 50, 96, 96)), settings));
    cr_assert_eq(count_leaves(info, "flat"), info->leaf_count);
}

Test(round_trip, one_pixel_patterns_and_coloured_text_are_drawn_at_high_quality)
{
    static const test_pattern patterns[] = {TEST_CHECKERBOARD, TEST_STRIPES, TEST_TEXT};
    for (int i = 0; i < 3; i++)
        cr_assert_gt(psnr_of(keep(test_image(patterns[i], 90, 70, 3, 8, 0)), at_quality(90)), 38,
                     "%s", test_pattern_name(patterns[i]));
}

Test(round_trip, the_filter_does_no_harm_to_a_regular_pattern)
{
    const fractile_image *stripes = keep(test_image(TEST_FLAT, 256, 256, 1, 8, 0));
    for (int i = 0; i < 256 * 256; i++)
        fr_image_set(stripes, i % 256, i / 256, 0, (i % 256 + i / 256) / 6 % 2 * 255);
    cr_assert_gt(psnr_of(stripes, at_quality(90)), 45);
}

Test(round_trip, a_gradient_that_its_maps_lose_is_coded_again)
{
    const fractile_image *ramp = keep(test_image(TEST_FLAT, 256, 256, 1, 8, 0));
    for (int i = 0; i < 256 * 256; i++)
        fr_image_set(ramp, i % 256, i / 256, 0, i % 256);
    cr_assert_gt(psnr_of(ramp, with_residual(at_quality(50))), 42);
}

Test(round_trip, chroma_follows_luma_exactly_where_two_colours_meet)
{
    fractile_image image = test_image(TEST_CHECKERBOARD, 128, 128, 3, 8, 4);
    for (int i = 0; i < 128 * 128; i++) {
        uint8_t *pixel = (uint8_t *)image.pixels + (ptrdiff_t)3 * i;
        memcpy(pixel, pixel[0] ? (uint8_t[]){255, 9, 117} : (uint8_t[]){0, 0, 0}, 3);
    }
    const fractile_encoded *file = encode(keep(image), at_quality(90));
    cr_assert_gt(count_leaves(inspect(file), "luma"), 0);
    cr_assert_gt(file->psnr, 42);
}

Test(round_trip, the_classic_coder_compares_every_domain)
{
    const fractile_image *image = keep(test_photo_crop("camera", 1, 160, 60, 128, 128));
    const fractile_encoded *coarse = encode(image, classic(8, 16)),
                           *fine = encode(image, classic(8, 1));
    cr_assert_eq(coarse->comparisons, 256UL * 8 * 8 * 8);
    cr_assert_eq(fine->comparisons, 256UL * 113 * 113 * 8);
    cr_assert_gt(fine->psnr, coarse->psnr + 1);
    const fractile_info *info = inspect(coarse);
    cr_assert(info->classic && info->leaf_count == 256);
    cr_assert_leq(info->iterations, 4);

    fractile_encode_settings upright = classic(8, 16);
    upright.isometries = 1;
    const fractile_encoded *plain = encode(image, upright);
    cr_assert_eq(plain->comparisons, coarse->comparisons / 8);
    cr_assert(plain->size < coarse->size && plain->psnr < coarse->psnr);
}

Test(round_trip, the_classic_coder_takes_a_side_beyond_the_largest_window)
{
    const fractile_image *strip = keep(test_image(TEST_NOISE, 33400, 16, 1, 8, 1));
    const fractile_encoded *file = encode(strip, classic(8, 1));
    cr_assert(files_equal(file, encode(strip, classic(8, 2))));
    cr_assert_float_eq(test_psnr(strip, decode(file, plainly())), file->psnr, 0.01);
}

Test(round_trip, the_classic_coder_takes_every_block_size)
{
    const fractile_image *image = keep(test_photo_crop("chelsea", 3, 100, 30, 200, 150));
    double last = INFINITY;
    for (int block = 2; block <= 64; block *= 2) {
        const double psnr = psnr_of(image, classic(block, 7));
        cr_assert(psnr < last && psnr > 15, "%d gives %.2f", block, psnr);
        last = psnr;
    }
}

Test(round_trip, the_whole_pool_searches_more_than_the_window)
{
    const fractile_image *image = keep(test_photo_crop("coffee", 1, 0, 100, 600, 96));
    fractile_encode_settings settings = at_quality(50);
    settings.effort = 3;
    const fractile_encoded *window = encode(image, settings);
    settings.pool = FRACTILE_POOL_WHOLE;
    const fractile_encoded *whole = encode(image, settings);
    cr_assert_gt(count_leaves(inspect(whole), "far"), 0);
    cr_assert_float_eq(test_psnr(image, decode(whole, plainly())), window->psnr, 0.5);
    cr_assert_neq(whole->comparisons, window->comparisons);
}

Test(round_trip, a_tall_picture_is_as_good_in_its_last_tile)
{
    const fractile_image *image = keep(test_image(TEST_NOISE, 24, 1100, 1, 8, 1));
    const fractile_image *decoded = decode(encode(image, at_quality(50)), plainly());
    const double first =
        test_psnr(keep(test_crop(image, 0, 0, 24, 76)), keep(test_crop(decoded, 0, 0, 24, 76)));
    const double last = test_psnr(keep(test_crop(image, 0, 1024, 24, 76)),
                                  keep(test_crop(decoded, 0, 1024, 24, 76)));
    cr_assert_float_eq(first, last, 1.5);
}

Test(round_trip, alpha_is_exact_at_both_depths)
{
    for (int layout = 0; layout < 4; layout++) {
        const fractile_image *image =
            keep(test_image(TEST_NOISE, 33, 21, layout % 2 ? 2 : 4, layout / 2 ? 16 : 8, 5));
        fractile_difference difference;
        const fractile_image *decoded = decode(encode(image, at_quality(20)), plainly());
        ASSERT_OK(codec, fractile_compare(codec, image, decoded, &difference));
        cr_assert(decoded->depth == image->depth && decoded->channels == image->channels);
        cr_assert_eq(difference.max_alpha_error, 0);
    }
}

Test(round_trip, a_narrow_range_of_16_bits_keeps_its_detail)
{
    const fractile_image *photo = keep(test_photo_crop("camera", 1, 160, 60, 128, 128));
    const fractile_image *deep = keep(test_image(TEST_FLAT, 128, 128, 1, 16, 0));
    cr_assert(test_images_equal(deep, decode(encode(deep, at_quality(0)), plainly())));
    for (int i = 0; i < 128 * 128; i++)
        fr_image_set(deep, i % 128, i / 128, 0,
                     30000 + 3 * fr_image_get(photo, i % 128, i / 128, 0));
    fractile_difference difference;
    ASSERT_OK(codec, fractile_compare(codec, deep, decode(encode(deep, at_quality(90)), plainly()),
                                      &difference));
    cr_assert_lt(difference.rms_error, 8);
}

Test(round_trip, metadata_comes_back_and_the_container_is_small)
{
    const fractile_image *image = keep(test_photo_crop("coffee", 3, 0, 0, 200, 200));
    const fractile_info *plain = inspect(encode(image, at_quality(10)));
    cr_assert_str_eq(plain->bit_counts[0].symbol, "container");
    cr_assert_leq(plain->bit_counts[0].bits, 32 * 8);

    const fractile_metadata metadata[] = {{"abcd", (const uint8_t *)"hello", 5}, {"none", NULL, 0}};
    fractile_encode_settings settings = at_quality(10);
    settings.metadata = metadata;
    settings.metadata_count = 2;
    const fractile_encoded *file = encode(image, settings);
    const fractile_info *info = inspect(file);
    cr_assert(info->metadata_count == 2 && info->metadata[0].size == 5 &&
              info->metadata[1].size == 0);
    cr_assert(memcmp(info->metadata[0].data, "hello", 5) == 0 &&
              memcmp(info->metadata[1].tag, "none", 4) == 0);
    double bits = 0;
    for (size_t i = 0; i < info->bit_count_count; i++)
        bits += info->bit_counts[i].bits;
    cr_assert_float_eq(bits, 8.0 * (double)file->size, 0.01);
}
