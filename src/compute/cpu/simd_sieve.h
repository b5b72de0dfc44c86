/* The search for many 8x8 ranges. It drops only domains that cannot win.
 *
 * Domains gather in bins by their energy. The limits of the scale then tell how well a domain of a
 * bin must correlate with a range to reach its best match so far. Sometimes none can. Otherwise
 * the bound of simd_bound.h is taken, with as short a head as will drop most of the bin, and the
 * few domains that pass are compared exactly.
 */
#ifndef FR_COMPUTE_CPU_SIMD_SIEVE_H
#define FR_COMPUTE_CPU_SIMD_SIEVE_H

#include "compute/cpu/simd_hits.h"

enum {
    /* Fewer do not repay the transforms. */
    SIEVE_PROBES = 48,
    SIEVE_DOMAINS = 512,

    /* Each pass samples the whole lattice, so that good matches come early. */
    LATTICE_PASSES = 61,
    /* The bars rise fastest at first, so a bin is sifted once it has 1 in so many of all so far. */
    EARLY_SIFTING = 8,
    /* If 1 in so many domains passes, after a fair trial, the plain search is faster. */
    CLOGGED_SHARE = 4,
    TRIAL_DOMAINS = 4096,

    HOPELESS = SPECTRUM_STEPS /* the queue of the ranges that a bin cannot serve */
};

/* A head ends where the tails are expected to give no more than a share of the bound that is
 * needed. A long head costs products, and a short one exact comparisons. So each range adapts its
 * share, until a full bin takes about `aim` comparisons. Only the speed depends on these. */
static const struct {
    float first, least, largest;
    float rate, aim, most_counted;
} tail_share = {
    .first = 0.25F, .least = 0.07F, .largest = 0.6F, .rate = 0.013F, .aim = 3, .most_counted = 18};

/* The ranges whose heads end at the same step. */
typedef struct range_queue {
    uint16_t ranges[FR_BATCH_PROBES + 2 * PROBES_AT_ONCE];
    int count;
} range_queue;

typedef struct sieve_state {
    exact_search exact;
    rounded_range ranges[FR_BATCH_PROBES];
    range_measures measures[FR_BATCH_PROBES / LANES];
    floats tail_shares[FR_BATCH_PROBES / LANES];
    /* For the bin that is being sifted. */
    rounded_bin bin;
    lanes is_hopeless[FR_BATCH_PROBES / LANES];
    uint32_t bars[FR_BATCH_PROBES]; /* each twice, in 16 bits */
    range_queue queues[HOPELESS + 1];

    int groups; /* of LANES ranges */
    int64_t domains_so_far;
    domain_bin bins[BINS];
} sieve_state;

static bool sieve_pays(const fr_batch *batch)
{
    return fr_suits_sieve(batch->search) && batch->count >= SIEVE_PROBES &&
           fr_domain_count(batch->search) >= SIEVE_DOMAINS;
}

/* What the bounds of a group must reach in a bin. With z = |level d|, the gain is
 * 2 unit z |<r, d>| / |d| - z^2, and the z that asks the least is the nearest to the gain's root.
 */
FR_INLINE floats needed_bound(const sieve_state *sieve, int group, int bin)
{
    const floats root = sieve->exact.root_of_gain[group];
    const floats z = clamp_size(root, sqrtf(least_energy(bin)),
                                sqrtf(least_energy(bin + 1)) * FR_CLASSIC_LEVELS);
    const floats needed = (root * root / z + z) * sieve->measures[group].scale *
                          ((float)DOMAIN_LENGTH / FR_CLASSIC_UNIT);
    return smaller_size(needed, splat_float(INT16_MAX));
}

/* Sets the bars of a group, and returns the last steps of its heads. */
FR_INLINE lanes choose_heads(sieve_state *sieve, int group, floats needed)
{
    const range_measures *ranges = &sieve->measures[group];
    const rounded_bin *bin = &sieve->bin;
    const floats allowance = needed * sieve->tail_shares[group];
    floats error = bound_error(ranges, bin, 0);
    lanes last = {0};
    for (int step = 0; step + 1 < SPECTRUM_STEPS; step++) {
        /* Tails only shorten, so a head that has ended never goes on. */
        const lanes goes_on =
            (lanes)(ranges->tail_length[step] * bin->mean_tail_length[step] > allowance);
        last += goes_on & 1;
        error = choose_floats(goes_on, bound_error(ranges, bin, step + 1), error);
    }
    const lanes bars = (truncated(needed - error) & UINT16_MAX) * pack_pair(1, 1);
    memcpy(&sieve->bars[group * LANES], &bars, sizeof bars);
    return last;
}

static void queue_ranges(sieve_state *sieve, int bin)
{
    const int count = sieve->exact.far.batch->count;
    for (int i = 0; i <= HOPELESS; i++)
        sieve->queues[i].count = 0;
    for (int group = 0; group < sieve->groups; group++) {
        const floats needed = needed_bound(sieve, group, bin);
        const floats possible = sieve->measures[group].length * DOMAIN_LENGTH + FLOAT_MARGIN;
        sieve->is_hopeless[group] = (lanes)(needed > possible);
        const lanes numbers =
            lanes_max(choose_heads(sieve, group, needed), sieve->is_hopeless[group] & HOPELESS);
        for (int lane = 0; lane < fr_min(LANES, count - group * LANES); lane++) {
            range_queue *queue = &sieve->queues[numbers[lane]];
            queue->ranges[queue->count++] = (uint16_t)(group * LANES + lane);
        }
    }
}

/* The ranges of a long batch do not fit the nearer caches. */
FR_INLINE void prefetch_range(const sieve_state *sieve, int range, int last)
{
    __builtin_prefetch(sieve->ranges[range].bytes[0]);
    __builtin_prefetch(sieve->ranges[range].bytes[last]);
    __builtin_prefetch(&sieve->ranges[range].heads[last]);
    prefetch_block(&sieve->exact.ranges[range]);
}

