#include <stdlib.h>
#include <string.h>

#include "api/reserved.h"
#include "compute/compute.h"
#include "core/arithmetic.h"

const char *fractile_version(void)
{
    return FRACTILE_VERSION;
}

const char *fractile_status_name(fractile_status status)
{
    static const char *const names[] = {
        [FRACTILE_OK] = "ok",
        [FRACTILE_ERROR_ARGUMENT] = "invalid argument",
        [FRACTILE_ERROR_MEMORY] = "out of memory",
        [FRACTILE_ERROR_LIMIT] = "over the limit",
        [FRACTILE_ERROR_DAMAGED] = "damaged data",
        [FRACTILE_ERROR_UNSUPPORTED] = "unsupported data",
        [FRACTILE_ERROR_DEVICE] = "device failure",
        [FRACTILE_ERROR_TARGET] = "target out of reach",
        [FRACTILE_CANCELLED] = "cancelled",
    };
    return (size_t)status < FR_COUNT_OF(names) ? names[status] : "unknown status";
}

void fractile_context_defaults(fractile_context_settings *settings)
{
    *settings = (fractile_context_settings){
        .device_index = -1,
        .max_pixels = FRACTILE_DEFAULT_MAX_PIXELS,
    };
}

static bool settings_are_valid(const fractile_context_settings *settings)
{
#if UINTPTR_MAX < UINT64_MAX
    if (settings->reserved_half != 0)
        return false;
#endif
    return FR_IS_ZERO(settings->reserved) && (unsigned)settings->device <= FRACTILE_DEVICE_OPENCL &&
           settings->device_index >= -1 && (unsigned)settings->simd <= FRACTILE_SIMD_NEON &&
           settings->threads >= 0 && settings->threads <= FRACTILE_MAX_THREADS &&
           settings->max_pixels > 0;
}

fractile_status fractile_context_create(const fractile_context_settings *settings,
                                        fractile_context **context)
{
    *context = NULL;
    if (settings && !settings_are_valid(settings))
        return FRACTILE_ERROR_ARGUMENT;
    fractile_context *made = calloc(1, sizeof *made);
    if (!made)
        return FRACTILE_ERROR_MEMORY;
    if (settings)
        made->settings = *settings;
    else
        fractile_context_defaults(&made->settings);
    if (made->settings.threads == 0)
        made->settings.threads = fr_clamp(fr_processor_count(), 1, FRACTILE_MAX_THREADS);

    const char *cache_path = made->settings.cache_path;
    made->settings.cache_path = cache_path ? strdup(cache_path) : NULL;
    made->threads = fr_threads_create(made->settings.threads);
    made->compute = fr_compute_create(made, made->settings.partner);
    made->settings.partner = NULL;
    if (!made->threads || !made->compute || (cache_path && !made->settings.cache_path)) {
        fractile_context_destroy(made);
        return FRACTILE_ERROR_MEMORY;
    }
    *context = made;
    return FRACTILE_OK;
}

fractile_status fractile_context_prepare(fractile_context *context)
{
    return fr_compute_prepare(context);
}

void fractile_context_destroy(fractile_context *context)
{
    if (!context)
        return;
    fr_compute_destroy(context);
    fr_threads_destroy(context->threads);
    free((char *)context->settings.cache_path);
    free(context);
}

const char *fractile_detail(const fractile_context *context)
{
    return context->detail;
}

const char *fractile_backend_name(fractile_context *context)
{
    return fr_compute_name(context);
}
