#include "core/rounds.h"

enum { TASKS_PER_WORKER = 16 }; /* in one round, so that little of it is spent waiting */

typedef struct round_job {
    fr_task *task;
    void *job;
    size_t first;
} round_job;

static void run_task(void *argument, size_t index, int worker)
{
    const round_job *current = argument;
    current->task(current->job, current->first + index, worker);
}

fractile_status fr_parallel_rounds(fractile_context *context, size_t count, fr_task *task,
                                   void *job, double from, double to)
{
    const size_t most = (size_t)fr_thread_count(context->threads) * TASKS_PER_WORKER;
    round_job current = {.task = task, .job = job};
    while (current.first < count) {
        const size_t length = count - current.first < most ? count - current.first : most;
        fr_parallel_for(context->threads, length, run_task, &current);
        current.first += length;
        FR_TRY(fr_progress(context, from + (to - from) * (double)current.first / (double)count));
    }
    return FRACTILE_OK;
}
