#include "set/reports.h"

#include <stdatomic.h>
#include <stdlib.h>
#include <time.h>

#include "console.h"

enum { MAX_WAITING = 1024 };
enum { NANOSECONDS_A_SECOND = 1000000000, SIGNAL_POLL_NANOSECONDS = 20000000 };

typedef struct report_batch {
    output outputs[MAX_WAITING];
    task_report reports[MAX_WAITING];
    size_t count;
} report_batch;

struct report_queue {
    const command_line *line;
    pthread_mutex_t lock;
    pthread_cond_t changed;
    pthread_t thread;
    bool has_thread, closing;
    report_batch *batches, *filling; /* the thread works on the other of the two */
    set_totals totals;               /* the thread's; without one, under the lock */
    atomic_size_t failed;
};

/* ---- Reporting ---- */

static void count_success(set_totals *totals, const task_report *report, const output *written)
{
    if (report->unwritten) {
        totals->unwritten++;
        return;
    }
    totals->done++;
    totals->with_omissions += report->with_omissions;
    totals->larger += report->larger;
    totals->input_bytes += report->input_size;
    totals->output_bytes += written->size;
}

static void print_report(report_queue *queue, const task_report *report, const output *written,
                         const problem *failure)
{
    if (failure) {
        queue->failed++;
        if (!signal_is_pending()) /* which is then the cause, and ends the program */
            report_failure(queue->line, report->input, failure);
    } else {
        count_success(&queue->totals, report, written);
        if (report->summary)
            print_note(NULL, "%s", report->summary);
        if (report->object.data)
            json_print(&report->object);
    }
    free(report->summary);
    free(report->object.data);
}

/* Discarding comes last, since it lets a waiting signal end the program. */
static void settle_and_report(report_queue *queue, const task_report *reports, output *outputs,
                              size_t count)
{
    settle_outputs(outputs, count);
    problem why;
    for (size_t i = 0; i < count; i++)
        print_report(queue, &reports[i], &outputs[i],
                     output_succeeded(&outputs[i], &why) ? NULL : &why);
    for (size_t i = 0; i < count; i++)
        output_discard(&outputs[i]);
}

/* ---- The thread that waits for the disk ---- */

/* A signal handler cannot wake a thread that waits for a condition. */
static void wait_briefly(report_queue *queue)
{
    struct timespec until;
    clock_gettime(CLOCK_REALTIME, &until);
    until.tv_nsec += SIGNAL_POLL_NANOSECONDS;
    until.tv_sec += until.tv_nsec / NANOSECONDS_A_SECOND;
    until.tv_nsec %= NANOSECONDS_A_SECOND;
    pthread_cond_timedwait(&queue->changed, &queue->lock, &until);
}

/* Waits for a batch to fill, or for its time to run out. It is empty only when the queue closes. */
static report_batch *take_batch(report_queue *queue)
{
    pthread_mutex_lock(&queue->lock);
    report_batch *batch = queue->filling;
    while (batch->count == 0 && !queue->closing)
        pthread_cond_wait(&queue->changed, &queue->lock);
    double deadline = seconds_now() + LONGEST_WAIT_SECONDS;
    while (batch->count < MAX_WAITING && !queue->closing && !signal_is_pending() &&
           seconds_now() < deadline)
        wait_briefly(queue);
    queue->filling = &queue->batches[batch == queue->batches];
    pthread_cond_broadcast(&queue->changed);
    pthread_mutex_unlock(&queue->lock);
    return batch;
}

static void *settle_batches(void *argument)
{
    report_queue *queue = argument;
    for (report_batch *batch = take_batch(queue); batch->count > 0; batch = take_batch(queue)) {
        settle_and_report(queue, batch->reports, batch->outputs, batch->count);
        batch->count = 0;
    }
    return NULL;
}

/* ---- The queue ---- */

/* Without the thread, each task waits for the disk itself. */
report_queue *open_report_queue(const command_line *line, size_t task_count)
{
    report_queue *queue = malloc(sizeof *queue);
    if (!queue)
        return NULL;
    *queue = (report_queue){
        .line = line, .lock = PTHREAD_MUTEX_INITIALIZER, .changed = PTHREAD_COND_INITIALIZER};
    queue->batches = queue->filling = task_count > 1 ? calloc(2, sizeof *queue->batches) : NULL;
    queue->has_thread =
        queue->batches && pthread_create(&queue->thread, NULL, settle_batches, queue) == 0;
    return queue;
}

static void add_to_batch(report_queue *queue, const task_report *report, const output *written)
{
    while (queue->filling->count == MAX_WAITING)
        pthread_cond_wait(&queue->changed, &queue->lock);
    report_batch *batch = queue->filling;
    batch->reports[batch->count] = *report;
    batch->outputs[batch->count++] = *written;
    if (batch->count == 1 || batch->count == MAX_WAITING)
        pthread_cond_broadcast(&queue->changed);
}

void submit_report(report_queue *queue, task_report *report, output *written,
                   const problem *failure)
{
    if (failure) {
        print_report(queue, report, written, failure);
        output_discard(written);
        return;
    }
    pthread_mutex_lock(&queue->lock);
    if (queue->has_thread)
        add_to_batch(queue, report, written);
    else
        settle_and_report(queue, report, written, 1);
    pthread_mutex_unlock(&queue->lock);
}

set_totals close_report_queue(report_queue *queue)
{
    pthread_mutex_lock(&queue->lock);
    queue->closing = true;
    pthread_cond_broadcast(&queue->changed);
    pthread_mutex_unlock(&queue->lock);
    if (queue->has_thread)
        pthread_join(queue->thread, NULL);
    set_totals totals = queue->totals;
    totals.failed = queue->failed;
    free(queue->batches);
    free(queue);
    return totals;
}
