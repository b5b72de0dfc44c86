/* The projected model through the public API. */
#include <math.h>
#include <string.h>

#include "core/image.h"
#include "format/container.h"
#include "projected/syntax.h"
#include "projected/window.h"
#include "support/support.h"

static fractile_context *context;
static fractile_image photo;

static void set_up(void)
{
    context = test_context();
    photo = test_photo_crop("camera", 1, 176, 96, 160, 160);
}

static void tear_down(void)
{
    fractile_image_free(&photo);
    fractile_context_destroy(context);
}

TestSuite(codec, .init = set_up, .fini = tear_down);

static fractile_encode_settings aiming_at(fractile_target target, double value, int effort)
{
    fractile_encode_settings settings;
    fractile_encode_defaults(&settings);
    settings.model = FRACTILE_MODEL_PROJECTED;
    settings.target = target;
    settings.target_value = value;
    settings.effort = effort;
    settings.keep_hidden = true; /* test_psnr() counts every sample */
    return settings;
}

static fractile_encoded *encode(const fractile_image *image, fractile_target target, double value,
                                int effort)
{
    const fractile_encode_settings settings = aiming_at(target, value, effort);
    fractile_encoded *encoded;
    ASSERT_OK(context, fractile_encode(context, image, &settings, &encoded));
    return encoded;
}

static fractile_image decode(const fractile_encoded *encoded, double scale, int iterations)
{
    fractile_decode_settings settings;
    fractile_decode_defaults(&settings);
    settings.scale = scale;
    settings.iterations = iterations;
    fractile_image image;
    ASSERT_OK(context, fractile_decode(context, encoded->data, encoded->size, &settings, &image));
    return image;
}

static double psnr_after(const fractile_encoded *encoded, const fractile_image *original,
                         int iterations)
{
    fractile_image decoded = decode(encoded, 1, iterations);
    const double psnr = test_psnr(original, &decoded);
    fractile_image_free(&decoded);
    return psnr;
}

static double psnr_of(const fractile_encoded *encoded, const fractile_image *original)
{
    return psnr_after(encoded, original, FRACTILE_STORED_ITERATIONS);
}

Test(codec, any_size_layout_and_content_comes_back)
{
    static const int sizes[][2] = {{1, 1}, {1, 500}, {500, 1}, {7, 7}, {33, 17}, {2, 3}, {49, 31}};
    for (size_t i = 0; i < 2 * FR_COUNT_OF(sizes); i++) {
        const test_pattern pattern = i % TEST_PATTERN_COUNT;
        fractile_image image = test_image(pattern, sizes[i / 2][0], sizes[i / 2][1],
                                          1 + (int)(i % 4), i % 3 ? 8 : 16, i);
        fractile_encoded *encoded = encode(&image, FRACTILE_TARGET_QUALITY, 100, 3);
        const double psnr = psnr_of(encoded, &image);
        cr_assert_gt(psnr, 44, "%ux%u %s: %.1f dB", image.width, image.height,
                     test_pattern_name(pattern), psnr);
        fractile_encoded_free(encoded);
        fractile_image_free(&image);
    }
}

/* The colour pictures are all flat. The grey ones hold a photo, whose ripples may reach one sample
 * in a thousand. */
Test(codec, flat_black_and_white_stay_exact)
{
    enum { WIDTH = 384, HEIGHT = 256, CLEAR_OF_THE_PHOTO = 220, STRAY_RIPPLES = 40 };
    for (int i = 0; i < 8; i++) {
        const int level = i & 1 ? UINT8_MAX : 0, channels = i & 2 ? 3 : 1;
        fractile_image image = test_image(TEST_FLAT, WIDTH, HEIGHT, channels, 8, 0);
        memset(image.pixels, level, image.stride * HEIGHT);
        for (int y = 0; channels == 1 && y < (int)photo.height; y++)
            memcpy(fr_image_row(&image, y), fr_image_row(&photo, y), photo.width);
        fractile_encoded *encoded = encode(&image, FRACTILE_TARGET_QUALITY, i & 4 ? 40 : 5, 1);
        fractile_image decoded = decode(encoded, 1, FRACTILE_STORED_ITERATIONS);
        int wrong = 0;
        for (int y = 0; y < HEIGHT; y++)
            for (int x = CLEAR_OF_THE_PHOTO * channels; x < WIDTH * channels; x++)
                wrong += ((uint8_t *)fr_image_row(&decoded, y))[x] != level;
        cr_expect_leq(wrong, channels == 1 ? STRAY_RIPPLES : 0, "case %d: %d samples", i, wrong);
        fractile_image_free(&decoded);
        fractile_encoded_free(encoded);
        fractile_image_free(&image);
    }
}

