/* What every module needs of the context: errors, limits, progress and threads. */
#ifndef FR_CORE_CONTEXT_H
#define FR_CORE_CONTEXT_H

#include <fractile/fractile.h>

#include "core/threads.h"

enum { FR_DETAIL_SIZE = 4096 };

/* The part of a call's progress that the work in hand stands for. */
typedef struct fr_phase {
    double start, length;
    int depth; /* 0 outside every phase */
} fr_phase;

struct fractile_context {
    fractile_context_settings settings; /* `threads` is at least 1; `cache_path` is owned */
    fr_threads *threads;
    struct fr_compute *compute;
    fr_phase phase;
    double reported;
    char detail[FR_DETAIL_SIZE];
};

/* Passes a failure up. For functions that hold nothing they must free. */
#define FR_TRY(call)                                                                               \
    do {                                                                                           \
        const fractile_status tried = (call);                                                      \
        if (tried != FRACTILE_OK)                                                                  \
            return tried;                                                                          \
    } while (0)

/* None of the following may be called from a worker thread. */

__attribute__((format(printf, 2, 3))) void fr_explain(fractile_context *context, const char *format,
                                                      ...);

/* Sets the detail and yields `status`. A macro, so that analysers see which status it is. */
#define FR_FAIL(context, status, ...) (fr_explain(context, __VA_ARGS__), (status))

static inline fractile_status fr_out_of_memory(fractile_context *context)
{
    return FR_FAIL(context, FRACTILE_ERROR_MEMORY, "out of memory");
}

__attribute__((format(printf, 2, 3))) void fr_warn(fractile_context *context, const char *format,
                                                   ...);

/* Reports the share done of the current phase. Within phases, the caller never sees it fall.
 * FRACTILE_CANCELLED if the caller wants to stop. */
fractile_status fr_progress(fractile_context *context, double done);

/* Makes a part of the current phase the current one. Returns what fr_leave_phase() restores. */
fr_phase fr_enter_phase(fractile_context *context, double from, double to);

/* Passes `status` on, so that a phase can be one expression. */
fractile_status fr_leave_phase(fractile_context *context, fr_phase outer, fractile_status status);

/* Passes a failure up from a call that is a phase. */
#define FR_TRY_PHASE(context, from, to, call)                                                      \
    do {                                                                                           \
        const fr_phase outer_phase = fr_enter_phase(context, from, to);                            \
        FR_TRY(fr_leave_phase(context, outer_phase, call));                                        \
    } while (0)

/* Refuses a picture that is empty or beyond the limits. */
fractile_status fr_check_size(fractile_context *context, uint64_t width, uint64_t height);

/* A monotonic clock. */
double fr_seconds(void);

#endif
