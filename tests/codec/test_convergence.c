#include <math.h>

#include "codec/fixture.h"
#include "compute/compute.h"
#include "decode/iterates.h"
#include "encode/convergence.h"
#include "format/geometry.h"

TestSuite(convergence, .init = set_up, .fini = tear_down);

static void assert_converges(const fractile_image *image, fractile_encode_settings settings,
                             const char *name)
{
    const fractile_encoded *file = encode(image, settings);
    const double late = test_psnr(image, decode(file, after(100, FRACTILE_START_GREY)));
    cr_assert_geq(late, file->psnr - 0.05, "%s: %.3f dB, then %.3f", name, file->psnr, late);
    const double agreement = test_psnr(decode(file, after(100, FRACTILE_START_BLACK)),
                                       decode(file, after(100, FRACTILE_START_NOISE)));
    cr_assert_geq(agreement, 50, "%s: the starts agree to %.1f dB", name, agreement);
}

static void assert_every_coder_converges(const fractile_image *image, const char *name)
{
    fractile_encode_settings quick = at_quality(50);
    quick.effort = 1;
    const fractile_encode_settings coders[] = {at_quality(10), at_quality(90),
                                               quick,          with_residual(at_quality(70)),
                                               classic(8, 2),  classic(4, 1)};
    for (size_t i = 0; i < sizeof coders / sizeof *coders; i++)
        assert_converges(image, coders[i], name);
}

Test(convergence, photos)
{
    assert_every_coder_converges(keep(test_photo_crop("camera", 1, 180, 60, 128, 128)), "camera");
    assert_every_coder_converges(keep(test_photo_crop("coffee", 3, 300, 200, 120, 90)), "coffee");
}

Test(convergence, patterns)
{
    for (test_pattern pattern = 0; pattern < TEST_PATTERN_COUNT; pattern++)
        for (uint64_t seed = 0; seed < 14; seed += 5)
            assert_every_coder_converges(
                keep(test_image(pattern, 80, 64, seed % 2 ? 3 : 1, 8, seed)),
                test_pattern_name(pattern));
}

/* Its error falls, rises again and only then settles. */
Test(convergence, a_checkerboard_of_fives)
{
    assert_converges(keep(test_image(TEST_CHECKERBOARD, 256, 256, 1, 8, 4)), at_quality(10),
                     "fives");
}

static double distance_between_starts(const fr_code *code, const fr_picture *start)
{
    fr_iterates first, second;
    ASSERT_OK(codec, fr_iterates_open(codec, code, 0, NULL, &first));
    ASSERT_OK(codec, fr_iterates_open(codec, code, 0, start, &second));
    ASSERT_OK(codec, fr_iterates_advance(&first, 100));
    ASSERT_OK(codec, fr_iterates_advance(&second, 100));
    const double mean_square =
        (double)fr_picture_distance(&first.picture, &second.picture) / (32 * 32);
    fr_iterates_close(&first);
    fr_iterates_close(&second);
    return sqrt(mean_square) / FR_LEVEL;
}

/* Columns of 2x2 blocks rise and fall in turn, each from a domain that straddles them so as to
 * see the same pattern. At a scale above 1, any trace of it grows for ever. */
Test(convergence, a_code_that_diverges_is_repaired)
{
    ASSERT_OK(codec, fractile_context_prepare(codec));
    fr_code code =
        fr_code_init((fr_rules){.classic_log = 1, .far_step = 1, .far_window_log = FR_WHOLE_WINDOW},
                     32, 32, 1, false);
    cr_assert(fr_reserve_leaves(&code.planes[0], 256));
    for (int i = 0; i < 256; i++) {
        fr_leaf leaf = fr_flat_leaf((fr_block){i % 16 * 2, i / 16 * 2, 1, 1}, FR_SAMPLE_MIDDLE);
        leaf.kind = FR_LEAF_FAR;
        leaf.domain_x = i % 2 ? 1 : 3;
        leaf.scale = 124;
        code.planes[0].leaves[code.planes[0].leaf_count++] = leaf;
    }
    fr_picture trace, attractor;
    ASSERT_OK(codec, fr_picture_create(codec, 32, 32, 1, false, &trace));
    for (int i = 0; i < 32 * 32; i++)
        fr_row(trace.planes, i / 32)[i % 32] = (int16_t)((i + 1) & 2 ? 2100 : 2000);
    cr_assert_gt(distance_between_starts(&code, &trace), 10);
    int late;
    ASSERT_OK(codec, fr_make_convergent(codec, &code, &trace, &attractor, &late));
    cr_assert_lt(distance_between_starts(&code, &trace), 0.8, "that is 50 dB");
    fr_picture_free(&attractor);
    fr_picture_free(&trace);
    fr_code_free(&code);
}

Test(convergence, skipping_cycles_changes_nothing)
{
    const fractile_encoded *file =
        encode(keep(test_photo_crop("coffee", 3, 300, 200, 64, 48)), at_quality(60));
    const fractile_decode_settings settings = after(0, FRACTILE_START_NOISE);
    fractile_decoder *decoder;
    ASSERT_OK(codec, fractile_decoder_open(codec, file->data, file->size, &settings, &decoder));
    for (int done = 0; done < 205; done++) {
        if (done < 4 || done >= 200) {
            fractile_image stepped;
            ASSERT_OK(codec, fractile_decoder_image(decoder, &stepped));
            cr_assert(
                test_images_equal(keep(stepped), decode(file, after(done, FRACTILE_START_NOISE))),
                "at %d", done);
        }
        double change;
        ASSERT_OK(codec, fractile_decoder_step(decoder, 1, &change));
        cr_assert(done == 0 ? change > 20 : done < 50 || change < 0.05);
    }
    fractile_decoder_close(decoder);
    cr_assert_gt(test_psnr(decode(file, after(FRACTILE_MAX_ITERATIONS, FRACTILE_START_NOISE)),
                           decode(file, after(200, FRACTILE_START_NOISE))),
                 60);
}

Test(convergence, any_picture_turns_into_the_coded_one)
{
    const fractile_image *image = keep(test_photo_crop("coffee", 3, 300, 200, 120, 90));
    const fractile_encoded *file = encode(image, at_quality(60));
    fractile_decode_settings settings = after(0, FRACTILE_START_IMAGE);
    settings.start_image = keep(test_photo_crop("chelsea", 3, 100, 50, 120, 90));
    cr_assert(test_images_equal(decode(file, settings), settings.start_image));
    settings.start_image = keep(test_photo_crop("camera", 1, 100, 50, 77, 200));
    double last = 0;
    for (settings.iterations = 0; settings.iterations <= 3; settings.iterations++) {
        const double psnr = test_psnr(image, decode(file, settings));
        cr_assert_gt(psnr, last);
        last = psnr;
    }
    settings.iterations = 30;
    cr_assert_float_eq(test_psnr(image, decode(file, settings)), file->psnr, 0.05);
}
