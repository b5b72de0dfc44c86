/* The folded inner products of simd_parts.h, for the search of compute/search.h. A vector holds
 * one pair of samples from each of LANES neighbouring domains. */
#ifndef FR_COMPUTE_CPU_SIMD_FOLD_H
#define FR_COMPUTE_CPU_SIMD_FOLD_H

#include <stdlib.h>
#include <string.h>

#include "compute/cpu/simd_parts.h"
#include "compute/cpu/tier.h"
#include "core/arithmetic.h"

enum { MAX_STEPS = FR_ROOT_SIDE * FR_ROOT_SIDE / (2 * PARTS) };

/* How to walk a block's upper left quarter, a pair of samples at each step. */
typedef struct fold_plan {
    int log_area, side;
    int pairs_across, steps;
    bool narrow; /* the quarter is one sample wide, so each pair is read twice */
    ptrdiff_t pair_offset[FR_ROOT_SIDE / 2]; /* in the comb, of each pair of a row */
    ptrdiff_t row_stride;
} fold_plan;

/* LANES domains. */
typedef struct folded_tile {
    lanes mean, energy;
    lanes parts[MAX_STEPS][PARTS];
} folded_tile;

/* A folded range is `steps` times PARTS pairs, and then one that takes out the domain's mean. */
FR_INLINE ptrdiff_t folded_range_size(const fold_plan *plan)
{
    return (ptrdiff_t)plan->steps * PARTS + 1;
}

static fold_plan plan_fold(const fr_batch *batch)
{
    const fr_search *search = batch->search;
    const fr_comb *comb = batch->comb;
    const int side = 1 << search->log_side;
    fold_plan plan = {
        .log_area = 2 * search->log_side,
        .side = side,
        .pairs_across = fr_max(side / 4, 1),
        .narrow = side == 2,
        .row_stride = (2 >> comb->y_shift) * comb->row_stride,
    };
    plan.steps = plan.pairs_across * plan.side / 2;
    for (int pair = 0; pair < side / 2; pair++)
        plan.pair_offset[pair] = (4 * pair % search->step >> comb->x_shift) * comb->tooth_stride +
                                 4 * pair / search->step;
    return plan;
}

static void fold_range(const fr_batch *batch, const fold_plan *plan, const fr_probe *probe,
                       uint32_t *folded)
{
    const ptrdiff_t across = probe->transposed ? batch->plane->stride : 1;
    const ptrdiff_t down = probe->transposed ? 1 : batch->plane->stride;
    const int16_t *corner = fr_row(batch->plane, probe->y) + probe->x;
    const int last = plan->side - 1, per_pair = plan->narrow ? 1 : 2;
    int sum = 0;
    uint32_t *step = folded;
    for (int y = 0; y < plan->side / 2; y++) {
        const int16_t *top = corner + y * down, *bottom = corner + (last - y) * down;
        for (int pair = 0; pair < plan->pairs_across; pair++, step += PARTS) {
            int parts[2][PARTS] = {{0}};
            for (int i = 0; i < per_pair; i++) {
                const ptrdiff_t left = (2 * pair + i) * across, right = last * across - left;
                const int a = top[left] >> FR_SEARCH_SHIFT, b = top[right] >> FR_SEARCH_SHIFT;
                const int c = bottom[left] >> FR_SEARCH_SHIFT, d = bottom[right] >> FR_SEARCH_SHIFT;
                sum += parts[i][EE] = a + b + c + d;
                parts[i][OE] = a - b + c - d;
                parts[i][EO] = a + b - c - d;
                parts[i][OO] = a - b - c + d;
            }
            for (int part = 0; part < PARTS; part++)
                step[part] = pack_pair(parts[0][part], parts[1][part]);
        }
    }
    const int mean = fr_round_shift(sum, plan->log_area);
    for (step = folded; step < folded + (ptrdiff_t)plan->steps * PARTS; step += PARTS)
        step[EE] = pack_pair((int)(step[EE] & UINT16_MAX) - 4 * mean,
                             plan->narrow ? 0 : (int)(step[EE] >> 16) - 4 * mean);
    *step = pack_pair(-4 * (sum - (mean << plan->log_area)), 0);
}

FR_INLINE lanes load_lanes(const uint32_t *source)
{
    lanes loaded;
    memcpy(&loaded, source, sizeof loaded);
    return loaded;
}

FR_INLINE floats to_floats(lanes values)
{
    return __builtin_convertvector((signed_lanes)values, floats);
}

FR_INLINE lanes lane_numbers(void)
{
    static const uint32_t numbers[FR_MAX_LANES] = {0, 1, 2,  3,  4,  5,  6,  7,
                                                   8, 9, 10, 11, 12, 13, 14, 15};
    return load_lanes(numbers);
}

