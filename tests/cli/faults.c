/* Preloaded into the program, to make its work on temporary files go wrong as $FAULT says:
 * "full", "close", "flush", "no-links", "no-case", or the number of a signal to raise after half a
 * write. With "trace", flushing and naming are noted on standard output. */
#define _GNU_SOURCE /* syscall() */
#include <ctype.h>
#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <unistd.h>

static const char *fault_of(int descriptor)
{
    char name[64];
    char target[4096] = "";
    snprintf(name, sizeof name, "/proc/self/fd/%d", descriptor);
    bool temporary = readlink(name, target, sizeof target - 1) > 0 && strstr(target, "/.fractile-");
    const char *fault = getenv("FAULT");
    return temporary && fault ? fault : "";
}

static int fail_with(int error)
{
    errno = error;
    return -1;
}

static bool fault_is(const char *name)
{
    const char *fault = getenv("FAULT");
    return fault && strcmp(fault, name) == 0;
}

static void trace(const char *step)
{
    if (fault_is("trace"))
        dprintf(STDOUT_FILENO, "%s\n", step);
}

/* NOLINTBEGIN(readability-inconsistent-declaration-parameter-name): libc's names are reserved */

ssize_t write(int descriptor, const void *data, size_t size)
{
    const char *fault = fault_of(descriptor);
    int signal_number = (int)strtol(fault, NULL, 10);
    bool full = strcmp(fault, "full") == 0;
    ssize_t written = syscall(SYS_write, descriptor, data, full || signal_number ? size / 2 : size);
    if (signal_number)
        raise(signal_number);
    return full ? fail_with(ENOSPC) : written;
}

int close(int descriptor)
{
    bool fails = strcmp(fault_of(descriptor), "close") == 0;
    int result = (int)syscall(SYS_close, descriptor);
    return fails ? fail_with(EDQUOT) : result;
}

int link(const char *from, const char *to)
{
    trace("name");
    return fault_is("no-links") ? fail_with(EPERM) : linkat(AT_FDCWD, from, AT_FDCWD, to, 0);
}

int fsync(int descriptor)
{
    trace(*fault_of(descriptor) ? "file" : "folder");
    return fault_is("flush") ? fail_with(EIO) : (int)syscall(SYS_fsync, descriptor);
}

int syncfs(int descriptor)
{
    (void)descriptor; /* the real one would wait for all that other programs have written */
    trace("all");
    return fault_is("flush") ? fail_with(EIO) : 0;
}

/* Enough of a file system that ignores letter case for the program to take it for one. */
int lstat(const char *path, struct stat *file)
{
    char folded[4096];
    snprintf(folded, sizeof folded, "%s", path);
    for (char *letter = strstr(folded, "/.FRACTILE-"); letter && *letter; letter++)
        *letter = (char)tolower((unsigned char)*letter);
    return fstatat(AT_FDCWD, fault_is("no-case") ? folded : path, file, AT_SYMLINK_NOFOLLOW);
}

/* NOLINTEND(readability-inconsistent-declaration-parameter-name) */
