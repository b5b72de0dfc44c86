/* A pool of threads that share out numbered tasks. */
#ifndef FR_CORE_THREADS_H
#define FR_CORE_THREADS_H

#include <stddef.h>

typedef struct fr_threads fr_threads;

/* `worker` is below fr_thread_count() and differs between tasks that run at the same time, so it
 * can index scratch memory. Results must not depend on it. */
typedef void fr_task(void *job, size_t index, int worker);

int fr_processor_count(void);

/* Threads start at the first job that can use them. Returns NULL if out of memory. */
fr_threads *fr_threads_create(int count);
void fr_threads_destroy(fr_threads *threads);
int fr_thread_count(const fr_threads *threads);

/* Runs tasks 0 to count - 1 and waits for them. The caller works too, so the job is done even if
 * no thread can be started. Jobs do not nest. */
void fr_parallel_for(fr_threads *threads, size_t count, fr_task *task, void *job);

#endif
