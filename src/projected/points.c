#include "projected/points.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "projected/symbols.h"

/* A patch none of whose offsets would reach this many steps is not worth a closer look. */
#define PROMISING_OFFSET 0.7F

/* About what the offsets of a patch cost when they are all zero. */
#define IDLE_PATCH_BITS 3

/* About what a patch's rule costs. */
#define RULE_BITS 0.5F

typedef struct level_sweep {
    fr_plane_search *search;
    fr_sweep sweep;
    fr_level *level;
    fr_level_coder at;
    int old_steps[FR_OFFSET_KINDS], steps[FR_OFFSET_KINDS];
} level_sweep;

static float take_bits(fr_coder *coder)
{
    const float bits = (float)coder->cost / FR_BIT;
    coder->cost = 0;
    return bits;
}

static fr_motion motion_at(const level_sweep *job, int x, int y, fr_offset_kind band)
{
    return (fr_motion){&job->search->gradient.stages[job->at.level - 1], x, y, band};
}

static bool exists(const level_sweep *job, int x, int y, fr_offset_kind band)
{
    return fr_band_exists(&job->search->surface->levels[job->at.level - 1], x, y, band);
}

static float in_steps(float distance, int step)
{
    return distance * (1 << FR_STEP_FRACTION) / (float)step;
}

static int nearest_offset(float steps)
{
    const float size = fabsf(steps) + 0.5F;
    const int rounded = size < FR_MAX_OFFSET ? (int)size : FR_MAX_OFFSET;
    return steps < 0 ? -rounded : rounded;
}

/* An offset that is not zero makes the later ones near it cheaper if they are not zero either, and
 * dearer if they are. */
static float bits_of_influence(const level_sweep *job, int x, int y, fr_offset_kind band)
{
    const int followers = (fr_offsets_or_zero(job->level, x + 1, y)->band[band] != 0) +
                          (fr_offsets_or_zero(job->level, x, y + 1)->band[band] != 0);
    return 0.4F - (float)followers;
}

/* Returns the best offset, and adds what it saves over an unsplit patch to `gain`. */
static int choose_offset(const level_sweep *job, const fr_motion *motion, fr_parabola error,
                         float *gain)
{
    const int step = job->steps[motion->band];
    const int nearest = nearest_offset(in_steps(error.best, step));
    if (job->sweep == FR_SWEEP_ROUND)
        return nearest;
    const fr_offset_context context =
        fr_find_offset_context(&job->at, motion->x, motion->y, motion->band);
    const int candidates[] = {0, nearest, nearest - (nearest > 0) + (nearest < 0)};
    int chosen = 0;
    float least = INFINITY;
    for (int i = 0; i < fr_min(abs(nearest) + 1, FR_COUNT_OF(candidates)); i++) {
        fr_code_offset(&job->at, &context, candidates[i]);
        float bits = take_bits(job->at.coder);
        if (candidates[i] != 0)
            bits += bits_of_influence(job, motion->x, motion->y, motion->band);
        const float miss = error.best - (float)fr_dequantise(candidates[i], step);
        const float cost = error.stiffness * miss * miss + job->search->lambda * bits;
        if (cost < least) {
            least = cost;
            chosen = candidates[i];
        }
    }
    *gain += error.stiffness * error.best * error.best - least;
    return chosen;
}

static void sweep_point(const level_sweep *job, int x, int y, float *gain)
{
    fr_offsets *offsets = fr_offsets_at(job->level, x, y);
    for (fr_offset_kind band = 0; band < FR_OFFSET_KINDS; band++) {
        if (!exists(job, x, y, band))
            continue;
        const fr_motion motion = motion_at(job, x, y, band);
        const int before = fr_dequantise(offsets->band[band], job->old_steps[band]);
        fr_parabola error = fr_motion_error(&motion);
        error.best += (float)before;
        offsets->band[band] = (int16_t)choose_offset(job, &motion, error, gain);
        const int after = fr_dequantise(offsets->band[band], job->steps[band]);
        if (after != before)
            fr_motion_make(&motion, (float)(after - before));
    }
}

/* Whether an offset would be large enough to matter. */
static bool is_promising(const level_sweep *job, fr_box patch)
{
    for (int y = patch.top; y < patch.bottom; y++) {
        for (int x = patch.left; x < patch.right; x++) {
            for (fr_offset_kind band = 0; band < FR_OFFSET_KINDS; band++) {
                const fr_motion motion = motion_at(job, x, y, band);
                if (exists(job, x, y, band) && in_steps(fabsf(fr_motion_error(&motion).best),
                                                        job->steps[band]) > PROMISING_OFFSET)
                    return true;
            }
        }
    }
    return false;
}

