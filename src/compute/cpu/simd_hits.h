/* Exact comparisons of single 8x8 ranges and domains: those that the bound did not rule out.
 *
 * The work is done in rounds of short loops, without a branch that is hard to predict. A folded
 * block fills four vectors of 256 bits, which is the width that every x86 tier uses here.
 */
#ifndef FR_COMPUTE_CPU_SIMD_HITS_H
#define FR_COMPUTE_CPU_SIMD_HITS_H

#include <immintrin.h>

#include "compute/cpu/simd_bound.h"
#include "compute/cpu/simd_far.h"

enum {
    ROUND_HITS = 256, /* a round waits for as many */
    CHECKED_AT_ONCE = 8,
    MAX_HITS = ROUND_HITS + PROBES_AT_ONCE * BIN_DOMAINS / STRIP_DOMAINS + CHECKED_AT_ONCE
};

/* A hit is a range and some domains of a strip. A pairing is a range and one domain, numbered
 * range * BIN_DOMAINS + domain. */
typedef struct hit_list {
    strip_mask masks[MAX_HITS];
    uint32_t first_pairings[MAX_HITS];
    size_t count;
} hit_list;

typedef struct exact_search {
    folded_block ranges[FR_BATCH_PROBES];
    floats root_of_gain[FR_BATCH_PROBES / LANES]; /* to beat */
    /* Of a round. Each half of a vector of products has a share of each part's. */
    __m256i products[MAX_HITS];
    uint32_t pairings[MAX_HITS];
    float bars[MAX_HITS];

    hit_list hits;
    far_state far;
    uint32_t comparisons[FR_BATCH_PROBES]; /* since the caller last cleared them */
    int64_t total_comparisons;
} exact_search;

/* Lists a hit for each strip in which a range has a bound above its bar. */
FR_INLINE void list_hits(hit_list *hits, bin_bounds bounds, int vectors, const uint16_t ranges[],
                         const uint32_t bars[])
{
    size_t count = hits->count;
    for (int i = 0; i < PROBES_AT_ONCE; i++) {
        const pairs bar = (pairs)splat(bars[ranges[i]]);
        uint32_t pairing = (uint32_t)ranges[i] * BIN_DOMAINS;
#pragma GCC unroll 2
        for (int vector = 0; vector < vectors; vector += 2, pairing += STRIP_DOMAINS) {
            const strip_mask mask = strip_above(bounds[vector][i], bounds[vector + 1][i], bar);
            hits->masks[count] = mask;
            hits->first_pairings[count] = pairing;
            count += mask != 0;
        }
    }
    hits->count = count;
}

/* Takes one domain out of each hit, and drops the hits that are then empty. */
FR_INLINE void take_pairings(hit_list *hits, const domain_bin *bin, uint32_t *pairings)
{
    const size_t count = hits->count;
    size_t left = 0;
    for (size_t i = 0; i < count; i++) {
        const strip_mask mask = hits->masks[i], rest = mask & (mask - 1);
        const uint32_t first = hits->first_pairings[i];
        pairings[i] = first + (uint32_t)__builtin_ctzll(mask);
        prefetch_block(&bin->blocks[pairings[i] % BIN_DOMAINS]);
        hits->masks[left] = rest;
        hits->first_pairings[left] = first;
        left += rest != 0;
    }
    hits->count = left;
}

FR_INLINE __m256i multiply_blocks(const folded_block *range, const folded_block *domain)
{
    const __m256i *a = (const __m256i *)range->pairs, *b = (const __m256i *)domain->pairs;
    return _mm256_add_epi32(
        _mm256_add_epi32(_mm256_madd_epi16(a[0], b[0]), _mm256_madd_epi16(a[1], b[1])),
        _mm256_add_epi32(_mm256_madd_epi16(a[2], b[2]), _mm256_madd_epi16(a[3], b[3])));
}

/* The sizes of the parts' products: of `low` in the low half, and of `high` in the other. */
FR_INLINE __m256i part_sizes(const __m256i *low, const __m256i *high)
{
    const __m128i *a = (const __m128i *)low, *b = (const __m128i *)high;
    return _mm256_abs_epi32(
        _mm256_add_epi32(_mm256_loadu2_m128i(b, a), _mm256_loadu2_m128i(b + 1, a + 1)));
}

