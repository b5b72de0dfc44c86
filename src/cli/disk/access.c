#include "disk/access.h"

#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "disk/folders.h"
#include "text.h"

enum { ALL_BITS = S_IRWXU | S_IRWXG | S_IRWXO };

#define NO_OWNER ((uid_t)-1)
#define NO_GROUP ((gid_t)-1)

/* ---- Access control lists ---- */

#ifdef __linux__

#include <sys/xattr.h>

#define ACL_ATTRIBUTE "system.posix_acl_access"

static ssize_t read_acl(const origin *from, void *acl, size_t capacity)
{
    return is_standard_stream(from->path) ? fgetxattr(STDIN_FILENO, ACL_ATTRIBUTE, acl, capacity)
                                          : getxattr(from->path, ACL_ATTRIBUTE, acl, capacity);
}

static bool has_acl(const origin *from)
{
    return read_acl(from, NULL, 0) > 0;
}

static bool copy_acl(const origin *from, int descriptor)
{
    char acl[4096];
    ssize_t size = read_acl(from, acl, sizeof acl);
    return size > 0 && fsetxattr(descriptor, ACL_ATTRIBUTE, acl, (size_t)size, 0) == 0;
}

/* A new file inherits one from its folder. */
static void remove_acl(int descriptor)
{
    (void)fremovexattr(descriptor, ACL_ATTRIBUTE);
}

#else

static bool has_acl(const origin *from)
{
    (void)from;
    return false;
}

static bool copy_acl(const origin *from, int descriptor)
{
    (void)from;
    (void)descriptor;
    return false;
}

static void remove_acl(int descriptor)
{
    (void)descriptor;
}

#endif

/* ---- What the inputs allow, to an output that belongs to `group` ---- */

/* The output's permissions that admit nobody whom `barrier`, a file or a folder, shuts out. If the
 * groups differ, the barrier's members and others may be in either class of the output. */
static mode_t allowed_past(const struct stat *barrier, gid_t group)
{
    bool is_folder = S_ISDIR(barrier->st_mode);
    bool members = barrier->st_mode & (is_folder ? S_IXGRP : S_IRGRP);
    bool others = barrier->st_mode & (is_folder ? S_IXOTH : S_IROTH);
    if (barrier->st_gid != group)
        members = others = members && others;
    return S_IRWXU | (members ? S_IRWXG : 0) | (others ? S_IRWXO : 0);
}

static bool is_private_folder(const char *folder)
{
    char path[PATH_MAX];
    (void)snprintf(path, sizeof path, "%s", folder);
    struct stat found;
    do {
        if (stat(path, &found) == 0 && !(found.st_mode & (S_IXGRP | S_IXOTH)))
            return true;
    } while (go_up(path));
    return false;
}

/* A file that anybody may read is still private in a private folder. */
static mode_t allowed_by_folders(const origin *from, const char *folder, gid_t group)
{
    char path[PATH_MAX];
    if (!realpath(is_standard_stream(from->path) ? "/dev/stdin" : from->path, path))
        return ALL_BITS;
    mode_t allowed = ALL_BITS;
    struct stat barrier;
    while (go_up(path) && !lies_within(folder, path))
        if (stat(path, &barrier) == 0)
            allowed &= allowed_past(&barrier, group);
    return allowed == ALL_BITS || is_private_folder(folder) ? ALL_BITS : allowed;
}

static bool is_file(const origin *from)
{
    return from->path && S_ISREG(from->file.st_mode);
}

/* With an access control list, the mode does not tell who may read. */
static mode_t allowed_by_file(const origin *from, gid_t group, bool shares_acl)
{
    return !shares_acl && has_acl(from) ? S_IRWXU : allowed_past(&from->file, group);
}

static mode_t allowed_by(const origin *from, const char *folder, gid_t group, bool shares_acl)
{
    if (!is_file(from))
        return ALL_BITS;
    return allowed_by_file(from, group, shares_acl) & allowed_by_folders(from, folder, group);
}

/* ---- The output ---- */

origin origin_of(const char *path)
{
    origin found = {.path = path};
    if ((is_standard_stream(path) ? fstat(STDIN_FILENO, &found.file) : stat(path, &found.file)) !=
        0)
        return (origin){0};
    return found;
}

mode_t find_usual_mode(void)
{
    mode_t mask = umask(0);
    umask(mask);
    return 0666 & ~mask;
}

static bool preserves(const access_rules *rules)
{
    return rules->preserve && is_file(&rules->input);
}

bool allows_default_access(const access_rules *rules, const char *folder)
{
    return !preserves(rules) && allowed_by(&rules->input, folder, NO_GROUP, false) == ALL_BITS &&
           allowed_by(&rules->start, folder, NO_GROUP, false) == ALL_BITS;
}

/* Returns whether the output now has the input's group. Only root may give it another owner. */
static bool adopt_owners(const access_rules *rules, int descriptor)
{
    const struct stat *input = &rules->input.file;
    if (!is_file(&rules->input))
        return false;
    if (rules->preserve && fchown(descriptor, input->st_uid, input->st_gid) == 0)
        return true;
    bool group_matters = rules->preserve || has_acl(&rules->input) ||
                         !(input->st_mode & S_IRGRP) != !(input->st_mode & S_IROTH);
    return group_matters && fchown(descriptor, NO_OWNER, input->st_gid) == 0;
}

bool grant_access(const access_rules *rules, const char *folder, mode_t wanted, int descriptor)
{
    bool shares_acl = adopt_owners(rules, descriptor) && copy_acl(&rules->input, descriptor);
    if (!shares_acl && !allows_default_access(rules, folder))
        remove_acl(descriptor);
    struct stat file;
    if (fstat(descriptor, &file) != 0)
        return false;
    mode_t allowed = allowed_by(&rules->start, folder, file.st_gid, false);
    if (preserves(rules)) {
        wanted = rules->input.file.st_mode;
        if (!shares_acl && (file.st_gid != rules->input.file.st_gid || has_acl(&rules->input)))
            allowed &= allowed_by_file(&rules->input, file.st_gid, false);
    } else {
        allowed &= allowed_by(&rules->input, folder, file.st_gid, shares_acl);
    }
    (void)fchmod(descriptor,
                 wanted & allowed); /* some file systems report success and do nothing */
    return fstat(descriptor, &file) == 0 && !(file.st_mode & ~allowed & (S_IRGRP | S_IROTH));
}

bool copy_times(const access_rules *rules, int descriptor)
{
    const struct timespec times[] = {rules->input.file.st_atim, rules->input.file.st_mtim};
    return !preserves(rules) || futimens(descriptor, times) == 0;
}
