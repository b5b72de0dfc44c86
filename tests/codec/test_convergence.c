#include <math.h>

#include "codec/fixture.h"
#include "encode/block_encoder.h"
#include "encode/convergence.h"

TestSuite(convergence, .init = set_up, .fini = tear_down);

static void assert_converges(const fractile_image *image, fractile_encode_settings settings,
                             const char *name)
{
    const fractile_encoded *file = encode(image, settings);
    const double late = test_psnr(image, decode(file, after(100, FRACTILE_START_GREY)));
    /* Above 55 dB, the error is the rounding to 8 bits, which a cycle of iterates keeps stirring.
     */
    const double allowed = file->psnr > 55 ? 0.2 : 0.05;
    cr_assert_geq(late, file->psnr - allowed, "%s: %.3f dB, then %.3f", name, file->psnr, late);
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

/* In levels, after 100 iterations from grey and from the encoder's own picture. */
static double distance_between_starts(fr_block_encoder *encoder)
{
    fr_workspace *space = encoder->space;
    ASSERT_OK(codec, fr_use_code(space, &encoder->code, 0, &encoder->operator));
    fr_start_orbit(space, FR_ITERATE, true);
    fr_copy_picture(space, FR_TARGET, FR_RIVAL);
    fr_start_orbit(space, FR_RIVAL, false);
    for (int i = 0; i < 100; i++) {
        fr_apply(space, FR_ITERATE);
        fr_apply(space, FR_RIVAL);
    }
    uint64_t distance;
    fr_measure(space, FR_ITERATE, FR_RIVAL, &distance);
    ASSERT_OK(codec, fr_wait(space));
    return sqrt((double)distance / (double)space->layout.samples) / FR_LEVEL;
}

/* The textbook coder, for its 2x2 blocks, on a faint trace of columns that rise and fall. */
static fr_block_encoder *open_on_columns(fr_picture *trace)
{
    ASSERT_OK(codec, fractile_context_prepare(codec));
    ASSERT_OK(codec, fr_picture_create(codec, 32, 32, 1, false, trace));
    for (int i = 0; i < 32 * 32; i++)
        fr_row(trace->planes, i / 32)[i % 32] = (int16_t)((i + 1) & 2 ? 2100 : 2000);
    fractile_encode_settings settings = classic(2, 1);
    settings.tune = FRACTILE_TUNE_PSNR;
    const fr_encode_request request = {.picture = trace, .settings = &settings};
    fr_model_encoder *encoder;
    ASSERT_OK(codec, fr_block_encoder_open(codec, &request, &encoder));
    fr_bytes payload = {0};
    ASSERT_OK(codec, encoder->trial(encoder, FR_MIN_STEP, &payload));
    fr_bytes_free(&payload);
    return (fr_block_encoder *)encoder;
}

static void assert_is_repaired(fr_leaf (*diverging)(fr_leaf flat))
{
    fr_picture trace;
    fr_block_encoder *encoder = open_on_columns(&trace);
    const fr_leaf_list *list = &encoder->code.planes[0].list;
    cr_assert_eq(list->count, 256);
    for (fr_leaf *leaf = list->leaves; leaf < list->leaves + list->count; leaf++)
        *leaf = diverging(fr_flat_leaf(fr_leaf_block(leaf), FR_SAMPLE_MIDDLE));
    cr_assert_gt(distance_between_starts(encoder), 2);
    fr_code_errors errors;
    ASSERT_OK(codec, fr_make_convergent(encoder, &errors));
    cr_assert_lt(distance_between_starts(encoder), 0.8, "that is 50 dB");
    encoder->base.close(&encoder->base);
    fr_picture_free(&trace);
}

/* The domain straddles the columns so as to see the same pattern. At a scale above 1, any trace of
 * it grows for ever. */
static fr_leaf amplifying(fr_leaf leaf)
{
    leaf.kind = FR_LEAF_FAR;
    leaf.domain_x = leaf.x / 2 % 2 ? 1 : 3;
    leaf.scale = 124;
    return leaf;
}

Test(convergence, a_code_that_diverges_is_repaired)
{
    assert_is_repaired(amplifying);
}

/* Such a leaf keeps whatever it starts with. */
static fr_leaf copying_itself(fr_leaf leaf)
{
    leaf.kind = FR_LEAF_COPY;
    leaf.domain_x = leaf.x;
    leaf.domain_y = leaf.y;
    leaf.scale = FR_SCALE_ONE;
    return leaf;
}

Test(convergence, a_cycle_of_copies_is_repaired)
{
    assert_is_repaired(copying_itself);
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
