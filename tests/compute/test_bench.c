#include <fractile/bench.h>
#include <math.h>

#include "backends.h"

static fractile_bench_result quick_bench(fractile_context *context, const fractile_image *image,
                                         bool search_only)
{
    fractile_bench_settings settings;
    fractile_bench_defaults(&settings);
    settings.image = image;
    settings.seconds = 0;
    settings.search_only = search_only;
    settings.with_set = true;
    fractile_bench_result result;
    ASSERT_OK(context, fractile_bench(context, &settings, &result));
    return result;
}

static void bench_agrees_with_the_reference(fractile_context *context)
{
    fractile_context *scalar = test_context_on(FRACTILE_DEVICE_CPU, FRACTILE_SIMD_SCALAR, 1);
    fractile_image image = test_photo_crop("coffee", 3, 200, 100, 64, 48);
    const fractile_bench_result own = quick_bench(context, &image, false);
    const fractile_bench_result reference = quick_bench(scalar, &image, false);
    const bool on_device = fractile_backend_name(context)[0] == 'o';
    const fractile_timing pairs[][2] = {{own.search, reference.search},
                                        {own.encode, reference.encode},
                                        {own.iteration, reference.iteration}};
    for (int i = 0; i < 3; i++) {
        const fractile_timing *timing = &pairs[i][0];
        cr_expect_eq(timing->digest, pairs[i][1].digest);
        cr_expect(timing->seconds > 0 && timing->spread >= 0 && timing->runs >= 3);
        cr_expect_eq(timing->kernel_seconds > 0, on_device);
    }
    cr_expect_eq(own.encode.transfer_seconds > 0, on_device);
    cr_expect(own.pictures_a_second > 0 && own.host_seconds > 0);
    for (int stage = 0; stage < FRACTILE_STAGE_COUNT; stage++)
        cr_expect_eq(own.stage_seconds[stage] > 0, on_device || stage != FRACTILE_STAGE_TRANSFER);
    cr_expect_eq(own.comparisons, 16 * 25 * 17 * 8, "ranges times domains times isometries");
    cr_expect(own.host_share > 0 && own.host_share < 1);
    cr_expect_eq(own.startup_seconds > 0, on_device);
    fractile_image_free(&image);
    fractile_context_destroy(scalar);
}
TEST_EVERY_BACKEND(bench_agrees_with_the_reference)

Test(bench, digests_follow_the_output)
{
    fractile_context *context = test_context();
    fractile_bench_result results[2];
    for (int i = 0; i < 2; i++) {
        fractile_image image = test_image(TEST_NOISE, 7, 5, 2, 16, (uint64_t)i);
        results[i] = quick_bench(context, &image, false);
        fractile_image_free(&image);
    }
    cr_expect_neq(results[0].search.digest, results[1].search.digest);
    cr_expect_neq(results[0].encode.digest, results[1].encode.digest);
    cr_expect_neq(results[0].iteration.digest, results[1].iteration.digest);
    fractile_context_destroy(context);
}

Test(bench, needs_no_picture_and_can_stop_after_the_search)
{
    fractile_context *context = test_context();
    const fractile_bench_result result = quick_bench(context, NULL, true);
    cr_expect_eq(result.comparisons, 16 * 62001 * 8);
    cr_expect_eq(result.encode.runs + result.iteration.runs, 0);
    fractile_context_destroy(context);
}

Test(bench, refuses_bad_settings)
{
    fractile_context *context = test_context();
    fractile_bench_result result;
    fractile_bench_settings settings = {.seconds = NAN};
    cr_expect_eq(fractile_bench(context, &settings, &result), FRACTILE_ERROR_ARGUMENT);
    settings = (fractile_bench_settings){.image = &(fractile_image){0}};
    cr_expect_eq(fractile_bench(context, &settings, &result), FRACTILE_ERROR_ARGUMENT);
    fractile_context_destroy(context);
}
