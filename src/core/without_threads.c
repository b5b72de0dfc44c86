/* Stands in for the pool in a build without threads: the caller does every task. */
#include <stdlib.h>

#include "core/threads.h"

int fr_processor_count(void)
{
    return 1;
}

fr_threads *fr_threads_create(int count)
{
    (void)count;
    return malloc(1);
}

void fr_threads_destroy(fr_threads *threads)
{
    free(threads);
}

int fr_thread_count(const fr_threads *threads)
{
    (void)threads;
    return 1;
}

void fr_parallel_for(fr_threads *threads, size_t count, fr_task *task, void *job)
{
    (void)threads;
    for (size_t index = 0; index < count; index++)
        task(job, index, 0);
}
