/* The files that a run must never replace, by whatever name they are reached. Threads share it. */
#ifndef CLI_DISK_LEDGER_H
#define CLI_DISK_LEDGER_H

#include <pthread.h>

#include "file_set.h"

typedef struct file_ledger {
    pthread_mutex_t lock;
    file_set inputs, written;
} file_ledger;

/* Why a file cannot be written. Zeroed if it can. */
typedef struct refusal {
    int error;        /* an errno, */
    const char *rule; /* or what follows the file's name in a message */
} refusal;

static inline bool is_refused(refusal answer)
{
    return answer.error != 0 || answer.rule;
}

void free_ledger(file_ledger *ledger);

refusal check_name(file_ledger *ledger, const char *path, bool force);

/* Checks again, and gives a finished file its name. */
refusal move_into_place(file_ledger *ledger, const char *temporary, const char *destination,
                        bool force);

#endif
