/* Devices that are missing, small or failing, as shim.h makes them. */
#include <locale.h>
#include <stdlib.h>
#include <string.h>

#include "backends.h"
#include "shim.h"
#include "trials.h"

TestSuite(devices, .init = require_opencl);

static fractile_context *context_on(fractile_device device)
{
    return create_context((backend){device, FRACTILE_SIMD_AUTO, 1}, KERNEL_CACHE);
}

/* For kernels that no other test uses: PoCL would compile them once more to fill our cache. */
static fractile_context *uncached_context(void)
{
    return create_context((backend){FRACTILE_DEVICE_OPENCL, FRACTILE_SIMD_AUTO, 1}, NULL);
}

static fractile_context *uncached_gpu(void)
{
    shim.gpu = true;
    return uncached_context();
}

/* Takes the context. */
static void expect_refusal(fractile_context *context, const char *reason)
{
    cr_expect_eq(fractile_context_prepare(context), FRACTILE_ERROR_DEVICE);
    EXPECT_TEXT(fractile_detail(context), reason);
    fractile_context_destroy(context);
}

/* Takes the context. */
static void expect_right_results(fractile_context *context, const char *ends_on)
{
    ASSERT_OK(context, fractile_context_prepare(context));
    check_search_and_orbit(context, 130, 98);
    cr_expect(!strncmp(fractile_backend_name(context), ends_on, strlen(ends_on)), "it ran on %s",
              fractile_backend_name(context));
    cr_expect_eq(warning_count, 0, "last: %s", last_warning);
    fractile_context_destroy(context);
}

Test(devices, are_listed_and_named_with_their_type)
{
    shim.cpu_vector = 8;
    shim.name = "  Padded Name  ";
    fractile_context *context = uncached_context();
    fractile_device_info info;
    size_t count;
    ASSERT_OK(context, fractile_list_devices(context, &info, 1, &count));
    cr_expect_str_eq(info.name, "Padded Name");
    cr_expect_str_eq(info.type, "cpu");
    cr_expect_str_empty(info.unusable);
    cr_expect(info.platform[0] && info.driver[0] && info.compute_units && info.memory_bytes);
    expect_right_results(context, "opencl (Padded Name, a cpu)");
}

Test(devices, a_cpu_does_not_pass_for_a_gpu)
{
    shim.cpu_vector = 8;
    expect_refusal(context_on(FRACTILE_DEVICE_GPU), "it is not a GPU");
}

Test(devices, an_index_out_of_range_is_named)
{
    fractile_context_settings settings;
    fractile_context_defaults(&settings);
    settings.device = FRACTILE_DEVICE_OPENCL;
    settings.device_index = 99;
    fractile_context *context;
    cr_assert_eq(fractile_context_create(&settings, &context), FRACTILE_OK);
    expect_refusal(context, "opencl:99");
}

Test(devices, one_that_is_passed_over_says_why)
{
    shim.version = "OpenCL 1.1 Old";
    expect_refusal(context_on(FRACTILE_DEVICE_OPENCL), "older than OpenCL 1.2");
}

Test(devices, no_platform)
{
    shim.no_platform = true;
    fractile_context *context = context_on(FRACTILE_DEVICE_OPENCL);
    size_t count = 1;
    ASSERT_OK(context, fractile_list_devices(context, NULL, 0, &count));
    cr_expect_eq(count, 0);
    expect_refusal(context, "no usable OpenCL device");
}

Test(devices, an_empty_platform_before_a_good_one)
{
    shim.empty_platform_first = true;
    expect_right_results(context_on(FRACTILE_DEVICE_OPENCL), "opencl");
}

Test(devices, a_failed_build_gives_the_error_and_the_log)
{
    shim.broken_kernel = "map_ranges";
    fractile_context *context = uncached_context();
    cr_expect_eq(fractile_context_prepare(context), FRACTILE_ERROR_DEVICE);
    EXPECT_TEXT(fractile_detail(context), "CL_BUILD_PROGRAM_FAILURE");
    EXPECT_TEXT(fractile_detail(context), "not_declared_anywhere");
    fractile_context_destroy(context);
}

Test(devices, a_lost_device_that_was_asked_for_is_an_error)
{
    fractile_context *context = open_backend((backend){FRACTILE_DEVICE_OPENCL, .threads = 1});
    fr_plane plane = photo_plane(48, 48);
    ASSERT_OK(context, fr_set_search_plane(context, &plane));
    shim.lost_at = shim.steps + 6;
    const fr_probe probe = {0};
    fr_match match;
    const fr_search search = {true, 2, 4, 4, 4, &probe, 1, &match};
    cr_expect_eq(fr_run_search(context, &search), FRACTILE_ERROR_DEVICE);
    EXPECT_TEXT(fractile_detail(context), "CL_OUT_OF_RESOURCES");
    cr_expect_eq(warning_count, 0);
    fr_plane_free(&plane);
    fractile_context_destroy(context);
}

