#include "attractor/signal/iterate.h"

#include <math.h>
#include <stdlib.h>

enum { MOST_STEPS = 20000 };

/* Changes in one step, as shares of the function's size. */
#define SETTLED 1e-14
#define ROUNDING 1e-9 /* a change this small that has stopped falling */

typedef struct orbit {
    fractile_context *context;
    fr_integral integral;
    double *values, *next;
    double change, size; /* of the latest step and its result, summed over the cells */
} orbit;

static void step(orbit *state, const fractile_ifsm *system)
{
    fr_integrate(&state->integral, state->values);
    fr_ifsm_apply(system, &state->integral, state->next);
    state->change = state->size = 0;
    for (size_t i = 0; i < state->integral.count; i++) {
        state->change += fabs(state->next[i] - state->values[i]);
        state->size += fabs(state->next[i]);
        state->values[i] = state->next[i];
    }
}

static bool has_settled(const orbit *state, double previous_change)
{
    return state->change <= (state->change < previous_change ? SETTLED : ROUNDING) * state->size;
}

static fractile_status iterate(orbit *state, const fractile_ifsm *system, int iterations)
{
    const bool to_limit = iterations == FRACTILE_RENDER_LIMIT_SET;
    const int steps = to_limit ? MOST_STEPS : iterations;
    double share = 0, previous_change = INFINITY;
    for (int i = 0; i < steps; i++) {
        step(state, system);
        if (!isfinite(state->size))
            return FR_FAIL(state->context, FRACTILE_ERROR_ARGUMENT,
                           "the system diverges: its values overflow in step %d", i + 1);
        if (has_settled(state, previous_change))
            return FRACTILE_OK;
        previous_change = state->change;
        /* The change falls geometrically, so its logarithm tells how far there is to go. */
        share =
            fmax(share, fmax((double)i / steps, log(state->change / state->size) / log(SETTLED)));
        FR_TRY(fr_progress(state->context, share));
    }
    if (to_limit)
        return FR_FAIL(state->context, FRACTILE_ERROR_ARGUMENT,
                       "the system diverges: it has not settled after %d steps", steps);
    return FRACTILE_OK;
}

fractile_status fr_ifsm_iterate(fractile_context *context, const fractile_ifsm *system,
                                int iterations, size_t count, fractile_signal *signal)
{
    orbit state = {.context = context,
                   .values = calloc(count, sizeof *state.values),
                   .next = calloc(count, sizeof *state.next)};
    fractile_status status =
        state.values && state.next && fr_integral_create(count, &state.integral)
            ? iterate(&state, system, iterations)
            : fr_out_of_memory(context);
    if (status == FRACTILE_OK)
        status = fr_progress(context, 1);
    if (status == FRACTILE_OK)
        *signal = (fractile_signal){state.values, count};
    else
        free(state.values);
    free(state.next);
    free(state.integral.sums);
    return status;
}

static fractile_status check_system(fractile_context *context, const fractile_ifsm *system)
{
    if (!system || !system->maps || system->map_count < 1 ||
        system->map_count > FRACTILE_IFSM_MAX_MAPS)
        return FR_FAIL(context, FRACTILE_ERROR_ARGUMENT, "a system has 1 to %d maps",
                       FRACTILE_IFSM_MAX_MAPS);
    for (size_t i = 0; i < system->map_count; i++) {
        const char *fault = fr_ifsm_map_fault(&system->maps[i]);
        if (fault)
            return FR_FAIL(context, FRACTILE_ERROR_ARGUMENT, "map %zu: %s", i + 1, fault);
    }
    return FRACTILE_OK;
}

static fractile_status check_request(fractile_context *context, int iterations, size_t count)
{
    if (iterations < FRACTILE_RENDER_LIMIT_SET || iterations > FRACTILE_MAX_ITERATIONS)
        return FR_FAIL(context, FRACTILE_ERROR_ARGUMENT, "iterations are from 0 to %d, not %d",
                       FRACTILE_MAX_ITERATIONS, iterations);
    if (count < 1 || count > FRACTILE_SIGNAL_MAX_SAMPLES)
        return FR_FAIL(context, FRACTILE_ERROR_ARGUMENT, "a signal has 1 to %d samples, not %zu",
                       FRACTILE_SIGNAL_MAX_SAMPLES, count);
    return FRACTILE_OK;
}

/* The cells' means can settle while the true function diverges, since copies of opposite sign
 * cancel within a cell. Only the sizes of the alphas show that risk. */
static void warn_of_growth(fractile_context *context, const fractile_ifsm *system)
{
    double growth = 0;
    for (size_t i = 0; i < system->map_count; i++) {
        const fractile_ifsm_map *map = &system->maps[i];
        growth += fabs(map->alpha * (map->range[1] - map->range[0]));
    }
    if (growth >= 1)
        fr_warn(context,
                "the alphas times their ranges' lengths add up to %.3g, not less than 1, so the "
                "limit may depend on the start and on the number of samples",
                growth);
}

fractile_status fractile_ifsm_render(fractile_context *context, const fractile_ifsm *system,
                                     int iterations, size_t count, fractile_signal *signal)
{
    *signal = (fractile_signal){0};
    FR_TRY(check_system(context, system));
    FR_TRY(check_request(context, iterations, count));
    FR_TRY(fr_ifsm_iterate(context, system, iterations, count, signal));
    if (iterations == FRACTILE_RENDER_LIMIT_SET)
        warn_of_growth(context, system);
    return FRACTILE_OK;
}

void fractile_signal_free(fractile_signal *signal)
{
    if (!signal)
        return;
    free((void *)signal->values);
    *signal = (fractile_signal){0};
}
