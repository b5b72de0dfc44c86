#include "encode/band.h"

#include <stdatomic.h>
#include <string.h>

typedef struct selection {
    const fr_band *band;
    const fr_plane_work *work;
    fr_survey *surveys;
    fr_leaf_kind pool;
} selection;

void fr_survey_root(const fr_root *root, const fr_plane_work *work, bool hopeful, fr_survey *survey,
                    uint16_t known[FR_SLOTS])
{
    fr_survey_measure(survey, work, root->block);
    fr_survey_price_leaves(survey, work, hopeful);
    memset(known, 0, FR_SLOTS * sizeof *known);
    for (size_t i = 0; i < root->range_count; i++) {
        known[fr_slot(fr_range_block(&root->ranges[i]))] = (uint16_t)(i + 1);
        fr_survey_price_range(survey, work, &root->ranges[i], hopeful);
    }
    fr_survey_price_singles(survey, work);
    if (root->residuals)
        fr_survey_residuals(survey, work, root->residuals);
    fr_survey_solve(survey, work);
}

static void want(fr_root *root, const selection *job, const fr_survey *survey, fr_block block,
                 int known)
{
    if (!known) {
        fr_range *ranges =
            fr_grow(root->ranges, &root->range_capacity, root->range_count + 1, sizeof *ranges);
        root->failed |= !ranges;
        if (!ranges)
            return;
        root->ranges = ranges;
        ranges[root->range_count++] = fr_survey_range(survey, job->work, block);
        known = (int)root->range_count;
    }
    root->ranges[known - 1].wanted |= (uint8_t)(1 << job->pool);
}

static void select_shape(fr_root *root, const selection *job, const fr_survey *survey,
                         const uint16_t *known, fr_block shape)
{
    const fr_plane_work *work = job->work;
    const bool near = job->pool == FR_LEAF_NEAR;
    const fr_patience patience = near ? work->effort->near : work->effort->far;
    const float margin = work->lambda * patience.bits;
    /* Below this cost, even a perfect map would not repay its bits. */
    const float least_cost = work->lambda * (FR_ROUGH_LEAF_BITS + (near ? 5 : 18));
    const int first = fr_slot(shape);
    for (int y = 0; y < FR_ROOT_SIDE >> shape.log_height; y++) {
        for (int x = 0; x < FR_ROOT_SIDE >> shape.log_width; x++) {
            const int slot = first + y * FR_ROOT_SIDE + x;
            const float cost = survey->costs[FR_UNCUT][slot];
            if ((cost > least_cost) &
                (fr_survey_regret(survey, slot, FR_UNCUT) <= patience.share * cost + margin))
                want(root, job, survey,
                     (fr_block){shape.x + (x << shape.log_width), shape.y + (y << shape.log_height),
                                shape.log_width, shape.log_height},
                     known[slot]);
        }
    }
}

static void select_in_root(void *argument, size_t index, int worker)
{
    const selection *job = argument;
    fr_root *root = &job->band->roots[index];
    fr_survey *survey = &job->surveys[worker];
    uint16_t known[FR_SLOTS];
    fr_survey_root(root, job->work, job->pool == FR_LEAF_NEAR, survey, known);
    for (int log_width = 1; log_width <= FR_ROOT_LOG; log_width++)
        for (int log_height = fr_max(log_width - FR_MAX_ASPECT, 1);
             log_height <= fr_min(log_width + FR_MAX_ASPECT, FR_ROOT_LOG); log_height++)
            select_shape(root, job, survey, known,
                         (fr_block){root->block.x, root->block.y, log_width, log_height});
}

static fractile_status ask_for_root(const fr_root *root, fr_matcher *matcher, const selection *job)
{
    if (root->failed)
        return fr_out_of_memory(job->work->context);
    for (size_t i = 0; i < root->range_count; i++) {
        fr_range *range = &root->ranges[i];
        if (range->wanted & ~range->searched & 1 << job->pool)
            FR_TRY(fr_matcher_ask(matcher, job->work, job->pool, range));
    }
    return FRACTILE_OK;
}

/* Roots are taken far cell by far cell, so that their searches share windows. */
static fractile_status search_pool(const selection *job, fr_matcher *matcher)
{
    const fr_band *band = job->band;
    fr_parallel_for(job->work->context->threads, (size_t)band->across * (size_t)band->down,
                    select_in_root, (void *)job);
    const int cell = fr_far_cell(&job->work->syntax.geometry.rules) / FR_ROOT_SIDE;
    for (int left = 0; left < band->across; left += cell)
        for (int y = 0; y < band->down; y++)
            for (int x = left; x < fr_min(left + cell, band->across); x++)
                FR_TRY(ask_for_root(&band->roots[y * band->across + x], matcher, job));
    return fr_matcher_flush(matcher, job->work, job->pool);
}

