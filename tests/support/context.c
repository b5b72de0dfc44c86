#include "core/context.h"
#include "support/support.h"

fractile_context *test_context_on(fractile_device device, fractile_simd simd, int threads)
{
    fractile_context_settings settings;
    fractile_context_defaults(&settings);
    settings.device = device;
    settings.simd = simd;
    settings.threads = threads;
    fractile_context *context = NULL;
    cr_assert_eq(fractile_context_create(&settings, &context), FRACTILE_OK);
    return context;
}

fractile_context *test_context(void)
{
    return test_context_on(FRACTILE_DEVICE_CPU, FRACTILE_SIMD_AUTO, 1);
}

static bool keep_progress(void *user, double done)
{
    progress_log *log = user;
    cr_assert(done >= log->done && done <= 1, "%g after %g", done, log->done);
    log->done = done;
    return done < log->cancel_at;
}

void log_progress(fractile_context *context, progress_log *log)
{
    context->settings.progress = keep_progress;
    context->settings.user = log;
}
