/* The search of compute/search.h: a matrix product, and a running best that few domains reach. */
#ifndef FR_COMPUTE_CPU_SIMD_FAR_H
#define FR_COMPUTE_CPU_SIMD_FAR_H

#include <math.h>

#include "compute/cpu/simd_floats.h"

/* The tests in floats allow for their rounding, so that they never drop a winner. */
static const float nearly_sixteen = 15.999F, rounding_margin = 1e-4F;

typedef struct far_tile {
    floats energy; /* infinite in lanes beyond the lattice */
    const folded_tile *folded;
    int column, row; /* of the first lane */
} far_tile;

typedef struct far_state {
    const fr_batch *batch;
    const fold_plan *plan;
    /* For each probe, a little under what (4 <r, d>)^2 / |d|^2 must exceed to beat its best. */
    float bar[FR_BATCH_PROBES];
} far_state;

static int64_t gain_to_beat(const fr_batch *batch, int index)
{
    return batch->matches[index].gain ? batch->matches[index].gain : batch->probes[index].floor;
}

static void set_bar(far_state *state, int index)
{
    state->bar[index] = (float)gain_to_beat(state->batch, index) *
                        (nearly_sixteen / (FR_CLASSIC_UNIT * FR_CLASSIC_UNIT));
}

/* A sharper test, with the scale quantised. It errs towards keeping a lane. */
FR_INLINE unsigned lanes_that_may_win(const far_state *state, const far_tile *tile, int index,
                                      floats strength)
{
    const floats energy = to_floats(lanes_max(tile->folded->energy, splat(1)));
    const floats scaled = strength * ((float)FR_CLASSIC_UNIT / 4);
    const lanes nearest = truncated(scaled / energy + 0.5F);
    const floats level = to_floats(lanes_min(nearest, splat(FR_CLASSIC_LEVELS)));
    const floats gain = level * (scaled + scaled - level * energy) + scaled * rounding_margin;
    return floats_above(gain, splat_float((float)gain_to_beat(state->batch, index)));
}

__attribute__((noinline)) static void score_survivors(far_state *state, const far_tile *tile,
                                                      int index, const lanes sums[PARTS],
                                                      unsigned survivors)
{
    const fr_batch *batch = state->batch;
    for (; survivors; survivors &= survivors - 1) {
        const int lane = __builtin_ctz(survivors);
        fr_match match = score_lane(sums, tile->folded->energy[lane], lane, batch->search->flips);
        if (match.gain <= gain_to_beat(batch, index))
            continue;
        match.column = tile->column + lane;
        match.row = tile->row;
        batch->matches[index] = match;
        set_bar(state, index);
    }
}

FR_INLINE void try_tile(far_state *state, const far_tile *tile, const uint32_t *ranges, int first,
                        int count, bool flips)
{
    lanes sums[PROBES_AT_ONCE][PARTS];
    correlate(state->plan, tile->folded, ranges + first * folded_range_size(state->plan), count,
              sums);
#pragma GCC unroll 8
    for (int i = 0; i < count; i++) {
        const floats strength = to_floats(strength_of(sums[i], flips));
        unsigned survivors =
            floats_above(strength * strength, tile->energy * state->bar[first + i]);
        if (__builtin_expect(survivors == 0, 1))
            continue;
        survivors &= lanes_that_may_win(state, tile, first + i, strength);
        if (survivors) {
            const lanes spilled[PARTS] = {sums[i][EE], sums[i][OE], sums[i][EO], sums[i][OO]};
            score_survivors(state, tile, first + i, spilled, survivors);
        }
    }
}

static void try_tile_on_probes(far_state *state, const far_tile *tile, const uint32_t *ranges,
                               int index, int end)
{
    if (state->batch->search->flips) {
        for (; index + PROBES_AT_ONCE <= end; index += PROBES_AT_ONCE)
            try_tile(state, tile, ranges, index, PROBES_AT_ONCE, true);
    }
    for (; index < end; index++)
        try_tile(state, tile, ranges, index, 1, state->batch->search->flips);
}

static void start_far(far_state *state, const fr_batch *batch, const fold_plan *plan, int first,
                      int count)
{
    state->batch = batch;
    state->plan = plan;
    for (int index = first; index < first + count; index++)
        set_bar(state, index);
}

static int64_t tile_count(const fr_search *search)
{
    return (int64_t)search->rows * fr_divide_up(search->columns, LANES);
}

/* Tiles are numbered in reading order. */
static far_tile load_tile(const far_state *state, int64_t number, folded_tile *folded)
{
    const int columns = state->batch->search->columns;
    const int across = fr_divide_up(columns, LANES), row = (int)((double)number / across);
    const int column = (int)(number - (int64_t)row * across) * LANES;
    fold_tile(state->batch, state->plan, column, row, folded);
    const lanes inside = (lanes)((signed_lanes)lane_numbers() < columns - column);
    const floats energy = choose_floats(inside, to_floats(folded->energy), splat_float(INFINITY));
    return (far_tile){energy, folded, column, row};
}

/* For `count` of the batch's probes. */
static void search_far(const fr_batch *batch, const fold_plan *plan, const uint32_t *ranges,
                       folded_tile *folded, int first, int count)
{
    far_state state;
    start_far(&state, batch, plan, first, count);
    const int64_t total = tile_count(batch->search);
    for (int64_t number = 0; number < total; number++) {
        const far_tile tile = load_tile(&state, number, folded);
        try_tile_on_probes(&state, &tile, ranges, first, first + count);
    }
}

#endif
