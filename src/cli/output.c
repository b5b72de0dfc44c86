#include "output.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "text.h"

#define TEMPORARY_PREFIX ".fractile-part-"

/* ---- Signals ----
 * A fatal signal waits while temporary files exist. Their writers notice it at the next write and
 * remove them, and the last one delivers it. */

static atomic_int pending_signal;
static atomic_int temporary_count;

static void deliver_pending_signal(void)
{
    int number = pending_signal;
    if (number != 0 && temporary_count == 0) {
        (void)signal(number, SIG_DFL);
        (void)raise(number);
    }
}

static void on_fatal_signal(int number)
{
    pending_signal = number;
    deliver_pending_signal();
}

void guard_outputs_against_signals(void)
{
    static const int fatal[] = {SIGINT, SIGTERM, SIGHUP, SIGPIPE};
    struct sigaction action = {.sa_handler = on_fatal_signal, .sa_flags = SA_RESTART};
    sigemptyset(&action.sa_mask);
    for (size_t i = 0; i < COUNT_OF(fatal); i++) {
        struct sigaction before;
        if (sigaction(fatal[i], NULL, &before) == 0 && before.sa_handler != SIG_IGN)
            sigaction(fatal[i], &action, NULL);
    }
    (void)signal(SIGXFSZ, SIG_IGN); /* a file size limit becomes an ordinary write error */
}

/* ---- Policy ---- */

void free_output_policy(output_policy *policy)
{
    file_set_free(&policy->inputs);
    file_set_free(&policy->written);
}

bool protect_input(output_policy *policy, const char *path, problem *why)
{
    struct stat file;
    if ((is_standard_stream(path) ? fstat(STDIN_FILENO, &file) : stat(path, &file)) != 0)
        return true;
    return file_set_add(&policy->inputs, &file) || OUT_OF_MEMORY(why);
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

static bool cannot_write(const char *path, int error, problem *why)
{
    return FAIL(why, "cannot write %s: %s", is_standard_stream(path) ? "standard output" : path,
                strerror(error));
}

/* The caller holds the policy's lock. */
static bool may_replace(const output_policy *policy, const char *path, problem *why)
{
    struct stat file;
    if (stat(path, &file) != 0 && lstat(path, &file) != 0)
        return errno == ENOENT || cannot_write(path, errno, why);
    if (S_ISDIR(file.st_mode))
        return cannot_write(path, EISDIR, why);
    if (!S_ISREG(file.st_mode) && !S_ISLNK(file.st_mode))
        return true;
    if (file_set_has(&policy->inputs, &file))
        return FAIL(why, "%s is an input, and inputs are never overwritten", path);
    if (file_set_has(&policy->written, &file))
        return FAIL(why, "%s is already another output of this run", path);
    return policy->force || FAIL(why, "%s exists (--force replaces it)", path);
}

bool may_write(output_policy *policy, const char *path, problem *why)
{
    if (is_standard_output(path))
        return !isatty(STDOUT_FILENO) ||
               FAIL(why, "standard output is a terminal: redirect it, or name a file");
    pthread_mutex_lock(&policy->lock);
    bool allowed = may_replace(policy, path, why);
    pthread_mutex_unlock(&policy->lock);
    return allowed;
}

/* ---- Writing ---- */

/* Returns an errno, as the next two do. Only the last folder's failure matters. */
static int create_parent_folders(char *path)
{
    int error = 0;
    for (char *slash = strchr(path + 1, '/'); slash; slash = strchr(slash + 1, '/')) {
        *slash = '\0';
        if (mkdir(path, 0777) == 0 || errno == EEXIST)
            error = 0;
        else if (error == 0)
            error = errno;
        *slash = '/';
    }
    return error;
}

static int create_temporary(output *out)
{
    static atomic_uint serial;
    int folder_length = (int)(base_name(out->destination) - out->destination);
    for (bool folders_made = false; !pending_signal;) {
        char *name = format_text("%.*s" TEMPORARY_PREFIX "%ld-%u", folder_length, out->destination,
                                 (long)getpid(), serial++);
        if (!name)
            return ENOMEM;
        out->descriptor = open(name, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
        if (out->descriptor >= 0) {
            out->temporary = name;
            return 0;
        }
        int error = errno;
        if (error == ENOENT && !folders_made) {
            error = create_parent_folders(name);
            folders_made = true;
        }
        free(name);
        if (error != 0 && error != EEXIST)
            return error;
    }
    return EINTR;
}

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
    temporary_count++;
    int error = create_temporary(out);
    if (error == 0 && exists)
        (void)fchmod(out->descriptor, older.st_mode & 0777);
    return error;
}

bool output_open(output *out, output_policy *policy, const char *path, problem *why)
{
    *out = (output){.policy = policy, .path = path, .descriptor = -1};
    if (!may_write(policy, path, why))
        return false;
    int error = open_descriptor(out);
    if (error == 0)
        return true;
    output_discard(out);
    return cannot_write(path, error, why);
}

bool output_write(output *out, const void *data, size_t size)
{
    const uint8_t *next = data;
    while (size > 0 && out->error == 0) {
        ssize_t written = write(out->descriptor, next, size);
        if (pending_signal || (written < 0 && errno != EINTR)) {
            out->error = pending_signal ? EINTR : errno;
        } else if (written > 0) {
            next += written;
            size -= (size_t)written;
            out->size += (uint64_t)written;
        }
    }
    return out->error == 0;
}

/* Unlike rename(), link() refuses a name that another process took meanwhile. Not every file
 * system has it. */
static bool move_into_place(output *out, problem *why)
{
    struct stat file;
    if (!may_replace(out->policy, out->path, why))
        return false;
    if (stat(out->temporary, &file) != 0)
        return cannot_write(out->path, errno, why);
    if (!out->policy->force && link(out->temporary, out->destination) == 0) {
        unlink(out->temporary);
    } else if (!out->policy->force && errno == EEXIST) {
        return cannot_write(out->path, EEXIST, why);
    } else if (rename(out->temporary, out->destination) != 0) {
        return cannot_write(out->path, errno, why);
    }
    free(out->temporary);
    out->temporary = NULL;
    return file_set_add(&out->policy->written, &file) || OUT_OF_MEMORY(why);
}

/* There is no fsync(): it would cost more than a decode, and guards only against power loss. */
bool output_commit(output *out, problem *why)
{
    if (close(out->descriptor) != 0 && out->error == 0)
        out->error = errno;
    out->descriptor = -1;
    bool done = out->error == 0 || cannot_write(out->path, out->error, why);
    if (done && out->temporary) {
        pthread_mutex_lock(&out->policy->lock);
        done = move_into_place(out, why);
        pthread_mutex_unlock(&out->policy->lock);
    }
    output_discard(out);
    return done;
}

void output_discard(output *out)
{
    if (out->descriptor >= 0)
        close(out->descriptor);
    if (out->temporary)
        unlink(out->temporary);
    if (out->destination)
        temporary_count--;
    free(out->temporary);
    free(out->destination);
    out->temporary = out->destination = NULL;
    deliver_pending_signal();
}

bool write_file(output_policy *policy, const char *path, const void *data, size_t size,
                problem *why)
{
    output out;
    if (!output_open(&out, policy, path, why))
        return false;
    output_write(&out, data, size);
    return output_commit(&out, why);
}

bool is_temporary_name(const char *name)
{
    return strncmp(name, TEMPORARY_PREFIX, strlen(TEMPORARY_PREFIX)) == 0;
}
