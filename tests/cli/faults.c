/* Preloaded into the program, to make its work on temporary files go wrong as $FAULT says:
 * "full", "close", "no-links", or the number of a signal to raise after half a write. */
#define _GNU_SOURCE /* syscall() */
#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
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
    const char *fault = getenv("FAULT");
    if (fault && strcmp(fault, "no-links") == 0)
        return fail_with(EPERM);
    return linkat(AT_FDCWD, from, AT_FDCWD, to, 0);
}

/* NOLINTEND(readability-inconsistent-declaration-parameter-name) */
