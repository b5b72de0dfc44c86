#include "core/context.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <time.h>

void fr_explain(fractile_context *context, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(context->detail, sizeof context->detail, format, arguments);
    va_end(arguments);
}

void fr_warn(fractile_context *context, const char *format, ...)
{
    if (!context->settings.warning)
        return;
    char message[FR_DETAIL_SIZE];
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    context->settings.warning(context->settings.user, message);
}

fractile_status fr_progress(fractile_context *context, double done)
{
    if (context->settings.progress && !context->settings.progress(context->settings.user, done))
        return FR_FAIL(context, FRACTILE_CANCELLED, "cancelled");
    return FRACTILE_OK;
}

fractile_status fr_check_size(fractile_context *context, uint64_t width, uint64_t height)
{
    if (width == 0 || height == 0)
        return FR_FAIL(context, FRACTILE_ERROR_ARGUMENT, "the picture has no pixels");
    if (width > FRACTILE_MAX_SIDE || height > FRACTILE_MAX_SIDE)
        return FR_FAIL(context, FRACTILE_ERROR_LIMIT,
                       "%" PRIu64 "x%" PRIu64 " is over the limit of %d pixels a side", width,
                       height, FRACTILE_MAX_SIDE);
    if (width * height > context->settings.max_pixels)
        return FR_FAIL(context, FRACTILE_ERROR_LIMIT,
                       "%" PRIu64 "x%" PRIu64 " is over the limit of %" PRIu64 " pixels", width,
                       height, context->settings.max_pixels);
    return FRACTILE_OK;
}

double fr_seconds(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}
