/* Reads any bytes as an .ifsm file, and draws a few steps of what it finds. */
#include <fractile/fit.h>
#include <math.h>

#include "parsers.h"

static void draw(fractile_context *context, const fractile_ifsm *system, size_t count)
{
    fractile_signal signal;
    const fractile_status status = fractile_ifsm_render(context, system, 4, count, &signal);
    require(status == FRACTILE_OK || status == FRACTILE_ERROR_ARGUMENT);
    for (size_t i = 0; i < signal.count; i++)
        require(isfinite(signal.values[i]));
    fractile_signal_free(&signal);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    fractile_context *context = fuzz_context();
    fractile_ifsm system;
    if (fractile_ifsm_parse(context, data, size, &system) == FRACTILE_OK)
        draw(context, &system, 1 + size % 13);
    else
        require(!system.maps && *fractile_detail(context));
    fractile_ifsm_free(&system);
    fractile_context_destroy(context);
    return 0;
}
