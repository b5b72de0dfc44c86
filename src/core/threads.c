#define _GNU_SOURCE /* NOLINT: for sched_getaffinity */

#include "core/threads.h"

#include <pthread.h>
#include <sched.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdlib.h>
#include <unistd.h>

/* Jobs come in quick succession, and waking a sleeping thread takes longer than many of them. */
enum { YIELDS_BEFORE_SLEEP = 300 };

struct fr_threads {
    pthread_mutex_t lock;
    pthread_cond_t changed;
    int count, started;
    pid_t process; /* in which the helpers were started */
    atomic_int last_worker;
    atomic_uint posted; /* jobs so far */
    /* A helper counts itself busy before it looks whether the job is open, and the caller closes
     * the job before it looks who is busy. So nobody waits for a helper that has no core. */
    atomic_bool open;
    atomic_uint busy;
    atomic_bool ending;
    atomic_size_t next_index;
    size_t task_count;
    fr_task *task;
    void *job;
    pthread_t helpers[];
};

int fr_processor_count(void)
{
#ifdef __linux__
    cpu_set_t allowed; /* a batch scheduler may grant only a few of the machine's cores */
    if (sched_getaffinity(0, sizeof allowed, &allowed) == 0)
        return CPU_COUNT(&allowed);
#endif
    const long online = sysconf(_SC_NPROCESSORS_ONLN);
    return online > 0 ? (int)online : 1;
}

static void announce(fr_threads *threads)
{
    pthread_mutex_lock(&threads->lock);
    pthread_cond_broadcast(&threads->changed);
    pthread_mutex_unlock(&threads->lock);
}

/* Until `counter` is `value`, or with `equal` false, until it is not. */
static void await(fr_threads *threads, atomic_uint *counter, unsigned value, bool equal)
{
    for (int i = 0; i < YIELDS_BEFORE_SLEEP; i++) {
        if ((atomic_load(counter) == value) == equal)
            return;
        sched_yield();
    }
    pthread_mutex_lock(&threads->lock);
    while ((atomic_load(counter) == value) != equal)
        pthread_cond_wait(&threads->changed, &threads->lock);
    pthread_mutex_unlock(&threads->lock);
}

static void take_tasks(fr_threads *threads, int worker)
{
    for (;;) {
        const size_t index = atomic_fetch_add(&threads->next_index, 1);
        if (index >= threads->task_count)
            return;
        threads->task(threads->job, index, worker);
    }
}

static void *help(void *argument)
{
    fr_threads *threads = argument;
    const int worker = atomic_fetch_add(&threads->last_worker, 1) + 1;
    for (unsigned seen = 0;;) {
        await(threads, &threads->posted, seen, false);
        seen = atomic_load(&threads->posted);
        if (atomic_load(&threads->ending))
            return NULL;
        atomic_fetch_add(&threads->busy, 1);
        if (atomic_load(&threads->open))
            take_tasks(threads, worker);
        if (atomic_fetch_sub(&threads->busy, 1) == 1)
            announce(threads);
    }
}

fr_threads *fr_threads_create(int count)
{
    fr_threads *threads = calloc(1, sizeof *threads + (size_t)count * sizeof(pthread_t));
    if (!threads)
        return NULL;
    threads->count = count;
    if (pthread_mutex_init(&threads->lock, NULL) == 0) {
        if (pthread_cond_init(&threads->changed, NULL) == 0)
            return threads;
        pthread_mutex_destroy(&threads->lock);
    }
    free(threads);
    return NULL;
}

/* The child of a fork() has no helpers, and one of them may have held the lock. */
static void forget_lost_helpers(fr_threads *threads)
{
    if (threads->started > 0 && threads->process != getpid())
        *threads = (fr_threads){.lock = PTHREAD_MUTEX_INITIALIZER,
                                .changed = PTHREAD_COND_INITIALIZER,
                                .count = threads->count};
}

void fr_threads_destroy(fr_threads *threads)
{
    if (!threads)
        return;
    forget_lost_helpers(threads);
    atomic_store(&threads->ending, true);
    atomic_fetch_add(&threads->posted, 1);
    announce(threads);
    for (int i = 0; i < threads->started; i++)
        pthread_join(threads->helpers[i], NULL);
    pthread_cond_destroy(&threads->changed);
    pthread_mutex_destroy(&threads->lock);
    free(threads);
}

int fr_thread_count(const fr_threads *threads)
{
    return threads->count;
}

static bool has_helpers(fr_threads *threads)
{
    forget_lost_helpers(threads);
    if (atomic_load(&threads->posted) > 0 || threads->count == 1)
        return threads->started > 0;
    threads->process = getpid();
    while (threads->started < threads->count - 1 &&
           pthread_create(&threads->helpers[threads->started], NULL, help, threads) == 0)
        threads->started++;
    return threads->started > 0;
}

void fr_parallel_for(fr_threads *threads, size_t count, fr_task *task, void *job)
{
    if (count < 2 || !has_helpers(threads)) {
        for (size_t index = 0; index < count; index++)
            task(job, index, 0);
        return;
    }
    threads->task = task;
    threads->job = job;
    threads->task_count = count;
    atomic_store(&threads->next_index, 0);
    atomic_store(&threads->open, true);
    atomic_fetch_add(&threads->posted, 1);
    announce(threads);
    take_tasks(threads, 0);
    atomic_store(&threads->open, false);
    await(threads, &threads->busy, 0, true);
}
