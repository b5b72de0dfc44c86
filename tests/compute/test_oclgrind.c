/* Runs under Oclgrind, which logs data races, stray accesses and misuse of the API. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "backends.h"
#include "shim.h"
#include "trials.h"

static void run_simulated(void (*work)(fractile_context *))
{
    char path[] = KERNEL_CACHE "-log-XXXXXX", log[2048] = "";
    const int file = mkstemp(path);
    cr_assert(file >= 0 && setenv("OCLGRIND_LOG", path, 1) == 0);
    fractile_context *context =
        create_context((backend){FRACTILE_DEVICE_OPENCL, .threads = 1}, NULL);
    ASSERT_OK(context, fractile_context_prepare(context));
    cr_assert_not_null(strstr(fractile_backend_name(context), "Oclgrind"));
    work(context);
    fractile_context_destroy(context);
    cr_expect_eq(read(file, log, sizeof log - 1), 0, "%s", log);
    close(file);
    remove(path);
}

static void all_kernels(fractile_context *context)
{
    fractile_encode_settings settings;
    fractile_encode_defaults(&settings);
    settings.measure = false;
    check_search_and_orbit(context, 130, 66);
    check_codec(context, test_photo_crop("chelsea", 3, 150, 100, 24, 16), &settings);
}

static void stage_by_stage(fractile_context *context)
{
    cr_expect_gt(compare_stages(context, test_photo_crop("camera", 1, 200, 100, 24, 16), 5, 8), 0);
}

Test(oclgrind, stages_for_a_cpu)
{
    shim.cpu_vector = 16;
    run_simulated(stage_by_stage);
}

Test(oclgrind, shaped_for_a_gpu)
{
    run_simulated(all_kernels);
}

static void copies_and_residuals(fractile_context *context)
{
    fractile_encode_settings settings;
    fractile_encode_defaults(&settings);
    settings.measure = false;
    settings.residual = true;
    settings.effort = 1;
    check_codec(context, test_image(TEST_TEXT, 48, 32, 2, 8, 1), &settings);
}

Test(oclgrind, with_copies_and_residuals)
{
    run_simulated(copies_and_residuals);
}

Test(oclgrind, shaped_for_a_small_gpu)
{
    shim.max_group = 12;
    shim.local_bytes = 16 << 10;
    run_simulated(all_kernels);
}

Test(oclgrind, shaped_for_a_cpu)
{
    shim.cpu_vector = 16;
    run_simulated(all_kernels);
}

/* Several tiles for each work-group, and several sheets. */
static void large_work(fractile_context *context)
{
    enum { WIDTH = 520, HEIGHT = 128 };
    const search_trial trials[] = {
        {.log_side = 1, .step = 8, .probes = 5, .columns = WIDTH, .rows = HEIGHT, .floors = true},
        {.log_side = 4, .step = 8, .probes = 2, .columns = 60, .rows = 5},
    };
    fr_plane plane = photo_plane(WIDTH, HEIGHT);
    ASSERT_OK(context, fr_set_search_plane(context, &plane));
    for (size_t i = 0; i < FR_COUNT_OF(trials); i++)
        check_search(context, &plane, trials[i], 1);
    fr_plane_free(&plane);
}

Test(oclgrind, with_planes_in_several_buffers)
{
    shim.max_allocation = 128 << 10;
    run_simulated(large_work);
}