static void sweep_patch(const level_sweep *job, int column, int row)
{
    const fr_box extent = fr_patch_extent(job->level, column, row);
    fr_patch *patch = fr_patch_at(job->level, column, row);
    float *gain = &job->search->gains[job->at.level][patch - job->level->patches];
    if (!patch->split && job->sweep != FR_SWEEP_POLISH)
        patch->split = job->sweep == FR_SWEEP_ROUND || is_promising(job, extent);
    *gain = patch->split ? 0 : -job->search->lambda * IDLE_PATCH_BITS;
    for (int y = extent.top; patch->split && y < extent.bottom; y++)
        for (int x = extent.left; x < extent.right; x++)
            sweep_point(job, x, y, gain);
}

static fractile_status sweep_level(fr_plane_search *search, fr_sweep sweep,
                                   const fr_level_coder *at)
{
    level_sweep job = {search, sweep, &search->surface->levels[at->level], *at, {0}, {0}};
    fr_gradient_subdivide(&search->gradient, at->level, true);
    for (fr_offset_kind band = 0; band < FR_OFFSET_KINDS; band++)
        job.old_steps[band] = fr_step(search->surface, at->level, band);
    job.level->quantiser = search->quantiser;
    for (fr_offset_kind band = 0; band < FR_OFFSET_KINDS; band++)
        job.steps[band] = fr_step(search->surface, at->level, band);
    FR_TRY(search->gradient.pace.status);
    fr_pace pace = {.context = search->gradient.pace.context,
                    .total =
                        (uint64_t)job.level->rows * (uint64_t)job.level->columns * FR_PATCH_WORK};
    for (int row = 0; row < job.level->rows; row++)
        for (int column = 0; column < job.level->columns && fr_keep_pace(&pace, FR_PATCH_WORK);
             column++)
            sweep_patch(&job, column, row);
    FR_TRY(pace.status);
    if (at->level > 1)
        fr_gradient_subdivide(&search->gradient, at->level, false);
    return search->gradient.pace.status;
}

static void move_root(const fr_plane_search *search)
{
    fr_surface *surface = search->surface;
    const fr_stage *stage = &search->gradient.stages[surface->top];
    const int distance = nearest_offset(fr_point_error(stage, 0, 0) / (1 << FR_POINT_FRACTION));
    surface->root = fr_clamp(surface->root + distance, 0, FR_SAMPLE_MAX);
    fr_place_root(surface, &stage->grid);
}

/* Decides whether a patch is best split, given that its parent is. Returns what the better choice
 * saves over a patch that costs nothing and does nothing. */
static float weigh_patch(fr_plane_search *search, fr_level_coder at, int column, int row)
{
    const fr_level *level = &search->surface->levels[at.level];
    if (at.level == 0 || column >= level->columns || row >= level->rows ||
        !fr_keep_pace(&search->gradient.pace, FR_PATCH_WORK))
        return 0;
    fr_patch *patch = fr_patch_at(level, column, row);
    float as_split = search->gains[at.level][patch - level->patches];
    fr_code_split(&at, column, row, false);
    const float as_leaf = -search->lambda * take_bits(at.coder);
    fr_code_split(&at, column, row, true);
    as_split -= search->lambda * take_bits(at.coder);
    at.level--;
    for (int child = 0; child < 4; child++)
        as_split += weigh_patch(search, at, 2 * column + child % 2, 2 * row + child / 2);
    patch->split = as_split > as_leaf;
    return (patch->split ? as_split : as_leaf) - search->lambda * RULE_BITS;
}

static void clear_offsets(const fr_level *level, fr_box patch)
{
    for (int y = patch.top; y < patch.bottom; y++)
        memset(fr_offsets_at(level, patch.left, y), 0,
               (size_t)(patch.right - patch.left) * sizeof *level->offsets);
}

/* Makes all that lies below a leaf follow it. */
static void cut_below_leaves(const fr_surface *surface)
{
    for (int l = surface->top; l >= 1; l--) {
        const fr_level *level = &surface->levels[l];
        for (int row = 0; row < level->rows; row++) {
            for (int column = 0; column < level->columns; column++) {
                const fr_patch parent = fr_parent_of(surface, l, column, row);
                fr_patch *patch = fr_patch_at(level, column, row);
                if (!parent.split)
                    *patch = parent;
                if (!patch->split)
                    clear_offsets(level, fr_patch_extent(level, column, row));
            }
        }
    }
}

fractile_status fr_sweep_points(fr_plane_search *search, fr_sweep sweep)
{
    fr_coder estimator = {.mode = FR_ESTIMATE};
    fr_symbol_models models = fr_first_symbol_models();
    const fr_level_coder top = {&estimator, &models, NULL, search->surface, search->surface->top};
    fr_gradient_measure(&search->gradient);
    move_root(search);
    for (fr_level_coder at = top; at.level >= 1; at.level--) {
        /* Each level takes four times as long as the one before. */
        const double end = ldexp(1, -2 * (at.level - 1));
        FR_TRY_PHASE(search->gradient.pace.context, end / 4, end, sweep_level(search, sweep, &at));
    }
    if (sweep == FR_SWEEP_PRUNE) {
        weigh_patch(search, top, 0, 0);
        cut_below_leaves(search->surface);
    }
    return search->gradient.pace.status;
}
