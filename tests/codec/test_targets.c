#include <string.h>

#include "codec/fixture.h"

TestSuite(targets, .init = set_up, .fini = tear_down);

static void assert_met(const fractile_encoded *file, double bytes)
{
    cr_assert((double)file->size <= bytes && (double)file->size >= 0.98 * bytes, "%zu for %.0f",
              file->size, bytes);
    cr_assert_not(file->below_target);
}

Test(targets, sizes_are_met_within_two_percent)
{
    const fractile_image *image = keep(test_photo_crop("coffee", 3, 150, 50, 303, 179));
    static const double rates[] = {0.05, 0.125, 0.5, 2.5};
    for (int i = 0; i < 4; i++) {
        fractile_encode_settings settings = aiming_at(FRACTILE_TARGET_BPP, rates[i]);
        assert_met(encode(image, settings), rates[i] * 303 * 179 / 8);
        assert_met(encode(image, with_residual(settings)), rates[i] * 303 * 179 / 8);
        settings.effort = 1;
        assert_met(encode(image, settings), rates[i] * 303 * 179 / 8);
    }
}

Test(targets, text_meets_its_size_too)
{
    const fractile_image *image = keep(test_image(TEST_TEXT, 200, 120, 3, 8, 1));
    for (int bytes = 500; bytes <= 2000; bytes *= 2)
        assert_met(encode(image, aiming_at(FRACTILE_TARGET_BYTES, bytes)), bytes);
    /* With copies, its finest code is smaller than this. */
    fractile_encode_settings settings = aiming_at(FRACTILE_TARGET_BYTES, 8000);
    settings.no_maps = true;
    assert_met(encode(image, settings), 8000);
}

Test(targets, alpha_and_metadata_count)
{
    static const uint8_t profile[700];
    const fractile_metadata metadata = {"iCCP", profile, sizeof profile};
    fractile_encode_settings settings = aiming_at(FRACTILE_TARGET_BYTES, 2000);
    settings.metadata = &metadata;
    settings.metadata_count = 1;
    assert_met(encode(keep(test_photo_crop("chelsea", 4, 100, 50, 160, 120)), settings), 2000);
}

Test(targets, a_psnr_is_reached_and_not_much_passed)
{
    const fractile_image *image = keep(test_photo_crop("chelsea", 3, 100, 50, 160, 120));
    for (int wanted = 25; wanted <= 45; wanted += 10) {
        const double psnr = test_psnr(
            image, decode(encode(image, aiming_at(FRACTILE_TARGET_PSNR, wanted)), plainly()));
        cr_assert(psnr >= wanted && psnr < wanted + 0.2, "%.3f for %d", psnr, wanted);
    }
}

static double score_when_asked_for(const fractile_image *image, fractile_encode_settings settings)
{
    const fractile_encoded *file = encode(image, settings);
    const double score = difference_of(image, file).ssimulacra2;
    cr_assert_float_eq(file->ssimulacra2, score, 1e-9);
    return score;
}

Test(targets, a_score_is_reached_and_not_much_passed)
{
    const fractile_image *images[] = {keep(test_photo_crop("chelsea", 3, 100, 50, 160, 120)),
                                      keep(test_photo_crop("camera", 1, 160, 60, 160, 120))};
    for (int i = 0; i < 2; i++) {
        for (int wanted = 30; wanted <= 90; wanted += 20) {
            fractile_encode_settings settings = aiming_at(FRACTILE_TARGET_SCORE, wanted);
            settings.residual = wanted == 90;
            const double score = score_when_asked_for(images[i], settings);
            cr_assert(score >= wanted && score < wanted + 1.5, "%d: %.3f for %d", i, score, wanted);
        }
    }
}

/* A few inks make its score jump with the step, past any narrow goal. */
Test(targets, text_reaches_its_score_too)
{
    const fractile_image *image = keep(test_image(TEST_TEXT, 96, 60, 3, 8, 1));
    for (int wanted = 50; wanted <= 90; wanted += 20)
        cr_assert_geq(score_when_asked_for(image, aiming_at(FRACTILE_TARGET_SCORE, wanted)),
                      wanted);
}

Test(targets, a_psnr_beyond_subsampled_chroma_gets_full_chroma)
{
    const fractile_encoded *file =
        encode(keep(test_image(TEST_NOISE, 40, 40, 3, 8, 1)), aiming_at(FRACTILE_TARGET_PSNR, 30));
    cr_assert_geq(file->psnr, 30);
    cr_assert_eq(inspect(file)->chroma, FRACTILE_CHROMA_444);
}

static void assert_out_of_reach(fractile_encode_settings settings, const char *words)
{
    fractile_encoded *file;
    cr_assert_eq(
        fractile_encode(codec, keep(test_image(TEST_NOISE, 64, 64, 3, 8, 1)), &settings, &file),
        FRACTILE_ERROR_TARGET);
    cr_assert_null(file);
    cr_assert(strstr(fractile_detail(codec), words), "%s", fractile_detail(codec));
}

Test(targets, what_cannot_be_reached_is_said)
{
    assert_out_of_reach(aiming_at(FRACTILE_TARGET_BYTES, 12), "the smallest file");
    assert_out_of_reach(aiming_at(FRACTILE_TARGET_BPP, 1e-9), "the smallest file");
    assert_out_of_reach(aiming_at(FRACTILE_TARGET_PSNR, 90), "residual");
    assert_out_of_reach(aiming_at(FRACTILE_TARGET_SCORE, 100), "score");
    const fractile_encoded *file = encode(keep(test_image(TEST_FLAT, 64, 64, 3, 8, 1)),
                                          aiming_at(FRACTILE_TARGET_BYTES, 1e12));
    cr_assert(file->below_target && file->psnr > 45);
}
