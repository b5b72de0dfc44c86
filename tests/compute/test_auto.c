/* FRACTILE_DEVICE_AUTO: when it takes a GPU, and how it carries on without one. */
#include "backends.h"
#include "compute/opencl/devices.h"
#include "compute/opencl/speeds.h"
#include "shim.h"
#include "trials.h"

TestSuite(automatic, .init = require_opencl);

static const fr_speeds fast = {5e-7, .device = 1e-8, .host_beside_device = 5e-8, .startup = 0.2};
static const fr_speeds slow = {5e-7, .device = 4e-7, .host_beside_device = 5e-8, .startup = 0.2};

static const fr_job a_large_photo = {.work = 18e6, .pictures = 1, .threads = 2};

Test(automatic, the_choice_follows_the_speeds_and_the_whole_job)
{
    fr_job job = a_large_photo;
    for (job.threads = 2; job.threads <= 16; job.threads++) {
        cr_expect(fr_is_faster_on_device(&(fr_speeds){0}, job), "an unknown GPU gets a try");
        cr_expect(fr_is_faster_on_device(&fast, job));
        cr_expect_not(fr_is_faster_on_device(&slow, job));
    }
    job = (fr_job){.work = 600000, .pictures = 1, .threads = 8};
    cr_expect_not(fr_is_long_job(job) || fr_is_faster_on_device(&fast, job));
    job.pictures = 100;
    cr_expect(fr_is_long_job(job) && fr_is_faster_on_device(&fast, job));
}

static const fr_encode_timing on_a_slow_gpu = {
    .work = 18e6, .host_seconds = 0.5, .device_seconds = 9, .startup_seconds = 0.2};

Test(automatic, a_gpu_is_kept_only_if_it_beats_the_measured_cpu)
{
    const fr_encode_timing on_a_gpu = {.work = 18e6, .host_seconds = 0.5, .device_seconds = 2};
    for (int is_fast_cpu = 0; is_fast_cpu < 2; is_fast_cpu++) {
        fr_speeds speeds = {0};
        fr_update_speeds(&speeds, on_a_gpu, 2);
        cr_expect_not(fr_is_faster_on_device(&speeds, a_large_photo), "the CPU gets a try");
        fr_update_speeds(&speeds,
                         (fr_encode_timing){.work = 18e6, .host_seconds = is_fast_cpu ? 2 : 4}, 2);
        cr_expect_neq(fr_is_faster_on_device(&speeds, a_large_photo), is_fast_cpu);
    }
}

Test(automatic, a_gpu_without_a_clock_is_timed_by_the_wait_for_it)
{
    const fr_encode_timing timing = {.work = 18e6, .host_seconds = 0.5, .driver_seconds = 9};
    fr_speeds speeds = {0};
    fr_update_speeds(&speeds, timing, 2);
    cr_expect(speeds.device > 0 && speeds.cpu_alone == 0, "it passed for an encode on the CPU");
    speeds.cpu_alone = slow.cpu_alone;
    cr_expect_not(fr_is_faster_on_device(&speeds, a_large_photo));
}

/* Its job is so long that it repays a GPU, unless that is known to be slow. */
static fractile_context *context_for_a_long_job(const char *cache_path)
{
    fractile_context *context =
        create_context((backend){FRACTILE_DEVICE_AUTO, .threads = 1}, cache_path);
    context->settings.pictures = 1000000000;
    return context;
}

/* Takes the context. */
static void expect_encode_on(fractile_context *context, const char *name, int warnings)
{
    fractile_image image = test_photo_crop("coffee", 3, 200, 60, 40, 24);
    fractile_context *cpu = test_context();
    fractile_encoded *encoded, *expected;
    warning_count = 0;
    ASSERT_OK(context, fractile_encode(context, &image, NULL, &encoded));
    ASSERT_OK(cpu, fractile_encode(cpu, &image, NULL, &expected));
    cr_assert(encoded->size == expected->size &&
              !memcmp(encoded->data, expected->data, expected->size));
    const bool was_lost = shim.lost_at && shim.steps >= shim.lost_at;
    cr_assert(!strncmp(fractile_backend_name(context), was_lost ? "cpu" : name, 3), "it ran on %s",
              fractile_backend_name(context));
    cr_assert_eq(warning_count, warnings + was_lost, "last: %s", last_warning);
    fractile_encoded_free(encoded);
    fractile_encoded_free(expected);
    fractile_image_free(&image);
    fractile_context_destroy(cpu);
    fractile_context_destroy(context);
}

static uint64_t key_of_the_gpu(void)
{
    fractile_context *context = create_context((backend){FRACTILE_DEVICE_GPU, .threads = 1}, NULL);
    fr_cl_device device;
    ASSERT_OK(context, fr_cl_choose_device(context, &device));
    fractile_context_destroy(context);
    return fr_cl_device_key(&device);
}

