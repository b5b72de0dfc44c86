#include "core/context.h"

#include <inttypes.h>
#include <math.h>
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
    const fr_phase *phase = &context->phase;
    if (phase->depth > 0)
        done = context->reported =
            fmax(context->reported, fmin(phase->start + phase->length * fmin(done, 1), 1));
    if (context->settings.progress && !context->settings.progress(context->settings.user, done))
        return FR_FAIL(context, FRACTILE_CANCELLED, "cancelled");
    return FRACTILE_OK;
}

fr_phase fr_enter_phase(fractile_context *context, double from, double to)
{
    const fr_phase outer = context->phase;
    const fr_phase whole = outer.depth > 0 ? outer : (fr_phase){.length = 1};
    if (outer.depth == 0)
        context->reported = 0;
    context->phase =
        (fr_phase){whole.start + whole.length * from, whole.length * (to - from), outer.depth + 1};
    return outer;
}

fractile_status fr_leave_phase(fractile_context *context, fr_phase outer, fractile_status status)
{
    context->phase = outer;
    return status;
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
