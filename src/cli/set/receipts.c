#include "set/receipts.h"

#include <stdatomic.h>
#include <stdlib.h>
#include <time.h>

#include "console.h"

enum { MAX_WAITING = 1024 };
enum { NANOSECONDS_A_SECOND = 1000000000, SIGNAL_POLL_NANOSECONDS = 20000000 };

typedef struct receipt_tray {
    output outputs[MAX_WAITING];
    task_receipt receipts[MAX_WAITING];
    size_t count;
} receipt_tray;

struct receipt_desk {
    const command_line *line;
    pthread_mutex_t lock;
    pthread_cond_t changed;
    pthread_t clerk;
    bool has_clerk, closing;
    receipt_tray *trays, *filling; /* the clerk works on the other of the two */
    set_totals totals;             /* the clerk's, or else under the lock */
    atomic_size_t failed;
};

/* ---- Reporting ---- */

static void count_success(set_totals *totals, const task_receipt *receipt, const output *written)
{
    if (receipt->unwritten) {
        totals->unwritten++;
        return;
    }
    totals->done++;
    totals->with_omissions += receipt->with_omissions;
    totals->larger += receipt->larger;
    totals->input_bytes += receipt->input_size;
    totals->output_bytes += written->size;
}

static void report(receipt_desk *desk, const task_receipt *receipt, const output *written,
                   const problem *failure)
{
    if (failure) {
        desk->failed++;
        if (!signal_is_pending()) /* which is then the cause, and ends the program */
            report_failure(desk->line, receipt->input, failure);
    } else {
        count_success(&desk->totals, receipt, written);
        if (receipt->summary)
            print_note(NULL, "%s", receipt->summary);
        if (receipt->object.data)
            json_print(&receipt->object);
    }
    free(receipt->summary);
    free(receipt->object.data);
}

/* Discarding comes last, since it lets a waiting signal end the program. */
static void settle_and_report(receipt_desk *desk, const task_receipt *receipts, output *outputs,
                              size_t count)
{
    settle_outputs(outputs, count);
    problem why;
    for (size_t i = 0; i < count; i++)
        report(desk, &receipts[i], &outputs[i], output_succeeded(&outputs[i], &why) ? NULL : &why);
    for (size_t i = 0; i < count; i++)
        output_discard(&outputs[i]);
}

/* ---- The clerk ---- */

/* A signal handler cannot wake a thread that waits for a condition. */
static void wait_briefly(receipt_desk *desk)
{
    struct timespec until;
    clock_gettime(CLOCK_REALTIME, &until);
    until.tv_nsec += SIGNAL_POLL_NANOSECONDS;
    until.tv_sec += until.tv_nsec / NANOSECONDS_A_SECOND;
    until.tv_nsec %= NANOSECONDS_A_SECOND;
    pthread_cond_timedwait(&desk->changed, &desk->lock, &until);
}

/* It is empty only when the desk closes. */
static receipt_tray *take_tray(receipt_desk *desk)
{
    pthread_mutex_lock(&desk->lock);
    receipt_tray *tray = desk->filling;
    while (tray->count == 0 && !desk->closing)
        pthread_cond_wait(&desk->changed, &desk->lock);
    double deadline = seconds_now() + LONGEST_WAIT_SECONDS;
    while (tray->count < MAX_WAITING && !desk->closing && !signal_is_pending() &&
           seconds_now() < deadline)
        wait_briefly(desk);
    desk->filling = &desk->trays[tray == desk->trays];
    pthread_cond_broadcast(&desk->changed);
    pthread_mutex_unlock(&desk->lock);
    return tray;
}

static void *run_clerk(void *argument)
{
    receipt_desk *desk = argument;
    for (receipt_tray *tray = take_tray(desk); tray->count > 0; tray = take_tray(desk)) {
        settle_and_report(desk, tray->receipts, tray->outputs, tray->count);
        tray->count = 0;
    }
    return NULL;
}

/* ---- The desk ---- */

/* Without a clerk, each task waits for the disk itself. */
receipt_desk *open_desk(const command_line *line, size_t task_count)
{
    receipt_desk *desk = malloc(sizeof *desk);
    if (!desk)
        return NULL;
    *desk = (receipt_desk){
        .line = line, .lock = PTHREAD_MUTEX_INITIALIZER, .changed = PTHREAD_COND_INITIALIZER};
    desk->trays = desk->filling = task_count > 1 ? calloc(2, sizeof *desk->trays) : NULL;
    desk->has_clerk = desk->trays && pthread_create(&desk->clerk, NULL, run_clerk, desk) == 0;
    return desk;
}

static void put_in_tray(receipt_desk *desk, const task_receipt *receipt, const output *written)
{
    while (desk->filling->count == MAX_WAITING)
        pthread_cond_wait(&desk->changed, &desk->lock);
    receipt_tray *tray = desk->filling;
    tray->receipts[tray->count] = *receipt;
    tray->outputs[tray->count++] = *written;
    if (tray->count == 1 || tray->count == MAX_WAITING)
        pthread_cond_broadcast(&desk->changed);
}

void hand_in(receipt_desk *desk, task_receipt *receipt, output *written, const problem *failure)
{
    if (failure) {
        report(desk, receipt, written, failure);
        output_discard(written);
        return;
    }
    pthread_mutex_lock(&desk->lock);
    if (desk->has_clerk)
        put_in_tray(desk, receipt, written);
    else
        settle_and_report(desk, receipt, written, 1);
    pthread_mutex_unlock(&desk->lock);
}

set_totals close_desk(receipt_desk *desk)
{
    pthread_mutex_lock(&desk->lock);
    desk->closing = true;
    pthread_cond_broadcast(&desk->changed);
    pthread_mutex_unlock(&desk->lock);
    if (desk->has_clerk)
        pthread_join(desk->clerk, NULL);
    set_totals totals = desk->totals;
    totals.failed = desk->failed;
    free(desk->trays);
    free(desk);
    return totals;
}