Test(automatic, speeds_are_remembered_for_each_gpu)
{
    shim = (shim_state){.gpu = true, .name = "a slow one"};
    const uint64_t key = key_of_the_gpu();
    fr_remember_speeds(KERNEL_CACHE, key, &(fr_speeds){5e-7, .device = 1e-5});
    expect_encode_on(context_for_a_long_job(KERNEL_CACHE), "cpu", 0);
    cr_expect_eq(shim.steps + shim.source_builds + shim.binary_builds, 0);
    shim.name = NULL;
    cr_expect_neq(key_of_the_gpu(), key);
    expect_encode_on(context_for_a_long_job(KERNEL_CACHE), "opencl", 0);
}

Test(automatic, a_measured_speed_outlasts_the_device)
{
    shim = (shim_state){.gpu = true, .name = "a measured one"};
    fr_remember_speeds(KERNEL_CACHE, key_of_the_gpu(), &(fr_speeds){.cpu_alone = 5e-7});
    fractile_context *context = context_for_a_long_job(KERNEL_CACHE);
    fr_encode_timing timing = on_a_slow_gpu;
    timing.device_seconds *= 2; /* slower than even one thread */
    for (int run = 0; run < 2; run++) {
        fr_device *device = fr_device_join(NULL, context);
        cr_assert_not_null(device);
        cr_expect_eq(fr_device_would_pay(context, device, timing.work), run == 0);
        fr_device_note_timing(context, device, timing);
        fr_device_leave(device, context);
    }
    fractile_context_destroy(context);
}

Test(automatic, small_pictures_give_up_a_gpu_only_among_themselves)
{
    shim = (shim_state){.gpu = true, .name = "one that is slow to answer"};
    fr_remember_speeds(KERNEL_CACHE, key_of_the_gpu(), &fast);
    fractile_context *context = context_for_a_long_job(KERNEL_CACHE);
    const fr_encode_timing tiny = {.work = 1000, .host_seconds = 0.01, .device_seconds = 0.01};
    for (int run = 0; run < 2; run++) {
        fr_device *device = fr_device_join(NULL, context);
        cr_assert_not_null(device);
        cr_expect(fr_device_would_pay(context, device, tiny.work));
        fr_device_note_timing(context, device, tiny);
        cr_expect_not(fr_device_would_pay(context, device, tiny.work));
        cr_expect(fr_device_would_pay(context, device, a_large_photo.work));
        fr_device_leave(device, context);
    }
    fractile_context_destroy(context);
}

Test(automatic, a_short_job_and_a_decode_stay_on_the_cpu)
{
    shim.gpu = true;
    fractile_context *context = create_context((backend){FRACTILE_DEVICE_AUTO, .threads = 1}, NULL);
    check_codec(context, test_photo_crop("coffee", 3, 0, 0, 64, 64), NULL);
    context->settings.pictures = 1000000000;
    check_orbit(context, (orbit_trial){32, 32, 1, .max_log = 3, .advances = 1}, 1);
    cr_expect_eq(shim.steps + shim.source_builds + shim.binary_builds, 0);
    fractile_context_destroy(context);
}

Test(automatic, without_a_usable_gpu_nothing_is_said)
{
    const shim_state machines[] = {
        {.cpu_vector = 8}, {.gpu = true, .version = "OpenCL 1.1 Old"}, {.no_platform = true}};
    for (size_t i = 0; i < FR_COUNT_OF(machines); i++) {
        shim = machines[i];
        expect_encode_on(context_for_a_long_job(KERNEL_CACHE), "cpu", 0);
    }
}

Test(automatic, survives_a_failed_build_early_or_late)
{
    const char *kernels[] = {"map_ranges", "FR_COMMON_STAGES(STAGE_KERNEL)"};
    for (size_t i = 0; i < FR_COUNT_OF(kernels); i++) {
        shim = (shim_state){.gpu = true, .broken_kernel = kernels[i], .rejects_binaries = true};
        expect_encode_on(context_for_a_long_job(KERNEL_CACHE), "cpu", 1);
        EXPECT_TEXT(last_warning, "CL_BUILD_PROGRAM_FAILURE");
        cr_expect_null(strchr(last_warning, '\n'));
    }
}

Test(automatic, survives_a_device_lost_early_or_late)
{
    int lost_at = 0;
    do {
        lost_at += 1 + lost_at / 16;
        shim = (shim_state){.gpu = true, .lost_at = lost_at};
        expect_encode_on(context_for_a_long_job(KERNEL_CACHE), "opencl", 0);
    } while (shim.steps >= lost_at);
    cr_expect_gt(lost_at, 80);
}