/* The test of try_tile(), on the sum of the parts' sizes, for CHECKED_AT_ONCE pairings. */
FR_INLINE unsigned pairings_that_may_win(const __m256i *products, const float *bars)
{
    __m256i sizes[4];
    for (int i = 0; i < 4; i++)
        sizes[i] = part_sizes(&products[i], &products[i + 4]);
    const __m256 strength = _mm256_cvtepi32_ps(_mm256_hadd_epi32(
        _mm256_hadd_epi32(sizes[0], sizes[1]), _mm256_hadd_epi32(sizes[2], sizes[3])));
    return (unsigned)_mm256_movemask_ps((__m256)(strength * strength > _mm256_loadu_ps(bars)));
}

/* The domains come in no order, so a tie is settled by their places. */
static bool is_better(const fr_batch *batch, int index, const fr_match *match)
{
    const fr_match *best = &batch->matches[index];
    if (best->gain == 0 || match->gain != best->gain)
        return match->gain > gain_to_beat(batch, index);
    return match->row != best->row ? match->row < best->row : match->column < best->column;
}

static void score_pairing(exact_search *state, const domain_bin *bin, uint32_t pairing,
                          const __m256i *products)
{
    const fr_batch *batch = state->far.batch;
    const int range = (int)(pairing / BIN_DOMAINS), domain = (int)(pairing % BIN_DOMAINS);
    const __m128i *halves = (const __m128i *)products;
    uint32_t sums[PARTS];
    _mm_storeu_si128((__m128i *)sums, _mm_add_epi32(halves[0], halves[1]));
    fr_match match = score_parts(sums, (int64_t)bin->energy[domain], true);
    match.column = bin->column[domain];
    match.row = bin->row[domain];
    if (!is_better(batch, range, &match))
        return;
    batch->matches[range] = match;
    set_bar(&state->far, range);
    state->root_of_gain[range / LANES][range % LANES] = sqrtf((float)match.gain);
}

/* The last group is filled up with pairings that cannot win. */
FR_INLINE void multiply_pairings(exact_search *state, const domain_bin *bin, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        const size_t range = state->pairings[i] / BIN_DOMAINS;
        const size_t domain = state->pairings[i] % BIN_DOMAINS;
        state->products[i] = multiply_blocks(&state->ranges[range], &bin->blocks[domain]);
        state->bars[i] = state->far.bar[range] * bin->energy[domain];
        state->comparisons[range]++;
    }
    for (size_t i = count; i % CHECKED_AT_ONCE != 0; i++) {
        state->products[i] = _mm256_setzero_si256();
        state->bars[i] = 0;
    }
}

/* One round. All hits are of this bin. */
static void compare_hits(exact_search *state, const domain_bin *bin)
{
    const size_t count = state->hits.count;
    take_pairings(&state->hits, bin, state->pairings);
    multiply_pairings(state, bin, count);
    state->total_comparisons += (int64_t)count;
    for (size_t first = 0; first < count; first += CHECKED_AT_ONCE) {
        unsigned survivors = pairings_that_may_win(&state->products[first], &state->bars[first]);
        for (; survivors; survivors &= survivors - 1) {
            const size_t i = first + (size_t)__builtin_ctz(survivors);
            score_pairing(state, bin, state->pairings[i], &state->products[i]);
        }
    }
}

/* `folded` holds the ranges of the batch. The last is repeated, to fill a vector. */
static void start_exact(exact_search *state, const fr_batch *batch, const fold_plan *plan,
                        const uint32_t *folded)
{
    start_far(&state->far, batch, plan, 0, batch->count);
    state->hits.count = 0;
    state->total_comparisons = 0;
    for (int i = 0; i < fr_round_up(batch->count, LANES); i++) {
        const int index = fr_min(i, batch->count - 1);
        memcpy(&state->ranges[i], folded + index * folded_range_size(plan), sizeof(folded_block));
        state->root_of_gain[i / LANES][i % LANES] = sqrtf((float)gain_to_beat(batch, index));
    }
}

#endif
