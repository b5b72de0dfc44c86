/* A sieve in front of the far search. Ranges and domains are scaled to a fixed length and rounded
 * to bytes, which puts twice as many domains in a vector. The rounding errors are measured, and by
 * Cauchy and Schwarz they bound the error of every product. So the sieve drops only domains that
 * cannot win, and the rest get the exact search.
 *
 * A tier that defines HAS_SIEVE declares:
 *
 *     dot_bytes(a, b)             the inner products of pairs of bytes, unsigned in a, signed in b
 *     pack_bytes, pack_words      narrow two vectors into one, both in the same order
 *     pairs_abs, pairs_max, floats_sqrt
 *     pairs_above                 a mask, in which FIRST_TILE_BITS belong to the first vector
 * packed
 */
#ifndef FR_COMPUTE_CPU_SIMD_SIEVE_H
#define FR_COMPUTE_CPU_SIMD_SIEVE_H

#include "compute/cpu/simd_far.h"

enum {
    MAX_SIEVE_STEPS = 16,
    SIEVE_PROBES = 48, /* fewer do not repay the rounding of the domains */
    /* With their errors, the two lengths multiply to less than 2^15. */
    DOMAIN_LENGTH = 127,
    RANGE_LENGTH = 238,
    LARGEST_PAIR = 125 /* of a range, in sum: dot_bytes() would saturate beyond it */
};

typedef uint16_t wrapping_pairs __attribute__((vector_size(sizeof(pairs))));

typedef struct rounded_range {
    uint32_t bytes[MAX_SIEVE_STEPS][PARTS]; /* each pair twice */
    uint32_t start[PARTS];                  /* takes out the 128 that makes the domains unsigned */
    uint32_t bar;                           /* likewise twice */
    float per_root_of_gain, doubt;
} rounded_range;

/* Two tiles. */
typedef struct rounded_tiles {
    pairs bytes[MAX_SIEVE_STEPS][PARTS];
    pairs doubt;
} rounded_tiles;

typedef struct sieve_workspace {
    folded_tile second_tile;
    rounded_tiles domains;
    rounded_range ranges[FR_BATCH_PROBES];
} sieve_workspace;

static bool sieve_pays(const fr_batch *batch, const fold_plan *plan, int count)
{
    return count >= SIEVE_PROBES && batch->search->flips && !plan->narrow && plan->steps >= 4 &&
           plan->steps <= MAX_SIEVE_STEPS;
}

static void set_sieve_bar(const fr_batch *batch, int index, rounded_range *range)
{
    const float bar =
        sqrtf((float)gain_to_beat(batch, index)) * range->per_root_of_gain - range->doubt;
    const int whole = bar < INT16_MAX ? (int)bar : INT16_MAX;
    range->bar = pack_pair(whole, whole);
}

static void round_range(const fr_search *search, const fold_plan *plan, const uint32_t *folded,
                        rounded_range *range)
{
    float squares = 0;
    int largest = 1;
    for (int i = 0; i < plan->steps * PARTS; i++) {
        const int first = (int16_t)folded[i], second = (int16_t)(folded[i] >> 16);
        squares += (float)(first * first + second * second);
        largest = fr_max(largest, abs(first) + abs(second));
    }
    const float scale =
        fminf(RANGE_LENGTH / sqrtf(squares + 1), (float)LARGEST_PAIR / (float)largest);
    float error = 0;
    int sums[PARTS] = {0};
    for (int i = 0; i < plan->steps * PARTS; i++) {
        uint32_t bytes = 0;
        for (int half = 0; half < 2; half++) {
            const float exact = (float)(int16_t)(folded[i] >> 16 * half) * scale;
            const int rounded = (int)(exact + 128.5F) - 128;
            error += (exact - (float)rounded) * (exact - (float)rounded);
            sums[i % PARTS] += rounded;
            bytes |= (uint32_t)(uint8_t)rounded << 8 * half;
        }
        range->bytes[i / PARTS][i % PARTS] = bytes * 0x10001;
    }
    for (int part = 0; part < PARTS; part++)
        range->start[part] = pack_pair(-128 * sums[part], -128 * sums[part]);
    range->per_root_of_gain = scale * 2 * DOMAIN_LENGTH / (float)search->unit;
    /* Nothing gains anything on a flat range. */
    range->doubt = squares > 0 ? sqrtf(error) * DOMAIN_LENGTH + 4 : -INT16_MAX;
}

FR_INLINE signed_lanes round_half(signed_lanes values, floats scale, floats *error)
{
    const floats exact = __builtin_convertvector(values, floats) * scale;
    const signed_lanes rounded = __builtin_convertvector(exact + 128.5F, signed_lanes) - 128;
    const floats difference = exact - __builtin_convertvector(rounded, floats);
    *error += difference * difference;
    return rounded;
}

FR_INLINE lanes round_pairs(const folded_tile *tile, int step, int part, floats scale,
                            floats *error)
{
    const lanes means = part == EE ? tile->mean * pack_pair(4, 4) : (lanes){0};
    const lanes centred = (lanes)((pairs)tile->parts[step][part] - (pairs)means);
    const signed_lanes first = round_half((signed_lanes)(centred << 16) >> 16, scale, error);
    const signed_lanes second = round_half((signed_lanes)centred >> 16, scale, error);
    return ((lanes)first & UINT16_MAX) | (lanes)second << 16;
}

