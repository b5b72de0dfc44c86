/* The back end that a context has chosen for its job: the CPU, or a device. */
#ifndef FR_COMPUTE_COMPUTE_H
#define FR_COMPUTE_COMPUTE_H

#include <fractile/bench.h>

#include "compute/search.h"
#include "compute/workspace.h"

typedef struct fr_compute fr_compute;

/* Opens nothing yet. The device is shared with `partner`, unless that is NULL. Returns NULL if out
 * of memory. */
fr_compute *fr_compute_create(const fractile_context *context, const fractile_context *partner);
void fr_compute_destroy(fractile_context *context);

/* Chooses the back end for the functions below: the one that the settings name, or with
 * FRACTILE_DEVICE_AUTO the CPU. */
fractile_status fr_compute_prepare(fractile_context *context);

/* The same for an encode, which may be worth a GPU. `work` is in samples at the default effort. */
fractile_status fr_begin_encode(fractile_context *context, double work);

/* Remembers how fast that encode was. True if it must be done again, because a device that nobody
 * asked for has failed. */
bool fr_end_encode(fractile_context *context, fractile_status status);

const char *fr_compute_name(const fractile_context *context);

/* In bytes. */
typedef struct fr_memory_need {
    uint64_t total, largest_array;
} fr_memory_need;

/* On the CPU, if the device has no room. */
fractile_status fr_workspace_open(fractile_context *context, const fr_layout *layout,
                                  fr_memory_need need, fr_workspace **space);

/* These have the contracts of their namesakes in backend.h. */
fractile_status fr_set_search_plane(fractile_context *context, const fr_plane *plane);
fractile_status fr_run_search(fractile_context *context, const fr_search *search);

/* All that the context's back ends have done. Times are in seconds. */
typedef struct fr_compute_totals {
    uint64_t comparisons;
    double seconds;                      /* that the host spent in a back end, or waiting for one */
    double stages[FRACTILE_STAGE_COUNT]; /* by a device's own clock, if one did the work */
    double startup;                      /* opening a device, and building its kernels */
    fractile_stage task;                 /* that work is now booked to */
} fr_compute_totals;

fr_compute_totals *fr_totals_of(const fractile_context *context);

/* Put round a call into a back end, to add its time to the totals. `started` is what the first
 * returned. Only the CPU's time goes to `stages` here: a device's queue adds its own. */
double fr_begin_task(const fractile_context *context, fractile_stage task);
void fr_end_task(const fractile_context *context, double started, bool on_cpu);

#endif
