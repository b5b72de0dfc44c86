#include "disk/folders.h"

#include <ctype.h>
#include <errno.h>
#include <fcntl.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "disk/signals.h"
#include "text.h"

#define TEMPORARY_PREFIX ".fractile-part-"

static atomic_bool any_created;

/* Creates each name in the path that a slash follows. Succeeds if the last of them then exists. */
static int create_folders(char *path)
{
    int error = 0;
    any_created = true;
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

int prepare_folder(const char *path, char folder[PATH_MAX])
{
    char *spelt = format_text("%.*s.", (int)(base_name(path) - path), path);
    if (!spelt)
        return ENOMEM;
    int error = realpath(spelt, folder) ? 0 : errno;
    if (error == ENOENT) {
        error = create_folders(spelt);
        if (error == 0 && !realpath(spelt, folder))
            error = errno;
    }
    free(spelt);
    return error;
}

bool folders_were_created(void)
{
    return any_created;
}

bool go_up(char *real_path)
{
    char *slash = strrchr(real_path, '/');
    if (!slash || !slash[1])
        return false;
    slash[slash == real_path] = '\0';
    return true;
}

bool lies_within(const char *real_path, const char *real_folder)
{
    size_t length = strcmp(real_folder, "/") == 0 ? 0 : strlen(real_folder);
    return strncmp(real_path, real_folder, length) == 0 &&
           (real_path[length] == '/' || real_path[length] == '\0');
}

int create_temporary(const char *folder, mode_t mode, char **path, int *descriptor)
{
    static atomic_uint serial;
    int error = EEXIST;
    while (error == EEXIST) {
        if (signal_is_pending())
            return EINTR;
        *path = format_text("%s/" TEMPORARY_PREFIX "%ld-%u", folder, (long)getpid(), serial++);
        if (!*path)
            return ENOMEM;
        *descriptor = open(*path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, mode);
        if (*descriptor >= 0)
            return 0;
        error = errno;
        free(*path);
        *path = NULL;
    }
    return error;
}

bool is_temporary_name(const char *name)
{
    return strncmp(name, TEMPORARY_PREFIX, strlen(TEMPORARY_PREFIX)) == 0;
}

static bool exists_in_capitals(const char *path)
{
    char other[PATH_MAX];
    (void)snprintf(other, sizeof other, "%s", path);
    for (char *letter = other + (base_name(other) - other); *letter; letter++)
        *letter = (char)toupper((unsigned char)*letter);
    struct stat file;
    return lstat(other, &file) == 0;
}

bool ignores_letter_case(const char *path)
{
    char folder[PATH_MAX];
    char *probe = NULL;
    int descriptor = -1;
    bool ignores = false;
    hold_signals();
    if (prepare_folder(path, folder) == 0)
        (void)create_temporary(folder, S_IRUSR | S_IWUSR, &probe, &descriptor);
    if (probe) {
        close(descriptor);
        ignores = exists_in_capitals(probe);
        unlink(probe);
    }
    free(probe);
    release_signals();
    return ignores;
}
