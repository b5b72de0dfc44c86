/* Parallel work that reports its progress and can be cancelled. */
#ifndef FR_CORE_PARALLEL_H
#define FR_CORE_PARALLEL_H

#include "core/context.h"

/* fr_parallel_for(), during which progress advances from `from` to `to`. A cancellation skips the
 * tasks that have not begun. */
fractile_status fr_parallel_progress(fractile_context *context, size_t count, fr_task *task,
                                     void *job, double from, double to);

/* The same, for work that is too small a part of its phase to advance it. */
static inline fractile_status fr_parallel_work(fractile_context *context, size_t count,
                                               fr_task *task, void *job)
{
    return fr_parallel_progress(context, count, task, job, 0, 0);
}

#endif