static fractile_status make_roots(fr_band *band, const fr_plane_work *work)
{
    const fr_geometry *geometry = &work->syntax.geometry;
    const int across = fr_divide_up(geometry->width, FR_ROOT_SIDE);
    const int down =
        fr_divide_up(fr_min(geometry->height - band->top, FR_BAND_HEIGHT), FR_ROOT_SIDE);
    fr_root *roots = calloc((size_t)across * (size_t)down, sizeof *roots);
    if (!roots)
        return fr_out_of_memory(work->context);
    *band = (fr_band){band->top, across, down, roots};
    for (int i = 0; i < across * down; i++) {
        roots[i].block =
            (fr_block){i % across * FR_ROOT_SIDE, band->top + i / across * FR_ROOT_SIDE,
                       FR_ROOT_LOG, FR_ROOT_LOG};
        roots[i].residuals = work->dct ? calloc(1, sizeof(fr_residual_survey)) : NULL;
        if (work->dct && !roots[i].residuals)
            return fr_out_of_memory(work->context);
    }
    return FRACTILE_OK;
}

fractile_status fr_search_band(fr_band *band, fr_matcher *matcher, const fr_plane_work *work,
                               fr_survey *surveys)
{
    if (!band->roots)
        FR_TRY(make_roots(band, work));
    for (int pass = 0; pass < work->effort->near_passes; pass++)
        FR_TRY(search_pool(&(selection){band, work, surveys, FR_LEAF_NEAR}, matcher));
    if (work->syntax.geometry.rules.far_window_log)
        FR_TRY(search_pool(&(selection){band, work, surveys, FR_LEAF_FAR}, matcher));
    return FRACTILE_OK;
}

typedef struct census {
    const fr_plane_work *work;
    fr_survey *surveys;
    size_t across, pace;
    atomic_size_t leaves;
} census;

static size_t count_leaves(const fr_survey *survey, int slot)
{
    for (fr_cut cut = FR_CUT_WIDTH; cut < FR_CUTS; cut++)
        if (survey->costs[cut][slot] <= survey->best[slot])
            return count_leaves(survey, fr_half_slot(slot, cut, 0)) +
                   count_leaves(survey, fr_half_slot(slot, cut, 1));
    return survey->best[slot] > 0; /* blocks beyond the plane are free */
}

static void count_in_root(void *argument, size_t sample, int worker)
{
    census *job = argument;
    const size_t index = sample * job->pace;
    const fr_root root = {.block = {(int)(index % job->across) * FR_ROOT_SIDE,
                                    (int)(index / job->across) * FR_ROOT_SIDE, FR_ROOT_LOG,
                                    FR_ROOT_LOG}};
    uint16_t known[FR_SLOTS];
    fr_survey_root(&root, job->work, false, &job->surveys[worker], known);
    atomic_fetch_add(&job->leaves, count_leaves(&job->surveys[worker], fr_slot(root.block)));
}

double fr_guess_leaf_count(const fr_plane_work *work, fr_survey *surveys)
{
    enum { ENOUGH_ROOTS = 256 };
    const size_t across = (size_t)fr_divide_up(work->syntax.geometry.width, FR_ROOT_SIDE);
    const size_t roots = across * (size_t)fr_divide_up(work->syntax.geometry.height, FR_ROOT_SIDE);
    census job = {work, surveys, across, roots / ENOUGH_ROOTS | 1, 0};
    const size_t samples = (roots + job.pace - 1) / job.pace;
    fr_parallel_for(work->context->threads, samples, count_in_root, &job);
    return (double)atomic_load(&job.leaves) * (double)roots / (double)samples;
}

size_t fr_band_bytes(const fr_band *band)
{
    size_t bytes = 0;
    for (int i = 0; i < band->across * band->down; i++)
        bytes += band->roots[i].range_capacity * sizeof(fr_range) +
                 (band->roots[i].residuals ? sizeof(fr_residual_survey) : 0);
    return bytes;
}

void fr_band_clear(fr_band *band)
{
    for (int i = 0; i < band->across * band->down; i++) {
        free(band->roots[i].ranges);
        free(band->roots[i].residuals);
    }
    free(band->roots);
    *band = (fr_band){.top = band->top};
}
