/* Finished tasks are reported once their outputs are on the disk. In a set, a thread gathers them
 * and waits for the disk once for many, while the workers go on. */
#ifndef CLI_SET_RECEIPTS_H
#define CLI_SET_RECEIPTS_H

#include "command.h"
#include "json.h"

/* For others to share the trip to the disk. */
enum { LONGEST_WAIT_SECONDS = 1 };

/* What there is to say of a task. It owns its texts, which may be NULL. */
typedef struct task_receipt {
    const char *input;
    uint64_t input_size;
    char *summary;
    json_text object;
    bool with_omissions; /* the input holds something that the output does not */
    bool larger;         /* than the input */
    bool unwritten;      /* for not being smaller */
} task_receipt;

typedef struct set_totals {
    size_t done, failed, unwritten;
    size_t with_omissions, larger;      /* of those that were done, */
    uint64_t input_bytes, output_bytes; /* as these are */
} set_totals;

typedef struct receipt_desk receipt_desk;

/* Returns NULL if out of memory. */
receipt_desk *open_desk(const command_line *line, size_t task_count);

/* From any thread. Takes over the receipt and the deferred output, which may be NO_OUTPUT.
 * `failure` is NULL if the task has gone well so far. */
void hand_in(receipt_desk *desk, task_receipt *receipt, output *written, const problem *failure);

/* Waits for what is left. */
set_totals close_desk(receipt_desk *desk);

#endif
