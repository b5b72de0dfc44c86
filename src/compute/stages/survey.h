/* The best partition of a root, over all its blocks at once. It also tells how far each block is
 * from belonging to that, and so where finding out more could change the outcome. */
#ifndef FR_STAGES_SURVEY_H
#define FR_STAGES_SURVEY_H

#include "compute/stages/choice.h"

/* What searched blocks of photos have cost, by least squares: shares of the error of a flat leaf,
 * of four and of sixteen, and some bits. */
typedef struct fr_guess {
    float whole, quartered, sixteenths, bits;
} fr_guess;

/* By the shorter side (2, 4, or more), and then by how many times the area is doubled from the
 * least that has such a side. */
static FR_TABLE fr_guess fr_guesses[3][4] = {
    {{1, 0, 0, 0}, {0.02F, 0.13F, 0, 10.5F}, {0.02F, 0.25F, 0, 13.6F}, {0, 0.58F, 0, 13.5F}},
    {{0, 0.45F, 0, 10.3F},
     {0, 0.28F, 0.61F, 11.2F},
     {0, 0.26F, 0.69F, 11.9F},
     {0, 0.23F, 0.86F, 11}},
    {{0, 0.1F, 1.76F, 11}, {0, 0.04F, 1.64F, 11.5F}, {0.01F, 0, 1.18F, 10}, {0.01F, 0, 0.9F, 13}},
};

FR_INLINE fr_guess fr_guess_for(fr_block shape)
{
    const int shorter = fr_min(fr_min(shape.log_width, shape.log_height), 3);
    return fr_guesses[shorter - 1][fr_min(shape.log_width + shape.log_height - 2 * shorter, 3)];
}

#define FR_FAR_HOPE 0.92F     /* the guesses count on the far pool too */
#define FR_HELP_OF_A_MAP 0.2F /* the share of a residual's cost that a perfect map saves */

/* Of the two halves' entries in a table. */
FR_INLINE float fr_sum_of_halves(FR_GLOBAL const float *table, fr_block shape, int column, int row,
                                 fr_cut cut)
{
    const fr_halves halves = fr_halves_of(shape, column, row, cut);
    return table[halves.first] + table[halves.second];
}

FR_INLINE void fr_divide_flat(FR_GLOBAL fr_survey *survey, fr_block shape, fr_cut cut)
{
    FR_EACH_BLOCK (column, row, shape) {
        FR_UNROLLED
        for (int parts = 1; parts <= FR_DIVISIONS; parts++)
            survey->flat_error[parts][fr_slot_at(shape, column, row)] =
                fr_sum_of_halves(survey->flat_error[parts - 1], shape, column, row, cut);
    }
}

/* The errors of a block's flat parts, for the guesses. The shorter side is halved where it can be,
 * since a map follows an edge along a block. */
FR_INLINE void fr_divide_shape(FR_GLOBAL fr_survey *survey, fr_block shape)
{
    if (fr_is_smallest(shape)) {
        for (int parts = 1; parts <= FR_DIVISIONS; parts++)
            FR_EACH (n, FR_MAX_ROOT_LEAVES)
                survey->flat_error[parts][FR_MAPPED_SLOTS + n] =
                    survey->flat_error[0][FR_MAPPED_SLOTS + n];
    } else if (fr_can_cut(shape, FR_CUT_WIDTH) &&
               (shape.log_width <= shape.log_height || !fr_can_cut(shape, FR_CUT_HEIGHT))) {
        fr_divide_flat(survey, shape, FR_CUT_WIDTH);
    } else {
        fr_divide_flat(survey, shape, FR_CUT_HEIGHT);
    }
}

/* What a leaf costs beyond its error and its map. */
typedef struct fr_overhead {
    float fixed;
    fr_block_weights mean_error;
} fr_overhead;

FR_INLINE fr_overhead fr_overhead_of(const fr_site *site, fr_block shape)
{
    FR_GLOBAL const fr_plane_plan *plane = site->plane;
    const fr_block_weights even = fr_even_weights(plane, shape.log_width, shape.log_height);
    const float noise = plane->mean_noise[shape.log_width + shape.log_height];
    return (fr_overhead){
        site->lambda * (plane->leaf_bits + plane->prices.cut[fr_shape_index(shape)][FR_UNCUT]),
        {noise * even.fine, noise * even.coarse}};
}

FR_INLINE float fr_with_overhead(FR_GLOBAL const fr_survey *survey, int slot, fr_overhead overhead,
                                 float cost)
{
    return cost + overhead.fixed + overhead.mean_error.fine * survey->fine[slot] +
           overhead.mean_error.coarse * survey->coarse[slot];
}

