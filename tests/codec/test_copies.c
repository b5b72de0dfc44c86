/* Maps of the same scale, which drawn pictures get. */
#include "codec/fixture.h"
#include "core/arithmetic.h"
#include "core/image.h"

TestSuite(copies, .init = set_up, .fini = tear_down);

enum { WIDTH = 256, HEIGHT = 192, STAMP = 20, PITCH_X = 35, PITCH_Y = 31 };

/* Squares of a picture on white, off every grid. They are all alike, or all different. */
static const fractile_image *stamps_of(const fractile_image *source, bool alike)
{
    const int channels = (int)source->channels;
    const fractile_image *page = keep(test_image(TEST_FLAT, WIDTH, HEIGHT, channels, 8, 0));
    for (int i = 0; i < WIDTH * HEIGHT * channels; i++) {
        const int x = i / channels % WIDTH, y = i / channels / WIDTH;
        const int ink =
            fr_image_get(source, alike ? x % PITCH_X : x, alike ? y % PITCH_Y : y, i % channels);
        fr_image_set(page, x, y, i % channels,
                     x % PITCH_X < STAMP && y % PITCH_Y < STAMP ? ink : UINT8_MAX);
    }
    return page;
}

static const fractile_image *stamps(int channels, bool alike)
{
    return stamps_of(keep(test_image(TEST_NOISE, WIDTH, HEIGHT, channels, 8, 1)), alike);
}

static const fractile_encoded *with_copies(const fractile_image *image,
                                           fractile_encode_settings settings)
{
    const fractile_encoded *file = encode(image, settings);
    cr_assert_gt(count_leaves(inspect(file), "copy"), 10);
    return file;
}

Test(copies, what_repeats_is_paid_for_once)
{
    for (int channels = 1; channels <= 3; channels += 2) {
        const fractile_encoded *alike = with_copies(stamps(channels, true), at_quality(80));
        const fractile_encoded *different = encode(stamps(channels, false), at_quality(80));
        cr_assert_lt(2 * alike->size, different->size, "%zu against %zu", alike->size,
                     different->size);
        cr_assert_gt(alike->psnr, different->psnr - 3, "%.1f against %.1f", alike->psnr,
                     different->psnr);
    }
}

Test(copies, photos_and_codes_without_maps_have_none)
{
    const fractile_image *photo = keep(test_photo_crop("chelsea", 3, 100, 50, 128, 96));
    cr_assert_eq(count_leaves(inspect(encode(photo, at_quality(80))), "copy"), 0);
    fractile_encode_settings settings = at_quality(80);
    settings.no_maps = true;
    cr_assert_eq(count_leaves(inspect(encode(stamps(1, true), settings)), "copy"), 0);
}

Test(copies, every_start_ends_in_the_same_picture)
{
    const fractile_image *images[] = {stamps(1, true),
                                      keep(test_image(TEST_TEXT, WIDTH, HEIGHT, 3, 8, 2))};
    for (int i = 0; i < 4; i++) {
        const fractile_image *image = images[i % 2];
        const fractile_encoded *file =
            with_copies(image, i / 2 ? with_residual(at_quality(70)) : at_quality(70));
        const fractile_image *late = decode(file, after(100, FRACTILE_START_GREY));
        cr_assert_float_eq(test_psnr(image, late), file->psnr, 0.1, "%d", i);
        cr_assert_gt(test_psnr(late, decode(file, after(100, FRACTILE_START_BLACK))), 50, "%d", i);
        cr_assert_gt(test_psnr(late, decode(file, after(100, FRACTILE_START_NOISE))), 50, "%d", i);
        cr_assert_gt(
            test_psnr(late, decode(file, after(FRACTILE_MAX_ITERATIONS, FRACTILE_START_NOISE))), 50,
            "%d", i);
    }
}

static double agreement_at(int zoom, const fractile_image *plain, const fractile_image *scaled)
{
    return zoom < 0 ? test_psnr(averaged(plain, 1 << -zoom), scaled)
                    : test_psnr(plain, averaged(scaled, 1 << zoom));
}

Test(copies, every_scale_converges_and_agrees_with_the_plain_decode)
{
    const fractile_image *face = keep(test_photo_crop("camera", 1, 230, 130, PITCH_X, PITCH_Y));
    const fractile_encoded *file = with_copies(stamps_of(face, true), at_quality(80));
    const fractile_image *plain = decode(file, plainly());
    for (int zoom = -3; zoom <= 2; zoom++) {
        fractile_decode_settings settings = at_scale((1 << (zoom + 3)) / 8.0);
        const double psnr = agreement_at(zoom, plain, decode(file, settings));
        cr_assert_gt(psnr, zoom < 0 ? 26 : 36, "%.1f dB at zoom %d", psnr, zoom);

        settings.iterations = 100;
        const fractile_image *from_grey = decode(file, settings);
        settings.start = FRACTILE_START_NOISE;
        cr_assert_gt(test_psnr(from_grey, decode(file, settings)), 50, "at zoom %d", zoom);
    }
}

/* A line along a row of squares, each of which differs a little from the one before. */
static const fractile_image *drifting_line(int side, int changes)
{
    enum { LENGTH = 1024, PAPER = 30, INK = 200, CHANGE = 2 };
    const fractile_image *page = keep(test_image(TEST_FLAT, LENGTH, 64, 1, 8, 0));
    uint64_t seed = 1;
    for (int y = 0; y < side; y++)
        for (int x = 0; x < side; x++)
            fr_image_set(page, x, y, 0,
                         (y == side / 2 + 1 ? INK : PAPER) + (int)(fr_random(&seed) % 2));
    for (int left = side; left < LENGTH; left += side) {
        for (int i = 0; i < side * side; i++)
            fr_image_set(page, left + i % side, i / side, 0,
                         fr_image_get(page, left - side + i % side, i / side, 0));
        for (int i = 0; i < changes; i++) {
            const int x = left + (int)(fr_random(&seed) % (uint64_t)side),
                      y = (int)(fr_random(&seed) % (uint64_t)side);
            fr_image_set(page, x, y, 0, fr_image_get(page, x, y, 0) ^ CHANGE);
        }
    }
    return page;
}

Test(copies, long_chains_do_not_spoil_high_qualities)
{
    for (int side = 16; side <= 32; side *= 2) {
        const fractile_image *line = drifting_line(side, side * side / 64);
        for (int quality = 88; quality <= 100; quality += 4) {
            const double psnr = with_copies(line, at_quality(quality))->psnr;
            cr_expect_gt(psnr, 46, "%.1f dB for squares of %d at -q %d", psnr, side, quality);
        }
    }
}