Test(codec, size_and_psnr_rise_with_quality)
{
    size_t size = 0;
    double psnr = 0;
    for (int quality = 0; quality <= 100; quality += 20) {
        fractile_encoded *encoded = encode(&photo, FRACTILE_TARGET_QUALITY, quality, 1);
        cr_assert(encoded->size > size && psnr_of(encoded, &photo) > psnr + 2, "%d", quality);
        size = encoded->size;
        psnr = psnr_of(encoded, &photo);
        fractile_encoded_free(encoded);
    }
    cr_assert_gt(psnr, 48);
}

Test(codec, targets_are_met)
{
    fractile_image colour = test_photo_crop("coffee", 3, 200, 100, 120, 90);
    fractile_encoded *sized = encode(&colour, FRACTILE_TARGET_BYTES, 600, 3);
    fractile_encoded *faithful = encode(&colour, FRACTILE_TARGET_PSNR, 30, 3);
    cr_assert(sized->size <= 600 && sized->size >= 588, "%zu bytes", sized->size);
    const double psnr = psnr_of(faithful, &colour);
    cr_assert(psnr >= 30 && psnr < 30.2, "%.2f dB", psnr);
    fractile_encoded_free(sized);
    fractile_encoded_free(faithful);
    fractile_image_free(&colour);
}

Test(codec, a_narrow_range_of_heights_keeps_its_detail)
{
    fractile_image heights = test_image(TEST_FLAT, 90, 70, 1, 16, 0);
    for (int y = 0; y < 70; y++)
        for (int x = 0; x < 90; x++)
            fr_image_set(&heights, x, y, 0, (int)(700 + 400 * sin(x / 9.0) * cos(y / 13.0)));
    fractile_encoded *encoded = encode(&heights, FRACTILE_TARGET_BYTES, 200, 3);
    cr_assert_gt(psnr_of(encoded, &heights) - 20 * log10(65535 / 800.0), 40);
    fractile_encoded_free(encoded);
    fractile_image_free(&heights);
}

static void assert_fits_contractive(const fractile_encoded *encoded)
{
    fr_container container;
    ASSERT_OK(context, fr_container_read(context, encoded->data, encoded->size, &container));
    const fr_payload payload = fr_container_payload(&container);
    fr_projected_code code;
    ASSERT_OK(context, fr_projected_read(context, &payload, &code));
    fr_rule rules[FR_MAX_RULES];
    fr_list_rules(code.fits, rules);
    for (int rule = FR_RULE_FITTED; rule < FR_MAX_RULES; rule++)
        cr_assert(!fr_rule_exists(code.fits, rule) || fr_is_contractive(&rules[rule]));
    fr_projected_code_free(&code);
}

/* Returns the share of the picture that has fitted matrices. */
static double check_leaves(const fractile_encoded *encoded)
{
    fractile_info *info;
    ASSERT_OK(context, fractile_inspect(context, encoded->data, encoded->size, &info));
    int area = 0, fitted = 0;
    for (const fractile_leaf *leaf = info->leaves; leaf < info->leaves + info->leaf_count; leaf++) {
        const int inside = fr_min((int)leaf->width, (int)(info->width - leaf->x)) *
                           fr_min((int)leaf->height, (int)(info->height - leaf->y));
        cr_assert_eq(leaf->mapped, strncmp(leaf->kind, "fitted", 6) == 0);
        area += inside;
        fitted += leaf->mapped * inside;
    }
    cr_assert_eq(area, (int)(info->width * info->height), "the leaves do not tile the picture");
    fractile_info_free(info);
    return (double)fitted / area;
}

Test(codec, fitted_matrices_are_used_pay_and_contract)
{
    fractile_image cup = test_photo_crop("coffee", 1, 120, 40, 320, 320);
    fractile_encoded *plain = encode(&cup, FRACTILE_TARGET_BPP, 0.1, 1);
    fractile_encoded *fitted = encode(&cup, FRACTILE_TARGET_BPP, 0.1, 3);
    cr_assert_eq(check_leaves(plain), 0);
    cr_assert_gt(check_leaves(fitted), 0.2);
    cr_assert_gt(psnr_of(fitted, &cup), psnr_of(plain, &cup) + 0.1);
    assert_fits_contractive(fitted);
    fractile_image_free(&cup);
    fractile_encoded_free(plain);
    fractile_encoded_free(fitted);
}

Test(codec, stripes_that_invite_rough_matrices_get_contractive_ones)
{
    fractile_image stripes = test_image(TEST_FLAT, 96, 96, 1, 8, 0);
    for (int y = 0; y < 96; y++)
        for (int x = 0; x < 96; x++)
            fr_image_set(&stripes, x, y, 0, (x + y / 2) / 5 % 2 * 255);
    fractile_encoded *encoded = encode(&stripes, FRACTILE_TARGET_QUALITY, 20, 3);
    cr_assert_gt(check_leaves(encoded), 0.5);
    assert_fits_contractive(encoded);
    fractile_encoded_free(encoded);
    fractile_image_free(&stripes);
}

