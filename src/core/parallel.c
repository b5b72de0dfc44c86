#include "core/parallel.h"

#include <stdatomic.h>

static const double seconds_between_reports = 0.02;

typedef struct watched_job {
    fractile_context *context;
    fr_task *task;
    void *job;
    double from, per_task;
    double next_report;
    atomic_bool cancelled;
} watched_job;

/* Worker 0 is the thread that called the library. */
static void run_task(void *argument, size_t index, int worker)
{
    watched_job *watched = argument;
    if (atomic_load(&watched->cancelled))
        return;
    watched->task(watched->job, index, worker);
    if (worker != 0 || fr_seconds() < watched->next_report)
        return;
    const double done = watched->from + watched->per_task * (double)index;
    atomic_store(&watched->cancelled, fr_progress(watched->context, done) != FRACTILE_OK);
    watched->next_report = fr_seconds() + seconds_between_reports;
}

fractile_status fr_parallel_progress(fractile_context *context, size_t count, fr_task *task,
                                     void *job, double from, double to)
{
    if (!context->settings.progress) {
        fr_parallel_for(context->threads, count, task, job);
        return FRACTILE_OK;
    }
    watched_job watched = {.context = context,
                           .task = task,
                           .job = job,
                           .from = from,
                           .per_task = (to - from) / (double)(count + 1),
                           .next_report = fr_seconds() + seconds_between_reports};
    fr_parallel_for(context->threads, count, run_task, &watched);
    return atomic_load(&watched.cancelled) ? FRACTILE_CANCELLED : fr_progress(context, to);
}
