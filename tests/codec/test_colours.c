/* Colours that must stay exact, that need full chroma, or that alpha hides. */
#include "codec/fixture.h"
#include "core/image.h"

TestSuite(colours, .init = set_up, .fini = tear_down);

static const fractile_image *filled(int width, int height, int channels, int level)
{
    const fractile_image *image = keep(test_image(TEST_FLAT, width, height, channels, 8, 0));
    for (int i = 0; i < width * height * channels; i++)
        fr_image_set(image, i / channels % width, i / channels / width, i % channels, level);
    return image;
}

static void assert_black_and_white_are_exact(fractile_encode_settings settings)
{
    for (int kind = 0; kind < 4; kind++) {
        const fractile_image *image = filled(70, 37, kind % 2 ? 3 : 1, kind / 2 * UINT8_MAX);
        for (int quality = 0; quality <= 100; quality += 5) {
            settings.target_value = quality;
            cr_assert(test_images_equal(image, decode(encode(image, settings), plainly())),
                      "%s in %u channels at %d", kind / 2 ? "white" : "black", image->channels,
                      quality);
        }
    }
}

Test(colours, flat_black_and_white_are_exact_at_every_quality)
{
    assert_black_and_white_are_exact(at_quality(0));
    assert_black_and_white_are_exact(with_residual(tuned(FRACTILE_TUNE_PSNR, at_quality(0))));
}

Test(colours, flat_black_and_white_are_exact_in_the_classic_coder)
{
    assert_black_and_white_are_exact(classic(8, 16));
}

Test(colours, flat_black_and_white_are_exact_in_the_projected_model)
{
    fractile_encode_settings settings = at_quality(0);
    settings.model = FRACTILE_MODEL_PROJECTED;
    assert_black_and_white_are_exact(settings);
}

Test(colours, a_black_or_white_margin_stays_exact_beside_a_photo)
{
    const fractile_image *photo = keep(test_photo_crop("coffee", 3, 300, 200, 64, 64));
    for (int level = 0; level <= UINT8_MAX; level += UINT8_MAX) {
        const fractile_image *page = filled(192, 128, 3, level);
        for (int i = 0; i < 64 * 64 * 3; i++)
            fr_image_set(page, i / 3 % 64, i / 3 / 64, i % 3,
                         fr_image_get(photo, i / 3 % 64, i / 3 / 64, i % 3));
        for (int quality = 5; quality < 100; quality += 30) {
            const fractile_image *decoded = decode(encode(page, at_quality(quality)), plainly());
            cr_assert(test_images_equal(keep(test_crop(page, 128, 0, 64, 128)),
                                        keep(test_crop(decoded, 128, 0, 64, 128))),
                      "%d at %d", level, quality);
        }
    }
}

/* ---- Chroma ---- */

/* Where the pattern is dark, red; elsewhere, a blue of about the same brightness. */
static const fractile_image *red_on_blue(test_pattern pattern, uint64_t seed)
{
    static const int inks[2][3] = {{230, 0, 0}, {0, 70, 255}};
    const fractile_image *image = keep(test_image(pattern, 128, 96, 3, 8, seed));
    for (int i = 0; i < 128 * 96; i++) {
        const int *ink = inks[fr_image_get(image, i % 128, i / 128, 0) == UINT8_MAX];
        for (int channel = 0; channel < 3; channel++)
            fr_image_set(image, i % 128, i / 128, channel, ink[channel]);
    }
    return image;
}

Test(colours, saturated_edges_get_full_chroma_at_ordinary_qualities)
{
    const fractile_image *images[] = {red_on_blue(TEST_TEXT, 1), red_on_blue(TEST_STRIPES, 12)};
    for (int i = 0; i < 2; i++) {
        for (int quality = 50; quality <= 80; quality += 15) {
            cr_assert_eq(inspect(encode(images[i], at_quality(quality)))->chroma,
                         FRACTILE_CHROMA_444, "%d at %d", i, quality);
            const fractile_encode_settings plain = tuned(FRACTILE_TUNE_PSNR, at_quality(quality));
            const fractile_encoded *file = encode(images[i], plain);
            const fractile_encoded *halved =
                encode(images[i], with_chroma(FRACTILE_CHROMA_420, plain));
            cr_assert_eq(inspect(file)->chroma, FRACTILE_CHROMA_444, "%d at %d", i, quality);
            cr_assert_eq(inspect(halved)->chroma, FRACTILE_CHROMA_420);
            cr_assert_gt(file->psnr, halved->psnr + 3, "%d at %d", i, quality);
        }
    }
}

