#define _GNU_SOURCE /* syncfs(), sync_file_range() */
#include "disk/flush.h"

#include <errno.h>
#include <fcntl.h>
#include <unistd.h>

int flush_descriptor(int descriptor)
{
    while (fsync(descriptor) != 0)
        if (errno != EINTR)
            return errno == EINVAL || errno == ENOTSUP ? 0 : errno;
    return 0;
}

int flush_path(const char *path)
{
    int descriptor = open(path, O_RDONLY | O_CLOEXEC);
    if (descriptor < 0 && errno == EACCES) { /* as for a folder that may only be written to */
        sync();
        return 0;
    }
    if (descriptor < 0)
        return errno;
    int error = flush_descriptor(descriptor);
    close(descriptor);
    return error;
}

#ifdef __linux__

#include <linux/magic.h>
#include <sys/vfs.h>

#ifndef FUSE_SUPER_MAGIC
#define FUSE_SUPER_MAGIC 0x65735546
#endif

void start_flushing(int descriptor)
{
    (void)sync_file_range(descriptor, 0, 0, SYNC_FILE_RANGE_WRITE);
}

/* The kernel does not pass syncfs() on to a FUSE server, and a sandbox may forbid it. */
int flush_file_system(const char *path)
{
    int descriptor = open(path, O_RDONLY | O_CLOEXEC);
    if (descriptor < 0)
        return ENOSYS;
    struct statfs system;
    int error = ENOSYS;
    if (fstatfs(descriptor, &system) == 0 && system.f_type != FUSE_SUPER_MAGIC)
        error = syncfs(descriptor) == 0 ? 0 : errno;
    close(descriptor);
    return error == EPERM ? ENOSYS : error;
}

#else

void start_flushing(int descriptor)
{
    (void)descriptor;
}

int flush_file_system(const char *path)
{
    (void)path;
    return ENOSYS;
}

#endif
