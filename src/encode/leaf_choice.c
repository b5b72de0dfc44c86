#include "encode/leaf_choice.h"

#include <math.h>

#include "encode/prediction.h"
#include "format/map_syntax.h"
#include "format/residual_syntax.h"

FR_VECTORISED static fr_choice price_map(const fr_plane_work *work, const fr_setting *setting,
                                         const fr_history *history, fr_leaf leaf, float error)
{
    fr_choice choice = {.leaf = leaf, .history = *history};
    fr_coder coder = {.mode = FR_ESTIMATE};
    fr_code_map(&coder, &work->syntax, setting, &choice.history, &choice.leaf);
    choice.cost = error + fr_rate_cost(work, &coder) + work->lambda * FR_LEAF_TOLL_BITS;
    return choice;
}

static fr_leaf with_candidate(const fr_plane_work *work, fr_leaf leaf,
                              const fr_candidate *candidate)
{
    const fr_pool pool = fr_pool_of(&work->syntax.geometry, fr_leaf_block(&leaf), candidate->kind,
                                    candidate->isometry & FR_TRANSPOSE);
    leaf.domain_x = (pool.window.column + candidate->column) * pool.step;
    leaf.domain_y = (pool.window.row + candidate->row) * pool.step;
    leaf.scale = (int8_t)(candidate->level * (FR_SCALE_ONE / FR_NEAR_UNIT));
    leaf.isometry = candidate->isometry;
    leaf.kind = candidate->kind;
    return leaf;
}

/* The best map so far, and the error that it leaves. */
typedef struct contest {
    const fr_plane_work *work;
    const fr_setting *setting;
    const fr_history *history;
    fr_choice best;
    float error;
} contest;

static void enter(contest *maps, fr_leaf leaf, float error)
{
    const fr_choice choice = price_map(maps->work, maps->setting, maps->history, leaf, error);
    if (choice.cost < maps->best.cost) {
        maps->best = choice;
        maps->error = error;
    }
}

/* Tries the least-squares scale, and the cheap ones on both sides of it. */
static void enter_luma(contest *maps, const fr_range *range, fr_leaf leaf)
{
    const float correlation = fabsf(range->luma_correlation);
    const int nearest = fr_luma_scale(correlation, range->luma_energy);
    int above = 0;
    while (fr_luma_scales[above] < nearest)
        above++;
    const int sizes[] = {fr_luma_scales[above], above ? fr_luma_scales[above - 1] : 0, nearest};
    leaf.kind = FR_LEAF_LUMA;
    for (int i = 0; i < (nearest == sizes[0] ? 2 : 3); i++) {
        const float gain = fr_luma_gain(correlation, range->luma_energy, sizes[i]);
        leaf.scale = (int8_t)(range->luma_correlation < 0 ? -sizes[i] : sizes[i]);
        if (gain > maps->work->lambda && range->energy - gain < maps->error)
            enter(maps, leaf, range->energy - gain);
    }
}

static void enter_singles(contest *maps, fr_leaf leaf)
{
    const fr_plane_work *work = maps->work;
    const int16_t *upper = fr_row(work->target, leaf.y) + leaf.x,
                  *lower = upper + work->target->stride;
    const int differences[] = {upper[1] - upper[0] + lower[1] - lower[0],
                               lower[0] + lower[1] - upper[0] - upper[1],
                               upper[0] - upper[1] - lower[0] + lower[1]};
    float error = 0;
    leaf.kind = FR_LEAF_SINGLES;
    for (int i = 0; i < 3; i++) {
        const float exact = (float)abs(differences[i]) / (2 * FR_LEVEL);
        const int size = (int)(exact / work->step + 0.4F);
        leaf.details[i] = (int16_t)(differences[i] < 0 ? -size : size);
        error += (exact - (float)size * work->step) * (exact - (float)size * work->step);
    }
    enter(maps, leaf, error);
}

