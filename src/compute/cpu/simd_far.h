/* The far search: a matrix product, and a running best that few domains come near. */
#ifndef FR_COMPUTE_CPU_SIMD_FAR_H
#define FR_COMPUTE_CPU_SIMD_FAR_H

#include <math.h>

#include "compute/cpu/simd_fold.h"

typedef struct far_state {
    const fr_batch *batch;
    const fold_plan *plan;
    const folded_tile *tile;
    int column, row; /* of the tile's first lane */
    floats energy;   /* infinite in lanes beyond the window */
    /* For each probe, a little under what (4 <r, d>)^2 / |d|^2 must exceed to beat its best. */
    float bar[FR_BATCH_PROBES];
} far_state;

FR_INLINE floats to_floats(lanes values)
{
    return __builtin_convertvector((signed_lanes)values, floats);
}

static int64_t gain_to_beat(const fr_batch *batch, int index)
{
    return batch->matches[index].gain ? batch->matches[index].gain : batch->probes[index].floor;
}

static void set_bar(far_state *state, int index)
{
    const int unit = state->batch->search->unit;
    state->bar[index] = (float)gain_to_beat(state->batch, index) * (15.999F / (float)(unit * unit));
}

/* A sharper test, with the scale quantised. It errs towards keeping a lane. */
FR_INLINE unsigned lanes_that_may_win(const far_state *state, int index, floats strength)
{
    const fr_search *search = state->batch->search;
    const floats energy = to_floats(lanes_max(state->tile->energy, splat(1)));
    const floats scaled = strength * ((float)search->unit / 4);
    const lanes nearest = (lanes) __builtin_convertvector(scaled / energy + 0.5F, signed_lanes);
    const floats level = to_floats(lanes_min(nearest, splat((uint32_t)search->max_level)));
    const floats gain = level * (scaled + scaled - level * energy) + scaled * 1e-4F;
    return floats_above(gain, (floats){0} + (float)gain_to_beat(state->batch, index));
}

__attribute__((noinline)) static void score_survivors(far_state *state, int index,
                                                      const lanes sums[PARTS], unsigned survivors)
{
    const fr_batch *batch = state->batch;
    for (; survivors; survivors &= survivors - 1) {
        const int lane = __builtin_ctz(survivors);
        fr_match match =
            score_lane(batch->search, sums, state->tile->energy[lane], lane, batch->search->flips);
        if (match.gain <= gain_to_beat(batch, index))
            continue;
        match.column = state->column + lane;
        match.row = state->row;
        batch->matches[index] = match;
        set_bar(state, index);
    }
}

FR_INLINE void try_tile(far_state *state, const uint32_t *ranges, int first, int count, bool flips)
{
    lanes sums[PROBES_AT_ONCE][PARTS];
    correlate(state->plan, state->tile, ranges + first * folded_range_size(state->plan), count,
              sums);
#pragma GCC unroll 8
    for (int i = 0; i < count; i++) {
        const floats strength =
            to_floats(flips ? best_strength(sums[i]) : unflipped_strength(sums[i]));
        unsigned survivors =
            floats_above(strength * strength, state->energy * state->bar[first + i]);
        if (__builtin_expect(survivors == 0, 1))
            continue;
        survivors &= lanes_that_may_win(state, first + i, strength);
        if (survivors) {
            const lanes spilled[PARTS] = {sums[i][EE], sums[i][OE], sums[i][EO], sums[i][OO]};
            score_survivors(state, first + i, spilled, survivors);
        }
    }
}

static void try_tile_on_probes(far_state *state, const uint32_t *ranges, int index, int end)
{
    if (state->batch->search->flips) {
        for (; index + PROBES_AT_ONCE <= end; index += PROBES_AT_ONCE)
            try_tile(state, ranges, index, PROBES_AT_ONCE, true);
    }
    for (; index < end; index++)
        try_tile(state, ranges, index, 1, state->batch->search->flips);
}

/* Searches the window that `count` probes share. */
static void search_far(const fr_batch *batch, const fold_plan *plan, const uint32_t *ranges,
                       folded_tile *tile, int first, int count)
{
    far_state state;
    state.batch = batch;
    state.plan = plan;
    state.tile = tile;
    for (int index = first; index < first + count; index++)
        set_bar(&state, index);

    const fr_window window = batch->probes[first].window;
    const lanes infinity = (lanes)((floats){0} + INFINITY);
    for (state.row = window.row; state.row < window.row + window.rows; state.row++) {
        for (int done = 0; done < window.columns; done += LANES) {
            state.column = window.column + done;
            fold_tile(batch, plan, state.column, state.row, tile);
            const lanes inside = (lanes)((signed_lanes)lane_numbers() < window.columns - done);
            state.energy =
                (floats)(((lanes)to_floats(tile->energy) & inside) | (infinity & ~inside));
            try_tile_on_probes(&state, ranges, first, first + count);
        }
    }
}

#endif
