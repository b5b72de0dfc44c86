#include "backends.h"

#include <stdio.h>
#include <stdlib.h>

#include "shim.h"

int warning_count;
char last_warning[512];

static void note_warning(void *user, const char *message)
{
    (void)user;
    warning_count++;
    snprintf(last_warning, sizeof last_warning, "%s", message);
}

fractile_context *create_context(backend wanted, const char *cache_path)
{
    fractile_context_settings settings;
    fractile_context_defaults(&settings);
    settings.device = wanted.device;
    settings.simd = wanted.simd;
    settings.threads = wanted.threads;
    settings.cache_path = cache_path;
    settings.warning = note_warning;
    fractile_context *context;
    cr_assert_eq(fractile_context_create(&settings, &context), FRACTILE_OK);
    return context;
}

void require_opencl(void)
{
#if HAVE_OPENCL
    fractile_context *context = test_context();
    size_t count;
    ASSERT_OK(context, fractile_list_devices(context, NULL, 0, &count));
    fractile_context_destroy(context);
    cr_assert(count > 0 || !getenv("CI"), "CI needs an OpenCL device, such as PoCL");
    if (count > 0)
        return;
#endif
    cr_skip_test("no OpenCL device");
}

fractile_context *open_backend(backend wanted)
{
    if (!fractile_simd_name(wanted.simd))
        cr_skip_test("this processor lacks the tier");
    if (wanted.device != FRACTILE_DEVICE_CPU)
        require_opencl();
#if HAVE_OPENCL
    shim.gpu |= wanted.device == FRACTILE_DEVICE_GPU;
#endif
    fractile_context *context = create_context(wanted, KERNEL_CACHE);
    ASSERT_OK(context, fractile_context_prepare(context));
    return context;
}
