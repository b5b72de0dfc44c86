/* The vector search. Before including this, a tier declares:
 *
 *     LANES, PROBES_AT_ONCE       32-bit lanes in a vector; ranges whose sums fit the registers
 *     lanes, signed_lanes, floats, pairs      that vector as uint32_t, int32_t, float and int16_t
 *     dot_pairs(sum, a, b)        adds to each lane the inner product of its pairs in a and b
 *     swap_pairs                  exchanges the halves of each lane
 *     lanes_abs, positive_part    of signed lanes
 *     lanes_min, lanes_max, largest_lane      of unsigned lanes
 *     floats_above                a comparison, giving a bit for each lane
 */
#ifndef FR_COMPUTE_CPU_SIMD_SEARCH_H
#define FR_COMPUTE_CPU_SIMD_SEARCH_H

#include "compute/cpu/simd_far.h"
#ifdef HAS_SIEVE
#include "compute/cpu/simd_sieve.h"
#endif

typedef struct search_workspace {
    folded_tile tile;
#ifdef HAS_SIEVE
    sieve_state sieve;
#endif
    uint32_t ranges[FR_BATCH_SAMPLES + FR_BATCH_PROBES];
} search_workspace;

_Static_assert(sizeof(search_workspace) <= FR_SCRATCH_SIZE, "the workspace must fit");

static void simd_search(const fr_batch *batch)
{
    search_workspace *space = batch->scratch;
    const fold_plan plan = plan_fold(batch);
    for (int i = 0; i < batch->count; i++)
        fold_range(batch, &plan, &batch->probes[i], space->ranges + i * folded_range_size(&plan));
#ifdef HAS_SIEVE
    if (search_through_sieve(batch, &plan, space->ranges, &space->tile, &space->sieve))
        return;
#endif
    for (int first = 0; first < batch->count; first += FR_SHORT_BATCH_PROBES)
        search_far(batch, &plan, space->ranges, &space->tile, first,
                   fr_min(batch->count - first, FR_SHORT_BATCH_PROBES));
}

#endif
