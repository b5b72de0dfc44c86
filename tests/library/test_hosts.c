/* The library in other programs: those that fork, and those written for a later version. */
#include <fractile/analysis.h>
#include <fractile/bench.h>
#include <fractile/fit.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "library/fixture.h"

TestSuite(hosts, .init = set_up, .fini = tear_down);

/* Returns the exit status of a child that decodes, if there is something to compare with, and then
 * destroys the context. The alarm ends one that hangs. */
static int run_child(fractile_context *threaded, const fractile_image *expected)
{
    enum { PATIENCE_SECONDS = 120 };
    const pid_t child = fork();
    cr_assert_geq(child, 0);
    if (child == 0) {
        alarm(PATIENCE_SECONDS);
        fractile_image image;
        const bool right = !expected || (fractile_decode(threaded, file->data, file->size, NULL,
                                                         &image) == FRACTILE_OK &&
                                         test_images_equal(&image, expected));
        fractile_context_destroy(threaded);
        _exit(right ? EXIT_SUCCESS : EXIT_FAILURE);
    }
    int status;
    cr_assert_eq(waitpid(child, &status, 0), child);
    return status;
}

Test(hosts, a_forked_child_can_use_and_destroy_a_context)
{
    const fractile_encode_settings settings = quick_encoding(FRACTILE_MODEL_BLOCKS);
    encode_with(test_photo("chelsea", 3), &settings);
    fractile_context *threaded = test_context_on(FRACTILE_DEVICE_CPU, FRACTILE_SIMD_AUTO, 3);
    for (int i = 0; i < 4; i++) {
        fractile_image image;
        ASSERT_OK(threaded, fractile_decode(threaded, file->data, file->size, NULL, &image));
        cr_expect_eq(run_child(threaded, i % 2 ? &image : NULL), 0);
        fractile_image_free(&image);
    }
    fractile_context_destroy(threaded);
}

/* Makes default settings whose last reserved field is in use. */
#define LATER_SETTINGS(kind)                                                                       \
    fractile_##kind##_settings kind;                                                               \
    fractile_##kind##_defaults(&(kind));                                                           \
    (kind).reserved[sizeof(kind).reserved / sizeof(uint64_t) - 1] = 1

static void expect_refused(fractile_status status)
{
    cr_expect_eq(status, FRACTILE_ERROR_ARGUMENT);
    cr_expect_not_null(strstr(fractile_detail(context), "reserved"), "%s",
                       fractile_detail(context));
}

Test(hosts, the_codec_refuses_a_later_versions_options)
{
    fractile_context_settings settings;
    fractile_context_defaults(&settings);
    settings.reserved[0] = 1;
    fractile_context *refused;
    cr_expect_eq(fractile_context_create(&settings, &refused), FRACTILE_ERROR_ARGUMENT);

    LATER_SETTINGS(encode);
    fractile_image image = test_image(TEST_TEXT, 32, 32, 1, 8, 1), result;
    expect_refused(fractile_encode(context, &image, &encode, &file));
    encode_with(image, NULL);
    LATER_SETTINGS(decode);
    fractile_decoder *decoder;
    expect_refused(fractile_probe(context, file->data, file->size, &decode, &result));
    expect_refused(fractile_decode(context, file->data, file->size, &decode, &result));
    expect_refused(fractile_decoder_open(context, file->data, file->size, &decode, &decoder));
}

Test(hosts, so_do_analysis_and_timing)
{
    fractile_image image = test_image(TEST_TEXT, 32, 32, 1, 8, 1), result;
    LATER_SETTINGS(analyze);
    fractile_analysis analysis;
    expect_refused(fractile_analyze(context, &image, &analyze, &analysis));
    LATER_SETTINGS(denoise);
    expect_refused(fractile_denoise(context, &image, &denoise, &result, NULL));
    LATER_SETTINGS(bench);
    fractile_bench_result timings;
    expect_refused(fractile_bench(context, &bench, &timings));
    fractile_image_free(&image);
}

Test(hosts, so_do_drawing_and_fitting)
{
    const fractile_ifs_map map = {.probability = 1};
    fractile_ifs system = {.name = "", .dimensions = 2, .maps = &map, .map_count = 1};
    fractile_image image = test_image(TEST_TEXT, 32, 32, 1, 8, 1), result;
    LATER_SETTINGS(render);
    expect_refused(fractile_render(context, &system, &render, &result));
    system.reserved[0] = 1;
    expect_refused(fractile_render(context, &system, NULL, &result));
    LATER_SETTINGS(shape_fit);
    fractile_shape_fit *shape;
    expect_refused(fractile_fit_shape(context, &image, &shape_fit, &shape));
    LATER_SETTINGS(signal_fit);
    fractile_signal_fit *signal;
    expect_refused(fractile_fit_signal(context, &(fractile_signal){0}, &signal_fit, &signal));
    fractile_image_free(&image);
}