static void sift_queue(sieve_state *sieve, const domain_bin *bin, int last)
{
    range_queue *queue = &sieve->queues[last];
    /* Comparing twice changes nothing, so the last range fills up its turn and the next. */
    for (int i = 0; queue->count > 0 && i < 2 * PROBES_AT_ONCE; i++)
        queue->ranges[queue->count + i] = queue->ranges[queue->count - 1];
    for (int done = 0; done < queue->count; done += PROBES_AT_ONCE) {
        const uint16_t *numbers = queue->ranges + done;
        const rounded_range *ranges[PROBES_AT_ONCE];
        for (int i = 0; i < PROBES_AT_ONCE; i++) {
            ranges[i] = &sieve->ranges[numbers[i]];
            prefetch_range(sieve, numbers[PROBES_AT_ONCE + i], last);
        }
        bin_bounds bounds;
        bound_bin(&sieve->bin, ranges, last, bounds);
        list_hits(&sieve->exact.hits, bounds, sieve->bin.vectors, numbers, sieve->bars);
        while (sieve->exact.hits.count >= ROUND_HITS)
            compare_hits(&sieve->exact, bin);
    }
}

static void adapt_tail_shares(sieve_state *sieve)
{
    for (int group = 0; group < sieve->groups; group++) {
        const floats comparisons = to_floats(load_lanes(&sieve->exact.comparisons[group * LANES]));
        const floats excess =
            smaller_size(comparisons, splat_float(tail_share.most_counted)) - tail_share.aim;
        floats *shares = &sieve->tail_shares[group];
        const floats adapted = clamp_size(*shares * (1 - tail_share.rate * excess),
                                          tail_share.least, tail_share.largest);
        *shares = choose_floats(sieve->is_hopeless[group], *shares, adapted);
    }
}

/* Empties the bin. */
static void sift_bin(sieve_state *sieve, int number)
{
    domain_bin *bin = &sieve->bins[number];
    pad_bin(bin, STRIP_DOMAINS);
    round_bin(bin, &sieve->bin);
    queue_ranges(sieve, number);
    memset(sieve->exact.comparisons, 0, (size_t)sieve->groups * sizeof(lanes));
    for (int last = 0; last < SPECTRUM_STEPS; last++)
        sift_queue(sieve, bin, last);
    while (sieve->exact.hits.count > 0)
        compare_hits(&sieve->exact, bin);
    if (bin->count == BIN_DOMAINS)
        adapt_tail_shares(sieve);
    bin->count = 0;
}

FR_INLINE bool is_due(const sieve_state *sieve, const domain_bin *bin)
{
    return bin->count % STRIP_DOMAINS == 0 &&
           (bin->count == BIN_DOMAINS || bin->count * EARLY_SIFTING >= sieve->domains_so_far);
}

static void bin_tile(sieve_state *sieve, int64_t tile_number, folded_tile *folded)
{
    const far_tile tile = load_tile(&sieve->exact.far, tile_number, folded);
    const int count = fr_min(LANES, sieve->exact.far.batch->search->columns - tile.column);
    remove_means(folded);
    for (int lane = 0; lane < count; lane++) {
        if (folded->energy[lane] == 0) /* a flat domain gains nothing */
            continue;
        const int number = bin_number(folded->energy[lane]);
        add_to_bin(&sieve->bins[number], folded, lane, tile.column + lane, tile.row);
        sieve->domains_so_far++;
        if (is_due(sieve, &sieve->bins[number]))
            sift_bin(sieve, number);
    }
}

static void start_sieve(sieve_state *sieve, int count)
{
    sieve->groups = fr_divide_up(count, LANES);
    for (int group = 0; group < sieve->groups; group++) {
        round_ranges(&sieve->exact.ranges[group * LANES], &sieve->ranges[group * LANES],
                     &sieve->measures[group]);
        sieve->tail_shares[group] = splat_float(tail_share.first);
    }
    sieve->domains_so_far = 0;
    for (int bin = 0; bin < BINS; bin++)
        sieve->bins[bin].count = 0;
}

/* As on a ramp, where all domains are alike. */
static bool is_clogged(const sieve_state *sieve)
{
    return sieve->domains_so_far >= TRIAL_DOMAINS &&
           sieve->exact.total_comparisons * CLOGGED_SHARE >
               sieve->domains_so_far * sieve->exact.far.batch->count;
}

static bool sift_lattice(sieve_state *sieve, folded_tile *tile)
{
    const int64_t total = tile_count(sieve->exact.far.batch->search);
    for (int pass = 0; pass < LATTICE_PASSES; pass++) {
        if (is_clogged(sieve))
            return false;
        for (int64_t number = pass; number < total; number += LATTICE_PASSES)
            bin_tile(sieve, number, tile);
    }
    for (int bin = BINS - 1; bin >= 0; bin--)
        if (sieve->bins[bin].count > 0)
            sift_bin(sieve, bin);
    return true;
}

/* As search_far(). Returns false, and leaves no match, if that would be faster. */
__attribute__((noinline)) static bool search_through_sieve(const fr_batch *batch,
                                                           const fold_plan *plan,
                                                           const uint32_t *ranges,
                                                           folded_tile *tile, sieve_state *sieve)
{
    if (!sieve_pays(batch))
        return false;
    start_exact(&sieve->exact, batch, plan, ranges);
    start_sieve(sieve, batch->count);
    if (sift_lattice(sieve, tile))
        return true;
    memset(batch->matches, 0, (size_t)batch->count * sizeof *batch->matches);
    return false;
}

#endif