/* Every block as a flat leaf, or if hopeful, with a typical map. */
FR_INLINE void fr_price_unknown(const fr_site *site, FR_GLOBAL fr_survey *survey, fr_block shape,
                                fr_overhead overhead, bool is_hopeful)
{
    const float flat = site->lambda * site->plane->prices.kind[fr_shape_index(shape)][FR_AS_FLAT];
    const fr_guess guess = fr_guess_for(shape);
    const float guessed = site->lambda * guess.bits;
    const int first = fr_slot_at(shape, 0, 0);
    FR_EACH (n, fr_block_count(shape)) {
        const int slot = first + n;
        float cost = survey->flat_error[0][slot] + flat;
        if (is_hopeful)
            cost = fr_least(cost, guess.whole * survey->flat_error[0][slot] +
                                      guess.quartered * survey->flat_error[2][slot] +
                                      guess.sixteenths * survey->flat_error[4][slot] + guessed);
        survey->leaf_cost[slot] = fr_with_overhead(survey, slot, overhead, cost);
    }
}

/* What more may be hoped for of a block that costs this much by what is known. */
FR_INLINE float fr_hoped_cost(const fr_site *site, FR_GLOBAL const fr_survey *survey, int slot,
                              int answered, float cost)
{
    const fr_launch *launch = &site->work->launch;
    if (answered & FR_ASK_RESIDUAL && !(answered & FR_ASK_MAPPED_RESIDUAL) && launch->inquiry)
        cost *= 1 - FR_HELP_OF_A_MAP * fr_candidate_at(site, slot)->gain *
                        fr_reciprocal(survey->flat_error[0][slot] + 1);
    const bool awaits_far =
        launch->is_hopeful && answered & FR_ASK_NEAR && !(answered & FR_ASK_FAR);
    return awaits_far ? FR_FAR_HOPE * cost : cost;
}

/* Prices again the blocks that have a candidate, or may take luma or singles. Until a block has
 * been searched, it keeps the guess if that is cheaper. */
FR_INLINE void fr_price_known(const fr_site *site, FR_GLOBAL fr_survey *survey, fr_block shape,
                              fr_overhead overhead)
{
    const bool is_smallest = fr_is_smallest(shape), has_ways = is_smallest || fr_may_use_luma(site);
    const float least_error =
        site->lambda * (fr_may_use_luma(site) ? FR_LEAST_MAP_BITS : FR_LEAST_SINGLES_BITS);
    const int first = fr_slot_at(shape, 0, 0);
    FR_EACH (n, fr_block_count(shape)) {
        const int slot = first + n;
        const int answered = is_smallest ? 0 : fr_candidate_at(site, slot)->answered;
        if (!answered && !(has_ways && survey->flat_error[0][slot] >= least_error))
            continue;
        const fr_block block = fr_nth_block(site, shape, n);
        if (!fr_fits_plane(site, block))
            continue;
        const float known = fr_choose_leaf(site, survey, block, slot).cost;
        const float cost = fr_with_overhead(survey, slot, overhead,
                                            fr_hoped_cost(site, survey, slot, answered, known));
        const bool may_guess = site->work->launch.is_hopeful && !(answered & FR_ASK_NEAR);
        survey->leaf_cost[slot] = may_guess ? fr_least(survey->leaf_cost[slot], cost) : cost;
    }
}

FR_INLINE float fr_cut_price(const fr_site *site, fr_block shape, fr_cut cut)
{
    return site->lambda * site->plane->prices.cut[fr_shape_index(shape)][cut];
}

FR_INLINE void fr_try_cut(FR_GLOBAL fr_survey *survey, fr_block shape, fr_cut cut, float price)
{
    FR_EACH_BLOCK (column, row, shape) {
        const int slot = fr_slot_at(shape, column, row);
        const float cost = fr_sum_of_halves(survey->best_cost, shape, column, row, cut) + price;
        survey->cut_costs[cut - FR_CUT_WIDTH][slot] = cost;
        survey->best_cost[slot] = fr_least(survey->best_cost[slot], cost);
    }
}

FR_INLINE void fr_choose_cuts(const fr_site *site, FR_GLOBAL fr_survey *survey, fr_block shape)
{
    const int first = fr_slot_at(shape, 0, 0);
    FR_EACH (n, fr_block_count(shape)) {
        survey->best_cost[first + n] = survey->leaf_cost[first + n];
        survey->cut_costs[0][first + n] = survey->cut_costs[1][first + n] = FR_NEVER;
    }
    if (fr_can_cut(shape, FR_CUT_WIDTH))
        fr_try_cut(survey, shape, FR_CUT_WIDTH, fr_cut_price(site, shape, FR_CUT_WIDTH));
    if (fr_can_cut(shape, FR_CUT_HEIGHT))
        fr_try_cut(survey, shape, FR_CUT_HEIGHT, fr_cut_price(site, shape, FR_CUT_HEIGHT));
}

