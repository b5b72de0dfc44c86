/* Maps of the same scale, which drawn pictures get. */
#include "codec/fixture.h"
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
        settings.iterations = 1;
        /* A reduced copy is up to half a sample out of place, but still far better than a mean. */
        const double least = zoom < 0 ? agreement_at(zoom, plain, decode(file, settings)) + 3 : 36;
        cr_assert_gt(psnr, least, "%.1f dB at zoom %d, and not %.1f", psnr, zoom, least);

        settings.iterations = 100;
        const fractile_image *from_grey = decode(file, settings);
        settings.start = FRACTILE_START_NOISE;
        cr_assert_gt(test_psnr(from_grey, decode(file, settings)), 50, "at zoom %d", zoom);
    }
}