/* Adds the best residual to a choice that leaves `error`. `left` is the range, and is changed. */
static void add_residual(const contest *maps, float error, float *left, fr_choice *choice,
                         fr_quantised *quantised)
{
    const fr_plane_work *work = maps->work;
    fr_spectrum spectrum;
    const bool hopeful = error > 2 * FR_ROUGH_RESIDUAL_BITS * work->lambda;
    if (hopeful && choice->leaf.kind != FR_LEAF_FLAT) {
        float domain[FR_MAX_AREA];
        fr_load_domain(work, &choice->leaf, domain);
        const float scale = (float)choice->leaf.scale / FR_SCALE_ONE;
        for (int i = 0; i < 1 << fr_log_area(&choice->leaf); i++)
            left[i] -= scale * domain[i];
    }
    if (hopeful)
        fr_transform(work->dct, fr_leaf_block(&choice->leaf), left, spectrum);
    fr_quantise(work, maps->setting, maps->history, &choice->leaf, hopeful ? spectrum : NULL,
                quantised);
    choice->cost += quantised->cost;
    choice->leaf.has_residual = quantised->found > 0;
    fr_note_residual(&choice->history, &choice->leaf, quantised->found);
}

static fr_choice choose_with_residual(const contest *maps, const fr_range *range, fr_choice flat,
                                      fr_quantised *quantised)
{
    float block[FR_MAX_AREA + 8];
    fr_load_range(maps->work->target, fr_range_block(range), block);
    memset(block + (1 << fr_log_area(&flat.leaf)), 0, 8 * sizeof *block);
    add_residual(maps, range->energy, block, &flat, quantised);
    if (maps->best.leaf.kind == FR_LEAF_FLAT)
        return flat;
    fr_choice mapped = maps->best;
    fr_quantised of_mapped;
    add_residual(maps, maps->error, block, &mapped, &of_mapped);
    if (flat.cost <= mapped.cost)
        return flat;
    memcpy(quantised, &of_mapped,
           offsetof(fr_quantised, coefficients) +
               (size_t)of_mapped.found * sizeof *of_mapped.coefficients);
    return mapped;
}

fr_choice fr_choose_leaf(const fr_plane_work *work, const fr_range *range,
                         const fr_setting *setting, const fr_history *history,
                         fr_quantised *quantised)
{
    const fr_leaf bare = fr_flat_leaf(fr_range_block(range), (int)(range->mean + 0.5F));
    const fr_choice flat = price_map(work, setting, history, bare, range->energy);
    contest maps = {work, setting, history, flat, range->energy};
    if (range->luma_energy > 0)
        enter_luma(&maps, range, bare);
    for (int i = 0; i < range->candidate_count; i++) {
        const fr_candidate *candidate = &range->candidates[i];
        const float error = range->energy - candidate->gain;
        if (error + work->lambda * (float)(candidate->rough_bits - FR_ROUGH_DOUBT_BITS) <
            maps.best.cost)
            enter(&maps, with_candidate(work, bare, candidate), error);
    }
    if (fr_log_area(&bare) == 2) {
        if (range->energy > 4 * work->lambda)
            enter_singles(&maps, bare);
        return maps.best;
    }
    return work->dct ? choose_with_residual(&maps, range, flat, quantised) : maps.best;
}

FR_VECTORISED float fr_choose_mean(const fr_plane_work *work, const fr_syntax *syntax,
                                   fr_block block, const fr_border *border, float wanted,
                                   int16_t *mean)
{
    const fr_mean_context context = fr_predict_mean(syntax, block, border);
    const float weight = (float)(1 << (block.log_width + block.log_height)) / (FR_LEVEL * FR_LEVEL);
    const float exact = (wanted - (float)context.prediction) / (float)context.step;
    const int nearest = (int)(fabsf(exact) + 0.5F);
    const int least =
        nearest <= 2 && (float)nearest > fabsf(exact) ? fr_max(nearest - 1, 0) : nearest;
    float best = INFINITY;
    for (int size = least; size <= nearest; size++) {
        const int steps = exact < 0 ? -size : size, value = fr_mean_after(&context, steps);
        fr_coder coder = {.mode = FR_ESTIMATE};
        fr_code_mean_steps(&coder, syntax, &context, steps);
        const float cost =
            weight * ((float)value - wanted) * ((float)value - wanted) + fr_rate_cost(work, &coder);
        if (cost < best) {
            best = cost;
            *mean = (int16_t)value;
        }
    }
    return best;
}

void fr_settle_means(const fr_plane_work *work, fr_plane_code *code)
{
    for (size_t i = 0; i < code->leaf_count; i++) {
        fr_leaf *leaf = &code->leaves[i];
        const fr_block block = fr_leaf_block(leaf);
        const fr_border border = fr_read_border(&work->syntax, block);
        fr_choose_mean(work, &work->syntax, block, &border, leaf->mean, &leaf->mean);
        fr_mosaic_paint(work->syntax.mosaic, block, leaf->mean);
    }
}
