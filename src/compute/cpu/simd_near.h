/* The near search. Its window is small and has many winners, so every gain is worked out exactly,
 * without a branch, and the rings are then read off the table. */
#ifndef FR_COMPUTE_CPU_SIMD_NEAR_H
#define FR_COMPUTE_CPU_SIMD_NEAR_H

#include "compute/cpu/simd_fold.h"

enum { NEAR_ROWS = 2 * FR_NEAR_RADIUS + 1, NEAR_TILES = FR_MAX_LANES / LANES, NEAR_AT_ONCE = 2 };

typedef struct near_table {
    lanes gains[2][NEAR_ROWS][NEAR_TILES]; /* unflipped, then over all flips */
    lanes sums[NEAR_ROWS][NEAR_TILES][PARTS];
    lanes energy[NEAR_ROWS][NEAR_TILES];
} near_table;

/* Going from level k - 1 to k adds 2 strength - (2k - 1) energy, and the best level takes every
 * addition that is positive. */
FR_INLINE lanes best_gain(lanes strength, lanes energy, int max_level)
{
    lanes addition = strength + strength - energy, gain = {0};
#pragma GCC unroll 4
    for (int level = 1; level <= FR_NEAR_UNIT; level++, addition -= energy + energy)
        if (level <= max_level)
            gain += positive_part(addition);
    return gain;
}

FR_INLINE void fill_tables(const fr_batch *batch, const fold_plan *plan, const uint32_t *ranges,
                           folded_tile *tile, fr_window window, near_table *tables, int count)
{
    const int max_level = batch->search->max_level;
    for (int row = 0; row < window.rows; row++) {
        for (int t = 0; t * LANES < window.columns; t++) {
            lanes sums[NEAR_AT_ONCE][PARTS];
            fold_tile(batch, plan, window.column + t * LANES, window.row + row, tile);
            correlate(plan, tile, ranges, count, sums);
#pragma GCC unroll 2
            for (int i = 0; i < count; i++) {
                near_table *table = &tables[i];
                const lanes energy = table->energy[row][t] = tile->energy;
                table->gains[0][row][t] = best_gain(unflipped_strength(sums[i]), energy, max_level);
                table->gains[1][row][t] = best_gain(best_strength(sums[i]), energy, max_level);
#pragma GCC unroll 4
                for (int part = 0; part < PARTS; part++)
                    table->sums[row][t][part] = sums[i][part];
            }
        }
    }
}

/* The part of a probe's window that lies within a ring's radius, counted from its corner. */
typedef struct near_square {
    int first_row, last_row, tiles;
    lanes inside[NEAR_TILES];
} near_square;

FR_INLINE near_square square_within(const fr_probe *probe, int radius)
{
    const int column = probe->centre_column - probe->window.column;
    const int row = probe->centre_row - probe->window.row;
    const int last_column = fr_min(column + radius, probe->window.columns - 1);
    near_square square = {
        .first_row = fr_max(row - radius, 0),
        .last_row = fr_min(row + radius, probe->window.rows - 1),
        .tiles = fr_min(fr_divide_up(last_column + 1, LANES), NEAR_TILES),
    };
    for (int t = 0; t < NEAR_TILES; t++) {
        const signed_lanes columns = (signed_lanes)lane_numbers() + t * LANES;
        square.inside[t] = (lanes)((columns >= column - radius) & (columns <= last_column));
    }
    return square;
}

FR_INLINE uint32_t largest_gain(const near_table *table, bool flips, const near_square *square)
{
    lanes largest = {0};
    for (int t = 0; t < square->tiles; t++) {
        lanes of_column = {0};
        for (int row = square->first_row; row <= square->last_row; row++)
            of_column = lanes_max(of_column, table->gains[flips][row][t]);
        largest = lanes_max(largest, of_column & square->inside[t]);
    }
    return largest_lane(largest);
}

static fr_match first_with_gain(const fr_search *search, const fr_probe *probe,
                                const near_table *table, bool flips, const near_square *square,
                                uint32_t gain)
{
    for (int row = square->first_row; row <= square->last_row; row++) {
        for (int t = 0; t < square->tiles; t++) {
            const unsigned found =
                lanes_equal(table->gains[flips][row][t] & square->inside[t], splat(gain));
            if (!found)
                continue;
            const int lane = __builtin_ctz(found);
            fr_match match =
                score_lane(search, table->sums[row][t], table->energy[row][t][lane], lane, flips);
            match.column = probe->window.column + t * LANES + lane;
            match.row = probe->window.row + row;
            return match;
        }
    }
    return (fr_match){0};
}

static void read_rings(const fr_search *search, const fr_probe *probe, const near_table *table,
                       fr_match *matches)
{
    uint32_t inner_unflipped = 0, inner_any = 0;
    for (int ring = 0; ring < FR_NEAR_RINGS; ring++) {
        const near_square square = square_within(probe, fr_ring_radius(ring));
        const uint32_t unflipped = largest_gain(table, false, &square);
        const uint32_t any = search->flips ? largest_gain(table, true, &square) : 0;
        if (unflipped > inner_unflipped)
            matches[ring] = first_with_gain(search, probe, table, false, &square, unflipped);
        if (any > inner_any && any > unflipped)
            matches[FR_NEAR_RINGS + ring] =
                first_with_gain(search, probe, table, true, &square, any);
        inner_unflipped = unflipped;
        inner_any = any;
    }
}

/* Searches the window that `count` probes share. */
static void search_near(const fr_batch *batch, const fold_plan *plan, const uint32_t *ranges,
                        folded_tile *tile, int first, int count)
{
    const fr_window window = batch->probes[first].window;
    near_table tables[NEAR_AT_ONCE];
    for (int index = first; index < first + count; index += NEAR_AT_ONCE) {
        const uint32_t *folded = ranges + index * folded_range_size(plan);
        const int together = fr_min(NEAR_AT_ONCE, first + count - index);
        if (together == NEAR_AT_ONCE)
            fill_tables(batch, plan, folded, tile, window, tables, NEAR_AT_ONCE);
        else
            fill_tables(batch, plan, folded, tile, window, tables, 1);
        for (int i = 0; i < together; i++)
            read_rings(batch->search, &batch->probes[index + i], &tables[i],
                       batch->matches + (ptrdiff_t)(index + i) * FR_NEAR_MATCHES);
    }
}

#endif
