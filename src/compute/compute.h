/* The search and the iterations, on whichever back end the context has chosen. */
#ifndef FR_COMPUTE_COMPUTE_H
#define FR_COMPUTE_COMPUTE_H

#include "compute/operator.h"
#include "compute/search.h"

typedef struct fr_compute fr_compute;

/* Opens nothing yet. Returns NULL if out of memory. */
fr_compute *fr_compute_create(void);
void fr_compute_destroy(fr_compute *compute);

/* Opens the back end for a job that would take one CPU thread about `cpu_seconds`. Every job calls
 * this before the functions below. */
fractile_status fr_compute_prepare(fractile_context *context, double cpu_seconds);
const char *fr_compute_name(const fractile_context *context);

/* These have the contracts of their namesakes in backend.h. */
fractile_status fr_set_search_planes(fractile_context *context, const fr_plane *ranges,
                                     const fr_plane *domains);
fractile_status fr_run_searches(fractile_context *context, const fr_search *searches, size_t count);

typedef struct fr_orbit fr_orbit;

fractile_status fr_orbit_open(fractile_context *context, const fr_operator *map,
                              const fr_picture *picture, fr_orbit **orbit);
fractile_status fr_orbit_advance(fr_orbit *orbit, int count);
void fr_orbit_close(fr_orbit *orbit);

/* Totals over all searches of the context. */
typedef struct fr_search_totals {
    uint64_t comparisons;
    double seconds;
} fr_search_totals;

fr_search_totals fr_compute_totals(const fractile_context *context);

/* Where a device's time has gone so far, in seconds. Start-up includes building the kernels. */
typedef struct fr_device_times {
    double startup, transfers, kernels;
} fr_device_times;

/* All zero if no device is open. */
fr_device_times fr_compute_device_times(const fractile_context *context);

#endif