/* The domains keep their means: the range's last pair makes up for that. */
FR_INLINE void fold_tile(const fr_batch *batch, const fold_plan *plan, int column, int row,
                         folded_tile *tile)
{
    const fr_comb *comb = batch->comb;
    const uint32_t *top =
        comb->pairs + (row * batch->search->step >> comb->y_shift) * comb->row_stride + column;
    const uint32_t *bottom = top + (plan->side - 1) * plan->row_stride;
    const int pairs_across = plan->pairs_across,
              last_pair = plan->narrow ? 0 : 2 * pairs_across - 1;
    const ptrdiff_t row_stride = plan->row_stride;
    lanes sum = {0}, upper_squares = {0}, lower_squares = {0};
    for (lanes(*parts)[PARTS] = tile->parts; top < bottom;
         top += row_stride, bottom -= row_stride) {
        for (int pair = 0; pair < pairs_across; pair++, parts++) {
            const ptrdiff_t left = plan->pair_offset[pair];
            const ptrdiff_t right = plan->pair_offset[last_pair - pair];
            const lanes a = load_lanes(top + left), b = load_lanes(top + right);
            const lanes c = load_lanes(bottom + left), d = load_lanes(bottom + right);
            upper_squares = dot_pairs(dot_pairs(upper_squares, a, a), b, b);
            lower_squares = dot_pairs(dot_pairs(lower_squares, c, c), d, d);
            const pairs left_even = (pairs)a + (pairs)c, left_odd = (pairs)a - (pairs)c;
            const pairs right_even = (pairs)swap_pairs((lanes)((pairs)b + (pairs)d));
            const pairs right_odd = (pairs)swap_pairs((lanes)((pairs)b - (pairs)d));
            const lanes even = (lanes)(left_even + right_even);
            (*parts)[EE] = even;
            (*parts)[OE] = (lanes)(left_even - right_even);
            (*parts)[EO] = (lanes)(left_odd + right_odd);
            (*parts)[OO] = (lanes)(left_odd - right_odd);
            sum = dot_pairs(sum, even, splat(pack_pair(1, 1)));
        }
    }
    const int read_twice = plan->narrow;
    sum >>= read_twice;
    const lanes mean = (sum + (1U << plan->log_area >> 1)) >> plan->log_area;
    tile->mean = mean;
    tile->energy = ((upper_squares + lower_squares) >> read_twice) -
                   mean * (sum + sum - (mean << plan->log_area));
}

/* The four inner products of `count` consecutive folded ranges. `count` is a constant at each
 * call, so that the sums stay in registers. */
FR_INLINE void correlate(const fold_plan *plan, const folded_tile *tile, const uint32_t *ranges,
                         int count, lanes sums[][PARTS])
{
    const ptrdiff_t size = folded_range_size(plan);
    const uint32_t *next[PROBES_AT_ONCE];
#pragma GCC unroll 8
    for (int i = 0; i < count; i++) {
        next[i] = ranges + i * size;
        sums[i][EE] = dot_pairs((lanes){0}, tile->mean, splat(next[i][size - 1]));
        sums[i][OE] = sums[i][EO] = sums[i][OO] = (lanes){0};
    }
    for (int step = 0; step < plan->steps; step++) {
#pragma GCC unroll 4
        for (int part = 0; part < PARTS; part++) {
            const lanes domains = tile->parts[step][part];
#pragma GCC unroll 8
            for (int i = 0; i < count; i++)
                sums[i][part] = dot_pairs(sums[i][part], domains, splat(next[i][part]));
        }
#pragma GCC unroll 8
        for (int i = 0; i < count; i++) {
            next[i] += PARTS;
            /* Or gcc keeps an offset for every load, and spills them. */
            __asm__("" : "+r"(next[i]));
        }
    }
}

/* The exact match for the four inner products, but for its place. */
static fr_match score_parts(const uint32_t sums[PARTS], int64_t energy, bool flips)
{
    const uint32_t ee = sums[EE], oe = sums[OE], eo = sums[EO], oo = sums[OO];
    const int32_t fourfold[] = {(int32_t)(ee + oe + eo + oo), (int32_t)(ee - oe + eo - oo),
                                (int32_t)(ee + oe - eo - oo), (int32_t)(ee - oe - eo + oo)};
    fr_match match = {0};
    for (int flip = 1; flips && flip < 4; flip++)
        match.flips = abs(fourfold[flip]) > abs(fourfold[match.flips]) ? flip : match.flips;
    const int64_t correlation = fourfold[match.flips] / 4;
    match.level = fr_best_level(correlation, energy);
    match.gain = fr_gain(correlation, energy, match.level);
    return match;
}

static fr_match score_lane(const lanes sums[PARTS], int64_t energy, int lane, bool flips)
{
    const uint32_t own[PARTS] = {sums[EE][lane], sums[OE][lane], sums[EO][lane], sums[OO][lane]};
    return score_parts(own, energy, flips);
}

#endif
