#include "disk/ledger.h"

#include <errno.h>
#include <stdio.h>
#include <unistd.h>

void free_ledger(file_ledger *ledger)
{
    file_set_free(&ledger->inputs);
    file_set_free(&ledger->written);
}

static refusal check_locked(const file_ledger *ledger, const char *path, bool force)
{
    struct stat file;
    if (stat(path, &file) != 0 && lstat(path, &file) != 0)
        return (refusal){.error = errno == ENOENT ? 0 : errno};
    if (!S_ISREG(file.st_mode) && !S_ISLNK(file.st_mode))
        return (refusal){.error = S_ISDIR(file.st_mode) ? EISDIR : 0};
    if (file_set_has(&ledger->inputs, &file))
        return (refusal){.rule = "is an input, and inputs are never overwritten"};
    if (file_set_has(&ledger->written, &file))
        return (refusal){.rule = "is already another output of this run"};
    return (refusal){.rule = force ? NULL : "exists (--force replaces it)"};
}

refusal check_name(file_ledger *ledger, const char *path, bool force)
{
    pthread_mutex_lock(&ledger->lock);
    refusal answer = check_locked(ledger, path, force);
    pthread_mutex_unlock(&ledger->lock);
    return answer;
}

/* Unlike rename(), link() refuses a name that another process took meanwhile. Not every file
 * system has it. Returns an errno. */
static int give_name(const char *temporary, const char *destination, bool force)
{
    if (!force && link(temporary, destination) == 0) {
        unlink(temporary);
        return 0;
    }
    if (!force && errno == EEXIST)
        return EEXIST;
    return rename(temporary, destination) == 0 ? 0 : errno;
}

static int record_written(file_ledger *ledger, const char *path)
{
    struct stat file;
    return stat(path, &file) != 0 || file_set_add(&ledger->written, &file) ? 0 : ENOMEM;
}

refusal move_into_place(file_ledger *ledger, const char *temporary, const char *destination,
                        bool force)
{
    pthread_mutex_lock(&ledger->lock);
    refusal answer = check_locked(ledger, destination, force);
    if (!is_refused(answer))
        answer.error = give_name(temporary, destination, force);
    if (!is_refused(answer))
        answer.error = record_written(ledger, destination);
    pthread_mutex_unlock(&ledger->lock);
    return answer;
}