/* Blocks beyond the plane are free, and those across its edge have no choice. */
FR_INLINE void fr_force_cuts(const fr_site *site, FR_GLOBAL fr_survey *survey, fr_block shape)
{
    FR_EACH (n, fr_block_count(shape)) {
        const int slot = fr_slot_at(shape, 0, 0) + n;
        const fr_block block = fr_nth_block(site, shape, n);
        if (fr_fits_plane(site, block))
            continue;
        const fr_cut cut = fr_is_outside(&site->geometry, block)
                               ? FR_UNCUT
                               : fr_forced_cut(&site->geometry, block);
        const float cost = cut == FR_UNCUT ? 0 : survey->cut_costs[cut - FR_CUT_WIDTH][slot];
        survey->leaf_cost[slot] = FR_NEVER;
        survey->cut_costs[0][slot] = cut == FR_CUT_WIDTH ? cost : FR_NEVER;
        survey->cut_costs[1][slot] = cut == FR_CUT_HEIGHT ? cost : FR_NEVER;
        survey->best_cost[slot] = cost;
    }
}

/* Within a shape, each block stays with one item, so the steps need no FR_SYNC() between them. */
FR_INLINE void fr_solve_root(const fr_site *site, FR_GLOBAL fr_survey *survey)
{
    const bool at_edge =
        !fr_fits_plane(site, (fr_block){site->root.x, site->root.y, FR_ROOT_LOG, FR_ROOT_LOG});
    fr_measure_root(site, survey);
    FR_EACH_SHAPE (shape) {
        const fr_overhead overhead = fr_overhead_of(site, shape);
        if (site->work->launch.is_hopeful) {
            fr_divide_shape(survey, shape);
            fr_price_unknown(site, survey, shape, overhead, true);
        } else {
            fr_price_unknown(site, survey, shape, overhead, false);
        }
        fr_price_known(site, survey, shape, overhead);
        fr_choose_cuts(site, survey, shape);
        if (at_edge)
            fr_force_cuts(site, survey, shape);
        FR_SYNC();
    }
}

FR_INLINE fr_cut fr_best_cut(FR_GLOBAL const fr_survey *survey, int slot)
{
    const float best = survey->best_cost[slot];
    if (survey->leaf_cost[slot] == best)
        return FR_UNCUT;
    return survey->cut_costs[0][slot] == best   ? FR_CUT_WIDTH
           : survey->cut_costs[1][slot] == best ? FR_CUT_HEIGHT
                                                : FR_UNCUT;
}

/* Gives both halves the slack that they have through this cut, unless they have less already. */
FR_INLINE void fr_pass_slack(FR_GLOBAL fr_survey *survey, fr_block shape, fr_cut cut)
{
    FR_EACH_BLOCK (column, row, shape) {
        const int slot = fr_slot_at(shape, column, row);
        const fr_halves halves = fr_halves_of(shape, column, row, cut);
        const float slack = survey->slack[slot] +
                            (survey->cut_costs[cut - FR_CUT_WIDTH][slot] - survey->best_cost[slot]);
        survey->slack[halves.first] = fr_least(survey->slack[halves.first], slack);
        survey->slack[halves.second] = fr_least(survey->slack[halves.second], slack);
    }
}

/* Of all blocks but the smallest. */
FR_INLINE void fr_find_slack(FR_GLOBAL fr_survey *survey)
{
    const int root = fr_slot((fr_block){0, 0, FR_ROOT_LOG, FR_ROOT_LOG});
    FR_EACH (slot, FR_MAPPED_SLOTS)
        survey->slack[slot] = slot == root ? 0 : FR_NEVER;
    FR_EACH_SHAPE_DOWNWARDS (shape) {
        FR_SYNC();
        const bool has_mapped_halves = shape.log_width + shape.log_height > 3;
        if (has_mapped_halves && fr_can_cut(shape, FR_CUT_WIDTH))
            fr_pass_slack(survey, shape, FR_CUT_WIDTH);
        if (has_mapped_halves && fr_can_cut(shape, FR_CUT_HEIGHT))
            fr_pass_slack(survey, shape, FR_CUT_HEIGHT);
    }
}

/* By how much the best partition that has the block as a leaf is behind the best of all. */
FR_INLINE float fr_regret(FR_GLOBAL const fr_survey *survey, int slot)
{
    return survey->slack[slot] + (survey->leaf_cost[slot] - survey->best_cost[slot]);
}

#endif
