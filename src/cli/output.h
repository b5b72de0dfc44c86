/* Output files, which appear whole or not at all, and are then on the disk. */
#ifndef CLI_OUTPUT_H
#define CLI_OUTPUT_H

#include "disk/access.h"
#include "disk/ledger.h"
#include "disk/signals.h"
#include "problem.h"

/* A hidden file beside its destination, renamed when complete. Standard output, pipes and devices
 * are written directly. */
typedef struct output {
    const struct output_policy *policy; /* until it is committed */
    file_ledger *ledger;
    bool force;
    char *path;
    char *destination, *folder, *temporary; /* NULL if written directly */
    dev_t device;
    int descriptor;
    refusal failure; /* the first one */
    uint64_t size;
} output;

#define NO_OUTPUT ((output){.descriptor = -1})

/* How outputs are written. A copy may be changed for one task. */
typedef struct output_policy {
    bool force, skip_existing;
    access_rules access;
    file_ledger *ledger;
    output *deferred; /* if set, output_commit() leaves its file there, for settle_outputs() */
} output_policy;

/* A file that does not exist needs no protection, and is no error. */
bool protect_input(output_policy *policy, const char *path, problem *why);

/* Whether --skip-existing applies to the file. */
bool skips_output(const output_policy *policy, const char *path);

/* "-", or a link such as /dev/stdout. */
bool is_standard_output(const char *path);

/* To refuse before the work is done. Opening and committing check again. */
bool may_write(const output_policy *policy, const char *path, problem *why);

/* Creates missing folders. After success, call exactly one of output_commit() and
 * output_discard(). */
bool output_open(output *out, const output_policy *policy, const char *path, problem *why);

/* Unbuffered. A failure is remembered, and output_commit() reports it. */
bool output_write(output *out, const void *data, size_t size);
bool output_commit(output *out, problem *why);
void output_discard(output *out);

/* Opens, writes and commits. */
bool write_file(const output_policy *policy, const char *path, const void *data, size_t size,
                problem *why);

/* Puts deferred outputs on the disk under their names, which for many takes hardly longer than for
 * one. Then call output_succeeded() and output_discard() for each. */
void settle_outputs(output *outputs, size_t count);
bool output_succeeded(const output *out, problem *why);

#endif
