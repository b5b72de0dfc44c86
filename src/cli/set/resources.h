/* What this process may use of the machine, and a budget that pictures share. */
#ifndef CLI_SET_RESOURCES_H
#define CLI_SET_RESOURCES_H

#include <pthread.h>
#include <stdint.h>

/* Both respect what a scheduler or a container allows. */
int usable_processors(void);
uint64_t usable_memory(void);

/* Page faults are a fifth of a small decode. This starts the heap on huge pages, where it can. */
void prepare_heap(void);

typedef struct memory_budget {
    uint64_t limit, used;
    pthread_mutex_t queue; /* held while waiting, lest small pictures starve a large one */
    pthread_mutex_t lock;
    pthread_cond_t released;
} memory_budget;

/* With no limit yet. */
#define MEMORY_BUDGET_INITIALIZER                                                                  \
    {                                                                                              \
        UINT64_MAX, 0, PTHREAD_MUTEX_INITIALIZER, PTHREAD_MUTEX_INITIALIZER,                       \
            PTHREAD_COND_INITIALIZER                                                               \
    }

/* Waits until the bytes fit. More than the whole budget fits when nothing else is reserved. */
void reserve_memory(memory_budget *budget, uint64_t bytes);
void release_memory(memory_budget *budget, uint64_t bytes);

#endif