Test(devices, a_work_group_limit_of_1)
{
    shim.max_group = 1;
    expect_right_results(uncached_gpu(), "opencl");
}

Test(devices, a_work_group_limit_of_12)
{
    shim.max_group = 12;
    expect_right_results(uncached_gpu(), "opencl");
}

Test(devices, kernels_with_a_lower_limit_than_their_device)
{
    shim.max_kernel_group = 64;
    expect_right_results(uncached_gpu(), "opencl");
}

Test(devices, local_memory_of_16_kib)
{
    shim.local_bytes = 16 << 10;
    expect_right_results(uncached_context(), "opencl");
    expect_right_results(uncached_gpu(), "opencl");
}

/* The planes, the probes, the matches, and the pools each exceed the limit. */
Test(devices, an_allocation_limit_of_1_mib)
{
    enum { WIDTH = 1400, HEIGHT = 770 };
    shim.max_allocation = 1 << 20;
    fractile_context *context = open_backend((backend){FRACTILE_DEVICE_OPENCL, .threads = 1});
    fr_plane ranges = photo_plane(WIDTH, HEIGHT), small = photo_plane(64, 64);
    fr_plane domains = pattern_plane(TEST_TEXT, WIDTH, HEIGHT, 1);
    const search_trial trials[] = {
        {.log_side = 3, .step = 7, .probes = 3, .columns = WIDTH, .rows = HEIGHT},
        {.log_side = 6, .step = 32, .probes = 6, .columns = 32, .rows = 20, .floors = true},
    };
    check_searches(context, &ranges, &domains, trials, FR_COUNT_OF(trials), 1);
    const search_trial many[] = {
        {.log_side = 1, .step = 4, .probes = 50000, .columns = 3, .rows = 3, .floors = true}};
    check_searches(context, &small, &small, many, FR_COUNT_OF(many), 1);

    fr_plane_free(&ranges);
    fr_plane_free(&domains);
    fr_plane_free(&small);
    fractile_context_destroy(context);
}

Test(devices, a_picture_beyond_the_memory_is_coded_on_the_cpu)
{
    const shim_state limits[] = {{.max_allocation = 1 << 20}, {.memory_bytes = 4 << 20}};
    for (size_t i = 0; i < FR_COUNT_OF(limits); i++) {
        shim = limits[i];
        warning_count = 0;
        fractile_context *context = context_on(FRACTILE_DEVICE_OPENCL);
        check_codec(context, test_photo("coffee", 3), NULL);
        cr_expect_geq(warning_count, 1);
        EXPECT_TEXT(last_warning, "no room");
        fractile_context_destroy(context);
    }
}

Test(devices, a_failed_encode_on_a_device_that_was_asked_for_is_an_error)
{
    fractile_context *context = open_backend((backend){FRACTILE_DEVICE_OPENCL, .threads = 1});
    fractile_image image = test_image(TEST_NOISE, 16, 16, 1, 8, 1);
    fractile_encoded *encoded;
    shim.lost_at = shim.steps + 3;
    cr_expect_eq(fractile_encode(context, &image, NULL, &encoded), FRACTILE_ERROR_DEVICE);
    EXPECT_TEXT(fractile_detail(context), "CL_OUT_OF_RESOURCES");
    fractile_image_free(&image);
    fractile_context_destroy(context);
}

Test(devices, a_long_search_is_cut_into_short_launches)
{
    enum { PROBES = 4096 };
    shim.compute_units = 1;
    fractile_context *context = open_backend((backend){FRACTILE_DEVICE_OPENCL, .threads = 1});
    fr_plane plane = photo_plane(128, 128);
    static fr_probe probes[PROBES];
    static fr_match matches[PROBES];
    for (int i = 0; i < PROBES; i++)
        probes[i] = (fr_probe){.x = i % 16 * 8, .y = 64};
    ASSERT_OK(context, fr_set_search_plane(context, &plane));
    fr_search search = {true, 3, 1, 64, 64, probes, 16, matches};
    ASSERT_OK(context, fr_run_search(context, &search));
    const int short_search = shim.launches;
    search.probe_count = PROBES;
    ASSERT_OK(context, fr_run_search(context, &search));
    cr_expect_gt(shim.launches - short_search, short_search);
    cr_expect_arr_eq(matches, &matches[PROBES - 16], 16 * sizeof *matches);
    fr_plane_free(&plane);
    fractile_context_destroy(context);
}

/* The build makes this locale, and LOCPATH leads to it. */
Test(devices, a_decimal_comma_changes_nothing)
{
    if (!setlocale(LC_ALL, "de_DE.ISO-8859-1")) {
        cr_assert_null(getenv("CI"), "CI needs localedef and its sources");
        cr_skip_test("no locale with a decimal comma");
    }
    cr_assert_str_eq(localeconv()->decimal_point, ",");
    expect_right_results(uncached_context(), "opencl");
    cr_expect_null(strchr(shim.last_options, ','));
}
