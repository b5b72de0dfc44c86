/* Parallel work that reports its progress and can be cancelled. */
#ifndef FR_CORE_ROUNDS_H
#define FR_CORE_ROUNDS_H

#include "core/context.h"

/* fr_parallel_for() in rounds, after each of which progress advances from `from` towards `to`. */
fractile_status fr_parallel_rounds(fractile_context *context, size_t count, fr_task *task,
                                   void *job, double from, double to);

#endif
