#define _GNU_SOURCE /* sched_getaffinity() */
#include "set/resources.h"

#include <limits.h>
#include <sched.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>
#ifdef __GLIBC__
#include <malloc.h>
#endif

#include "text.h"

int usable_processors(void)
{
    long count = sysconf(_SC_NPROCESSORS_ONLN);
#ifdef CPU_COUNT
    cpu_set_t allowed;
    if (sched_getaffinity(0, sizeof allowed, &allowed) == 0)
        count = CPU_COUNT(&allowed);
#endif
    if (count > FRACTILE_MAX_THREADS)
        return FRACTILE_MAX_THREADS;
    return count > 1 ? (int)count : 1;
}

static uint64_t smaller(uint64_t a, uint64_t b)
{
    return a < b ? a : b;
}

/* Leaves in `line` what follows `prefix` on the first line that starts with it. */
static bool read_line(const char *path, const char *prefix, char line[PATH_MAX])
{
    FILE *file = fopen(path, "r");
    if (!file)
        return false;
    size_t length = strlen(prefix);
    bool found = false;
    while (!found && fgets(line, PATH_MAX, file))
        found = strncmp(line, prefix, length) == 0;
    (void)fclose(file);
    if (found) {
        line[strcspn(line, "\n")] = '\0';
        memmove(line, line + length, strlen(line + length) + 1);
    }
    return found;
}

/* The tightest limit of this process's control group (version 2) and of those above it. */
static uint64_t control_group_memory(void)
{
    uint64_t tightest = UINT64_MAX;
    char group[PATH_MAX];
    if (!read_line("/proc/self/cgroup", "0::", group))
        return tightest;
    for (char *end = group + strlen(group); end; end = strrchr(group, '/')) {
        *end = '\0';
        char path[PATH_MAX + 32];
        char text[PATH_MAX];
        uint64_t limit = 0;
        (void)snprintf(path, sizeof path, "/sys/fs/cgroup%s/memory.max", group);
        if (read_line(path, "", text) && parse_whole(text, &limit))
            tightest = smaller(tightest, limit);
    }
    return tightest;
}

uint64_t usable_memory(void)
{
    uint64_t bytes = control_group_memory();
    long pages = sysconf(_SC_PHYS_PAGES);
    if (pages > 0)
        bytes = smaller(bytes, (uint64_t)pages * (uint64_t)sysconf(_SC_PAGESIZE));
    struct rlimit limit;
    if (getrlimit(RLIMIT_AS, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY)
        bytes = smaller(bytes, limit.rlim_cur);
    return bytes;
}

void prepare_heap(void)
{
#if defined(__GLIBC__) && defined(MADV_HUGEPAGE)
    enum { HUGE_PAGE = 2 << 20, HEAP_SIZE = 4 * HUGE_PAGE };
    mallopt(M_MMAP_THRESHOLD, 2 * HEAP_SIZE);
    mallopt(M_TRIM_THRESHOLD, 2 * HEAP_SIZE);
    void *start = aligned_alloc(HUGE_PAGE, HEAP_SIZE);
    if (start)
        (void)madvise(start, HEAP_SIZE, MADV_HUGEPAGE);
    free(start);
    mallopt(M_MMAP_THRESHOLD, HUGE_PAGE); /* large planes still go back to the system at once */
#endif
}

void reserve_memory(memory_budget *budget, uint64_t bytes)
{
    pthread_mutex_lock(&budget->queue);
    pthread_mutex_lock(&budget->lock);
    while (budget->used > 0 && budget->used + bytes > budget->limit)
        pthread_cond_wait(&budget->released, &budget->lock);
    budget->used += bytes;
    pthread_mutex_unlock(&budget->lock);
    pthread_mutex_unlock(&budget->queue);
}

void release_memory(memory_budget *budget, uint64_t bytes)
{
    pthread_mutex_lock(&budget->lock);
    budget->used -= bytes;
    pthread_cond_signal(&budget->released);
    pthread_mutex_unlock(&budget->lock);
}
