/* Reads any bytes as a signal, and fits what it finds. */
#include <fractile/fit.h>
#include <math.h>

#include "parsers.h"

static void fit_signal(fractile_context *context, const fractile_signal *signal, size_t variant)
{
    fractile_signal_fit_settings settings;
    fractile_signal_fit_defaults(&settings);
    settings.maps = 2 + (int)(variant % 3);
    settings.local = variant % 2;
    if (signal->count < 2 * (size_t)settings.maps)
        return;
    fractile_signal_fit *fit = NULL;
    require(fractile_fit_signal(context, signal, &settings, &fit) == FRACTILE_OK);
    require(isfinite(fit->attractor_error) && isfinite(fit->bound) && fit->contractivity < 1);
    fractile_signal_fit_free(fit);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    fractile_context *context = fuzz_context();
    fractile_signal signal;
    if (fractile_signal_parse(context, data, size, &signal) == FRACTILE_OK)
        fit_signal(context, &signal, size);
    else
        require(!signal.values && *fractile_detail(context));
    fractile_signal_free(&signal);
    fractile_context_destroy(context);
    return 0;
}
