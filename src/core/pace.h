/* Progress and cancelling for a long serial loop. */
#ifndef FR_CORE_PACE_H
#define FR_CORE_PACE_H

#include "core/context.h"

/* Work is counted in samples, or in whatever takes about as long. Set the first two fields. */
typedef struct fr_pace {
    fractile_context *context;
    uint64_t total; /* the work of the current phase; with 0, the progress stands still */
    uint64_t done, reported;
    fractile_status status;
} fr_pace;

/* Counts more work as done. False from the moment that the caller cancels. */
static inline bool fr_keep_pace(fr_pace *pace, uint64_t work)
{
    enum { WORK_BETWEEN_REPORTS = 1 << 15 };
    pace->done += work;
    if (pace->status == FRACTILE_OK && pace->done - pace->reported >= WORK_BETWEEN_REPORTS) {
        pace->reported = pace->done;
        pace->status =
            fr_progress(pace->context, pace->total ? (double)pace->done / (double)pace->total : 0);
    }
    return pace->status == FRACTILE_OK;
}

#endif
