/* The caller's bounds on a decode's memory and work. */
#ifndef FR_API_BOUNDS_H
#define FR_API_BOUNDS_H

#include "format/container.h"

typedef struct fr_work_budget {
    uint64_t limit;  /* 0 for none */
    uint64_t pixels; /* what an iteration costs */
    uint64_t iterations;
} fr_work_budget;

/* Refuses a decode that could pass a bound in opening, or in `iterations`, which may be
 * FRACTILE_STORED_ITERATIONS. Only the opening is taken from the budget. */
fractile_status fr_check_bounds(fractile_context *context, const fr_container *container, int zoom,
                                const fractile_decode_settings *settings, int iterations,
                                fr_work_budget *budget);

/* A refusal leaves the budget as it was. */
fractile_status fr_spend_work(fractile_context *context, fr_work_budget *budget, int iterations);

#endif