Test(codec, threads_change_neither_bytes_nor_pixels)
{
    fractile_encoded *alone = encode(&photo, FRACTILE_TARGET_QUALITY, 30, 3);
    fractile_image first = decode(alone, 4, FRACTILE_STORED_ITERATIONS);
    fractile_context_destroy(context);
    context = test_context_on(FRACTILE_DEVICE_CPU, FRACTILE_SIMD_SCALAR, 3);
    fractile_encoded *shared = encode(&photo, FRACTILE_TARGET_QUALITY, 30, 3);
    fractile_image second = decode(alone, 4, FRACTILE_STORED_ITERATIONS);
    cr_assert_eq(alone->size, shared->size);
    cr_assert_arr_eq(alone->data, shared->data, alone->size);
    cr_assert(test_images_equal(&first, &second));
    fractile_encoded_free(alone);
    fractile_encoded_free(shared);
    fractile_image_free(&first);
    fractile_image_free(&second);
}

Test(codec, iterations_limit_the_depth)
{
    enum { DEPTH = 7 };
    fractile_encoded *encoded = encode(&photo, FRACTILE_TARGET_QUALITY, 70, 1);
    for (int depth = 2; depth < DEPTH; depth++)
        cr_assert_gt(psnr_after(encoded, &photo, depth + 1), psnr_after(encoded, &photo, depth));
    cr_assert_eq(psnr_after(encoded, &photo, DEPTH), psnr_of(encoded, &photo));
    cr_assert_eq(psnr_after(encoded, &photo, FRACTILE_MAX_ITERATIONS), psnr_of(encoded, &photo));

    fractile_decoder *decoder;
    ASSERT_OK(context,
              fractile_decoder_open(context, encoded->data, encoded->size, NULL, &decoder));
    for (int depth = 1; depth <= DEPTH + 1; depth++) {
        double change;
        ASSERT_OK(context, fractile_decoder_step(decoder, 1, &change));
        cr_assert_eq(change > 0, depth <= DEPTH, "depth %d", depth);
    }
    fractile_decoder_close(decoder);
    fractile_encoded_free(encoded);
}

static double psnr_of_halved(const fractile_image *large, const fractile_image *small)
{
    fractile_image halved = test_crop(small, 0, 0, (int)small->width, (int)small->height);
    for (int y = 0; y < (int)small->height; y++) {
        for (int x = 0; x < (int)small->width; x++) {
            int sum = 2;
            for (int child = 0; child < 4; child++)
                sum += fr_image_get(large, 2 * x + child % 2, 2 * y + child / 2, 0);
            fr_image_set(&halved, x, y, 0, sum / 4);
        }
    }
    const double psnr = test_psnr(&halved, small);
    fractile_image_free(&halved);
    return psnr;
}

Test(codec, every_scale_shows_the_same_surface)
{
    fractile_encoded *encoded = encode(&photo, FRACTILE_TARGET_QUALITY, 20, 3);
    fractile_image small = decode(encoded, 0.125, FRACTILE_STORED_ITERATIONS);
    for (int zoom = -2; zoom <= 3; zoom++) {
        fractile_image large = decode(encoded, ldexp(1, zoom), FRACTILE_STORED_ITERATIONS);
        cr_assert_eq(large.width, 2 * small.width);
        cr_assert_gt(psnr_of_halved(&large, &small), zoom > 0 ? 36 : 26, "zoom %d", zoom);
        fractile_image_free(&small);
        small = large;
    }
    fractile_image_free(&small);
    fractile_encoded_free(encoded);
}

static bool count_down(void *user, double done)
{
    (void)done;
    return --*(int *)user > 0;
}

Test(codec, encoding_can_be_cancelled_throughout)
{
    const fractile_encode_settings how = aiming_at(FRACTILE_TARGET_QUALITY, 30, 3);
    for (int calls = 1; calls < 18; calls += 4) {
        int left = calls;
        fractile_context_settings settings;
        fractile_context_defaults(&settings);
        settings.device = FRACTILE_DEVICE_CPU;
        settings.progress = count_down;
        settings.user = &left;
        fractile_context *impatient;
        cr_assert_eq(fractile_context_create(&settings, &impatient), FRACTILE_OK);
        fractile_encoded *encoded;
        cr_assert_eq(fractile_encode(impatient, &photo, &how, &encoded), FRACTILE_CANCELLED);
        cr_assert(!encoded && left == 0);
        fractile_context_destroy(impatient);
    }
}