Test(colours, letters_that_differ_in_hue_alone_survive_the_default_quality)
{
    fractile_encode_settings settings;
    fractile_encode_defaults(&settings);
    settings.measure_score = true;
    cr_assert_gt(encode(red_on_blue(TEST_TEXT, 1), settings)->ssimulacra2, 60);
}

Test(colours, a_photo_gets_subsampled_chroma_at_the_same_qualities)
{
    const fractile_image *image = keep(test_photo_crop("chelsea", 3, 100, 50, 128, 96));
    for (int quality = 50; quality <= 80; quality += 15)
        cr_assert_eq(inspect(encode(image, at_quality(quality)))->chroma, FRACTILE_CHROMA_420);
}

/* ---- Hidden colours ---- */

enum { SIDE = 128, RADIUS = 37, ALPHA = 3 };

static bool is_in_disc(int x, int y)
{
    return (x - SIDE / 2) * (x - SIDE / 2) + (y - SIDE / 2) * (y - SIDE / 2) < RADIUS * RADIUS;
}

/* An opaque disc of a gradient, and round it a pattern under this alpha. */
static const fractile_image *disc_over(test_pattern pattern, int alpha)
{
    const fractile_image *disc = keep(test_image(TEST_GRADIENT, SIDE, SIDE, 3, 8, 0));
    const fractile_image *image = keep(test_image(pattern, SIDE, SIDE, 4, 8, 1));
    for (int i = 0; i < SIDE * SIDE; i++) {
        const int x = i % SIDE, y = i / SIDE;
        for (int channel = 0; channel < ALPHA && is_in_disc(x, y); channel++)
            fr_image_set(image, x, y, channel, fr_image_get(disc, x, y, channel));
        fr_image_set(image, x, y, ALPHA, is_in_disc(x, y) ? UINT8_MAX : alpha);
    }
    return image;
}

Test(colours, hidden_ones_cost_nothing_and_do_not_bleed)
{
    const fractile_image *noisy = disc_over(TEST_NOISE, 0), *plain = disc_over(TEST_FLAT, 0);
    fractile_encode_settings coders[] = {at_quality(76), with_residual(at_quality(76)),
                                         tuned(FRACTILE_TUNE_PSNR, at_quality(76)), at_quality(76)};
    coders[3].model = FRACTILE_MODEL_PROJECTED;
    coders[3].effort = 2;
    for (size_t i = 0; i < sizeof coders / sizeof *coders; i++) {
        const fractile_encoded *file = encode(noisy, coders[i]);
        cr_assert(files_equal(file, encode(plain, coders[i])), "coder %zu", i);
        const fractile_difference difference = difference_of(noisy, file);
        cr_assert_leq(difference.max_alpha_error, 0);
        cr_assert_gt(difference.psnr, 40, "coder %zu: %.1f dB", i, difference.psnr);
    }
}

Test(colours, faint_ones_cost_less_than_opaque_ones)
{
    const size_t faint = encode(disc_over(TEST_NOISE, 8), at_quality(76))->size;
    const size_t opaque = encode(disc_over(TEST_NOISE, UINT8_MAX), at_quality(76))->size;
    cr_assert_lt(2 * faint, opaque, "%zu against %zu", faint, opaque);
}

Test(colours, hidden_ones_can_be_kept)
{
    const fractile_image *image = disc_over(TEST_TEXT, 0);
    fractile_encode_settings settings = at_quality(90);
    const fractile_encoded *dropped = encode(image, settings);
    settings.keep_hidden = true;
    const fractile_encoded *kept = encode(image, settings);
    cr_assert_gt(test_psnr(image, decode(kept, plainly())), 35);
    cr_assert_lt(test_psnr(image, decode(dropped, plainly())), 20);
    cr_assert_gt(kept->size, 4 * dropped->size);
}