static void round_tiles(const fold_plan *plan, const folded_tile *const tiles[2],
                        rounded_tiles *rounded)
{
    floats scales[2], errors[2] = {{0}, {0}};
    for (int t = 0; t < 2; t++)
        scales[t] =
            DOMAIN_LENGTH / 2.0F / floats_sqrt(to_floats(lanes_max(tiles[t]->energy, splat(1))));
    for (int step = 0; step < plan->steps; step++)
        for (int part = 0; part < PARTS; part++)
            rounded->bytes[step][part] =
                (pairs)(splat(0x80808080) ^
                        (lanes)pack_bytes(
                            round_pairs(tiles[0], step, part, scales[0], &errors[0]),
                            round_pairs(tiles[1], step, part, scales[1], &errors[1])));
    lanes doubts[2];
    for (int t = 0; t < 2; t++)
        doubts[t] = (lanes) __builtin_convertvector(floats_sqrt(errors[t]) * (RANGE_LENGTH + 6) + 1,
                                                    signed_lanes);
    rounded->doubt = pack_words(doubts[0], doubts[1]);
}

FR_INLINE pairs sum_of_sizes(wrapping_pairs a, wrapping_pairs b)
{
    return (pairs)((wrapping_pairs)pairs_abs((pairs)a) + (wrapping_pairs)pairs_abs((pairs)b));
}

/* For each of `count` ranges, a constant, the mask of the domains that may win. */
FR_INLINE void sift(const rounded_tiles *domains, const rounded_range *ranges, int steps, int count,
                    unsigned masks[])
{
    wrapping_pairs sums[PROBES_AT_ONCE][PARTS];
#pragma GCC unroll 16
    for (int i = 0; i < count * PARTS; i++)
        sums[i / PARTS][i % PARTS] = (wrapping_pairs)splat(ranges[i / PARTS].start[i % PARTS]);
#pragma GCC unroll 1
    for (int step = 0; step < steps; step++) {
#pragma GCC unroll 4
        for (int part = 0; part < PARTS; part++) {
            const pairs bytes = domains->bytes[step][part];
#pragma GCC unroll 8
            for (int i = 0; i < count; i++)
                sums[i][part] +=
                    (wrapping_pairs)dot_bytes(bytes, (pairs)splat(ranges[i].bytes[step][part]));
        }
    }
#pragma GCC unroll 8
    for (int i = 0; i < count; i++) {
        const wrapping_pairs *s = sums[i];
        const pairs strength = pairs_max(sum_of_sizes(s[EE] + s[OO], s[OE] + s[EO]),
                                         sum_of_sizes(s[EE] - s[OO], s[OE] - s[EO]));
        masks[i] = pairs_above(strength, (pairs)splat(ranges[i].bar) - domains->doubt);
    }
}

__attribute__((noinline)) static void search_exactly(far_state *state, const far_tile tiles[2],
                                                     const uint32_t *ranges, int index,
                                                     unsigned mask, rounded_range *rounded)
{
    const int64_t before = state->batch->matches[index].gain;
    if (mask & FIRST_TILE_BITS)
        try_tile(state, &tiles[0], ranges, index, 1, true);
    if (mask & ~FIRST_TILE_BITS)
        try_tile(state, &tiles[1], ranges, index, 1, true);
    if (state->batch->matches[index].gain != before)
        set_sieve_bar(state->batch, index, rounded);
}

static void sift_tiles(far_state *state, const far_tile tiles[2], const uint32_t *ranges,
                       sieve_workspace *space, int index, int end)
{
    round_tiles(state->plan, (const folded_tile *[]){tiles[0].folded, tiles[1].folded},
                &space->domains);
    const int steps = state->plan->steps;
    for (; index < end; index += PROBES_AT_ONCE) {
        /* The last group overlaps the one before. Searching twice changes nothing. */
        index = fr_min(index, end - PROBES_AT_ONCE);
        unsigned masks[PROBES_AT_ONCE];
        sift(&space->domains, &space->ranges[index], steps, PROBES_AT_ONCE, masks);
#pragma GCC unroll 8
        for (int i = 0; i < PROBES_AT_ONCE; i++)
            if (__builtin_expect(masks[i] != 0, 0))
                search_exactly(state, tiles, ranges, index + i, masks[i],
                               &space->ranges[index + i]);
    }
}

/* As search_far(). */
static void search_far_through_sieve(const fr_batch *batch, const fold_plan *plan,
                                     const uint32_t *ranges, folded_tile *tile,
                                     sieve_workspace *space, int first, int count)
{
    far_state state;
    start_far(&state, batch, plan, first, count);
    for (int index = first; index < first + count; index++) {
        round_range(batch->search, plan, ranges + index * folded_range_size(plan),
                    &space->ranges[index]);
        set_sieve_bar(batch, index, &space->ranges[index]);
    }
    const fr_window window = batch->probes[first].window;
    const int64_t total = (int64_t)window.rows * fr_divide_up(window.columns, LANES);
    for (int64_t number = 0; number < total; number += 2) {
        const far_tile tiles[2] = {
            load_tile(&state, window, number, tile),
            load_tile(&state, window, number + (number + 1 < total), &space->second_tile)};
        sift_tiles(&state, tiles, ranges, space, first, first + count);
    }
}

#endif
