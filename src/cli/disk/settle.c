/* The bytes reach the disk before the name does. After a power cut, a name therefore never stands
 * for an unfinished file, which --skip-existing would trust. */
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>

#include "disk/flush.h"
#include "disk/folders.h"
#include "output.h"

/* Flushing a file system costs one wait, but also waits for what other programs have written. */
enum { MOST_FLUSHED_SINGLY = 4 };

static bool is_under_way(const output *out)
{
    return out->destination && !is_refused(out->failure);
}

static int flush_bytes(const output *out)
{
    return flush_path(out->temporary);
}

/* A new folder is itself only a name in the one above. */
static int flush_name(const output *out)
{
    char path[PATH_MAX];
    (void)snprintf(path, sizeof path, "%s", out->folder);
    int error = flush_path(path);
    struct stat above;
    while (error == 0 && folders_were_created() && go_up(path) && stat(path, &above) == 0 &&
           above.st_dev == out->device)
        error = flush_path(path);
    return error;
}

static void flush_all(output *outputs, size_t count, int (*flush_singly)(const output *))
{
    const output *flushed = NULL; /* with its whole file system */
    int shared_error = ENOSYS;
    for (output *out = outputs; out < outputs + count; out++) {
        if (!is_under_way(out))
            continue;
        if (count > MOST_FLUSHED_SINGLY && (!flushed || flushed->device != out->device)) {
            shared_error = flush_file_system(out->folder);
            flushed = out;
        }
        out->failure.error = shared_error == ENOSYS ? flush_singly(out) : shared_error;
    }
}

static void name_output(output *out)
{
    out->failure = move_into_place(out->ledger, out->temporary, out->destination, out->force);
    if (!is_refused(out->failure)) {
        free(out->temporary);
        out->temporary = NULL;
    }
}

void settle_outputs(output *outputs, size_t count)
{
    flush_all(outputs, count, flush_bytes);
    for (output *out = outputs; out < outputs + count; out++)
        if (is_under_way(out))
            name_output(out);
    flush_all(outputs, count, flush_name);
}
