/* The search of compute/search.h on the CPU. */
#ifndef FR_COMPUTE_CPU_SEARCH_H
#define FR_COMPUTE_CPU_SEARCH_H

#include "compute/cpu/tier.h"

typedef struct fr_cpu_searcher fr_cpu_searcher;

/* Returns NULL if out of memory. */
fr_cpu_searcher *fr_cpu_searcher_create(fractile_context *context, const fr_tier *tier);
void fr_cpu_searcher_destroy(fr_cpu_searcher *cpu);

/* These have the contracts of their namesakes in backend.h. */
void fr_cpu_set_plane(fr_cpu_searcher *cpu, const fr_plane *plane);
fractile_status fr_cpu_search(fr_cpu_searcher *cpu, const fr_search *search);

#endif
