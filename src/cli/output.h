/* Output files, which appear whole or not at all. */
#ifndef CLI_OUTPUT_H
#define CLI_OUTPUT_H

#include <pthread.h>

#include "file_set.h"
#include "problem.h"

/* Which files may be replaced. Threads share one policy. */
typedef struct output_policy {
    bool force, skip_existing;
    pthread_mutex_t lock;
    file_set inputs, written; /* never replaced, by whatever name they are reached */
} output_policy;

#define OUTPUT_POLICY_INITIALIZER                                                                  \
    {                                                                                              \
        .lock = PTHREAD_MUTEX_INITIALIZER                                                          \
    }

void free_output_policy(output_policy *policy);

/* A file that does not exist needs no protection, and is no error. */
bool protect_input(output_policy *policy, const char *path, problem *why);

/* Whether --skip-existing applies to the file. */
bool skips_output(const output_policy *policy, const char *path);

/* "-", or a link such as /dev/stdout. */
bool is_standard_output(const char *path);

/* To refuse before the work is done. Opening and committing check again. */
bool may_write(output_policy *policy, const char *path, problem *why);

/* A hidden file beside its destination, renamed when complete. Standard output, pipes and devices
 * are written directly. */
typedef struct output {
    output_policy *policy;
    const char *path;
    char *destination, *temporary; /* NULL if written directly */
    int descriptor;
    int error; /* the errno of the first write that failed */
    uint64_t size;
} output;

/* Creates missing folders. After success, call exactly one of output_commit() and
 * output_discard(). */
bool output_open(output *out, output_policy *policy, const char *path, problem *why);

/* Unbuffered. A failure is remembered, and output_commit() reports it. */
bool output_write(output *out, const void *data, size_t size);
bool output_commit(output *out, problem *why);
void output_discard(output *out);

/* All three steps at once. */
bool write_file(output_policy *policy, const char *path, const void *data, size_t size,
                problem *why);

/* Makes Ctrl-C and the like remove unfinished files before they end the program. */
void guard_outputs_against_signals(void);

/* Whether the name is one of an unfinished file, such as SIGKILL leaves behind. */
bool is_temporary_name(const char *name);

#endif
