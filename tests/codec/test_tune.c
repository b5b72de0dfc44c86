#include <math.h>

#include "codec/fixture.h"

TestSuite(tune, .init = set_up, .fini = tear_down);

static void assert_auto_is(fractile_tune tune, const fractile_image *image,
                           fractile_encode_settings settings)
{
    const fractile_encoded *file = encode(image, settings);
    cr_assert_eq(file->tune, tune);
    cr_assert(files_equal(file, encode(image, tuned(tune, settings))));
}

Test(tune, auto_is_perceptual_except_for_measurements)
{
    const fractile_image *photo = keep(test_photo_crop("coffee", 3, 300, 200, 48, 40));
    assert_auto_is(FRACTILE_TUNE_PERCEPTUAL, photo, at_quality(60));
    assert_auto_is(FRACTILE_TUNE_PERCEPTUAL, photo, aiming_at(FRACTILE_TARGET_BPP, 2));
    assert_auto_is(FRACTILE_TUNE_PERCEPTUAL, photo, aiming_at(FRACTILE_TARGET_SCORE, 60));
    assert_auto_is(FRACTILE_TUNE_PSNR, photo, aiming_at(FRACTILE_TARGET_PSNR, 30));
    fractile_encode_settings projected = at_quality(30);
    projected.model = FRACTILE_MODEL_PROJECTED;
    projected.effort = 1;
    assert_auto_is(FRACTILE_TUNE_PSNR, photo, projected);
    assert_auto_is(FRACTILE_TUNE_PSNR, keep(test_image(TEST_NOISE, 24, 24, 1, 16, 0)),
                   at_quality(60));
    assert_auto_is(FRACTILE_TUNE_PERCEPTUAL, keep(test_image(TEST_NOISE, 24, 24, 3, 16, 0)),
                   at_quality(60));
}

Test(tune, each_wins_by_its_own_measure_at_equal_size)
{
    const fractile_image *image = keep(test_photo_crop("coffee", 3, 150, 50, 320, 256));
    for (int residual = 0; residual < 2; residual++) {
        fractile_encode_settings settings = aiming_at(FRACTILE_TARGET_BPP, 0.8);
        settings.residual = residual;
        const fractile_difference seen =
            difference_of(image, encode(image, tuned(FRACTILE_TUNE_PERCEPTUAL, settings)));
        const fractile_difference plain =
            difference_of(image, encode(image, tuned(FRACTILE_TUNE_PSNR, settings)));
        cr_assert_gt(seen.ssimulacra2, plain.ssimulacra2 + 2, "%.2f against %.2f", seen.ssimulacra2,
                     plain.ssimulacra2);
        cr_assert_gt(plain.psnr, seen.psnr + 0.2, "%.2f against %.2f", plain.psnr, seen.psnr);
    }
}

Test(tune, what_counts_all_errors_alike_refuses_the_perceptual_tune)
{
    fractile_encode_settings wrong[] = {tuned(FRACTILE_TUNE_PERCEPTUAL, at_quality(60)),
                                        tuned(FRACTILE_TUNE_PERCEPTUAL, classic(8, 16)),
                                        tuned((fractile_tune)3, at_quality(60))};
    wrong[0].model = FRACTILE_MODEL_PROJECTED;
    const fractile_image *image = keep(test_image(TEST_GRADIENT, 16, 16, 3, 8, 0));
    for (size_t i = 0; i < sizeof wrong / sizeof *wrong; i++) {
        fractile_encoded *file;
        cr_assert_eq(fractile_encode(codec, image, &wrong[i], &file), FRACTILE_ERROR_ARGUMENT);
    }
}

Test(tune, the_score_is_measured_only_when_asked_for)
{
    const fractile_image *image = keep(test_photo_crop("chelsea", 3, 100, 50, 96, 80));
    fractile_encode_settings settings = at_quality(60);
    cr_assert(isnan(encode(image, settings)->ssimulacra2));
    settings.measure_score = true;
    const fractile_encoded *file = encode(image, settings);
    cr_assert_float_eq(file->ssimulacra2, difference_of(image, file).ssimulacra2, 1e-9);
}
