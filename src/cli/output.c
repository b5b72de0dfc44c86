#include "output.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "console.h"
#include "disk/flush.h"
#include "disk/folders.h"
#include "text.h"

/* ---- Policy ---- */

bool protect_input(output_policy *policy, const char *path, problem *why)
{
    origin input = origin_of(path);
    return !input.path || file_set_add(&policy->ledger->inputs, &input.file) || OUT_OF_MEMORY(why);
}

bool skips_output(const output_policy *policy, const char *path)
{
    struct stat file;
    return policy->skip_existing && !is_standard_stream(path) && stat(path, &file) == 0 &&
           S_ISREG(file.st_mode);
}

bool is_standard_output(const char *path)
{
    struct stat named;
    struct stat stream;
    return is_standard_stream(path) ||
           (lstat(path, &named) == 0 && S_ISLNK(named.st_mode) && stat(path, &named) == 0 &&
            fstat(STDOUT_FILENO, &stream) == 0 && named.st_dev == stream.st_dev &&
            named.st_ino == stream.st_ino);
}

static bool is_accepted(refusal answer, const char *path, problem *why)
{
    if (answer.rule)
        return FAIL(why, "%s %s", path, answer.rule);
    return answer.error == 0 ||
           FAIL(why, "cannot write %s: %s", is_standard_stream(path) ? "standard output" : path,
                strerror(answer.error));
}

bool may_write(const output_policy *policy, const char *path, problem *why)
{
    if (is_standard_output(path))
        return !isatty(STDOUT_FILENO) ||
               FAIL(why, "standard output is a terminal: redirect it, or name a file");
    return is_accepted(check_name(policy->ledger, path, policy->force), path, why);
}

/* ---- Writing ---- */

/* The disk takes one piece of a large file while the next is being written. */
enum { PIECE_BYTES = 1 << 21 };

/* `older` is the file to be replaced, or NULL. Returns an errno. */
static int open_temporary(output *out, const struct stat *older)
{
    char folder[PATH_MAX];
    int error = prepare_folder(out->destination, folder);
    if (error != 0)
        return error;
    out->folder = strdup(folder);
    if (!out->folder)
        return ENOMEM;
    const access_rules *rules = &out->policy->access;
    bool plain = !older && allows_default_access(rules, folder);
    error = create_temporary(folder, plain ? 0666 : 0600, &out->temporary, &out->descriptor);
    if (error != 0)
        return error;
    if (!plain &&
        !grant_access(rules, folder, older ? older->st_mode : rules->usual_mode, out->descriptor))
        print_warning(out->path, "its file system lets more people read it than its input");
    struct stat file;
    if (fstat(out->descriptor, &file) != 0)
        return errno;
    out->device = file.st_dev;
    return 0;
}

/* Returns an errno. */
static int open_descriptor(output *out)
{
    struct stat older;
    bool exists = stat(out->path, &older) == 0;
    bool standard = is_standard_output(out->path);
    if (standard || (exists && !S_ISREG(older.st_mode))) {
        out->descriptor = standard ? dup(STDOUT_FILENO) : open(out->path, O_WRONLY | O_CLOEXEC);
        return out->descriptor < 0 ? errno : 0;
    }
    /* A link stays a link, and a private file stays private. */
    out->destination = exists ? realpath(out->path, NULL) : strdup(out->path);
    if (!out->destination)
        return errno;
    hold_signals();
    return open_temporary(out, exists ? &older : NULL);
}

bool output_open(output *out, const output_policy *policy, const char *path, problem *why)
{
    if (!may_write(policy, path, why))
        return false;
    *out = (output){.policy = policy,
                    .ledger = policy->ledger,
                    .force = policy->force,
                    .path = strdup(path),
                    .descriptor = -1};
    int error = out->path ? open_descriptor(out) : ENOMEM;
    if (error == 0)
        return true;
    output_discard(out);
    is_accepted((refusal){.error = error}, path, why);
    return false;
}

bool output_write(output *out, const void *data, size_t size)
{
    const uint8_t *next = data;
    while (size > 0 && out->failure.error == 0) {
        ssize_t written = write(out->descriptor, next, size < PIECE_BYTES ? size : PIECE_BYTES);
        if (signal_is_pending() || (written < 0 && errno != EINTR)) {
            out->failure.error = signal_is_pending() ? EINTR : errno;
        } else if (written > 0) {
            next += written;
            size -= (size_t)written;
            out->size += (uint64_t)written;
            if (out->temporary && out->size % PIECE_BYTES < (uint64_t)written)
                start_flushing(out->descriptor);
        }
    }
    return out->failure.error == 0;
}

static void close_output(output *out)
{
    if (out->failure.error == 0 && !out->temporary) /* standard output may be a file */
        out->failure.error = flush_descriptor(out->descriptor);
    if (out->temporary && !copy_times(&out->policy->access, out->descriptor))
        print_warning(out->path, "cannot be given its input's times: %s", strerror(errno));
    if (close(out->descriptor) != 0 && out->failure.error == 0)
        out->failure.error = errno;
    out->descriptor = -1;
    out->policy = NULL;
}

bool output_succeeded(const output *out, problem *why)
{
    return is_accepted(out->failure, out->path, why);
}

bool output_commit(output *out, problem *why)
{
    output *deferred = out->policy->deferred;
    close_output(out);
    if (deferred && !is_refused(out->failure)) {
        *deferred = *out;
        return true;
    }
    settle_outputs(out, 1);
    bool done = output_succeeded(out, why);
    output_discard(out);
    return done;
}

void output_discard(output *out)
{
    bool holds_signals = out->destination != NULL;
    if (out->descriptor >= 0)
        close(out->descriptor);
    if (out->temporary)
        unlink(out->temporary);
    free(out->temporary);
    free(out->folder);
    free(out->destination);
    free(out->path);
    *out = NO_OUTPUT;
    if (holds_signals)
        release_signals();
}

bool write_file(const output_policy *policy, const char *path, const void *data, size_t size,
                problem *why)
{
    output out;
    if (!output_open(&out, policy, path, why))
        return false;
    output_write(&out, data, size);
    return output_commit(&out, why);
}
