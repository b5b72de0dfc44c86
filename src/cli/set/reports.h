/* Finished tasks are reported once their outputs are on the disk. In a set, a thread gathers them
 * and waits for the disk once for many, while the workers go on. */
#ifndef CLI_SET_REPORTS_H
#define CLI_SET_REPORTS_H

#include "command.h"
#include "json.h"

/* How long a finished output waits for others to be flushed with. */
enum { LONGEST_WAIT_SECONDS = 1 };

/* What there is to say of a task. It owns its texts, which may be NULL. */
typedef struct task_report {
    const char *input;
    uint64_t input_size;
    char *summary;
    json_text object;
    bool with_omissions; /* the input holds something that the output does not */
    bool larger;         /* than the input */
    bool unwritten;      /* because of --skip-larger */
} task_report;

typedef struct set_totals {
    size_t done, failed, unwritten;
    /* Of the tasks that were done: */
    size_t with_omissions, larger;
    uint64_t input_bytes, output_bytes;
} set_totals;

typedef struct report_queue report_queue;

/* Returns NULL if out of memory. */
report_queue *open_report_queue(const command_line *line, size_t task_count);

/* From any thread. Takes over the report and the deferred output, which may be NO_OUTPUT.
 * `failure` is NULL if the task has gone well so far. */
void submit_report(report_queue *queue, task_report *report, output *written,
                   const problem *failure);

/* Waits for what is left. */
set_totals close_report_queue(report_queue *queue);

#endif
