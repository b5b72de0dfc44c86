#include "encode/survey.h"

#include <string.h>

enum { SIDE = FR_ROOT_SIDE, FINEST = SIDE / 2 };

/* Marks a loop that reads and writes different parts of the same tables. */
#ifdef __clang__
#define INDEPENDENT
#else
#define INDEPENDENT _Pragma("GCC ivdep")
#endif

static const float never = 1e30F;

FR_INLINE float least(float a, float b)
{
    return a < b ? a : b;
}

/* ---- Measuring ---- */

/* One of the planes that are measured, as 2x2 cells: the mean, and three differences. */
typedef struct cell_row {
    float mean[FINEST], across[FINEST], down[FINEST], diagonal[FINEST];
} cell_row;

FR_INLINE void read_cells(const fr_plane *plane, fr_block root, int row, cell_row *restrict cells)
{
    const int16_t *upper = fr_row(plane, fr_min(root.y + 2 * row, plane->height - 2)) + root.x;
    const int16_t *lower = upper + plane->stride;
    const ptrdiff_t count = fr_min(plane->width - root.x, SIDE) / 2;
    if (count < FINEST)
        memset(cells, 0, sizeof *cells);
    for (ptrdiff_t i = 0; i < count; i++) {
        const int a = upper[2 * i], b = upper[2 * i + 1], c = lower[2 * i], d = lower[2 * i + 1];
        cells->mean[i] = (float)(a + b + c + d) * 0.25F;
        cells->across[i] = (float)(a - b + c - d);
        cells->down[i] = (float)(a + b - c - d);
        cells->diagonal[i] = (float)(a - b - c + d);
    }
}

FR_INLINE void multiply_cells(const cell_row *a, const cell_row *b, float *restrict products)
{
    for (int i = 0; i < FINEST; i++)
        products[i] = (a->across[i] * b->across[i] + a->down[i] * b->down[i] +
                       a->diagonal[i] * b->diagonal[i]) *
                      (0.25F / (FR_LEVEL * FR_LEVEL));
}

/* Blocks [first, first + count) from their halves, which start at `a` and `b`, `pace` apart. */
FR_INLINE void merge(fr_survey *s, bool with_luma, int first, int count, int a, int b, int pace,
                     int log_area)
{
    const float weight = (float)(1 << log_area) * (0.25F / (FR_LEVEL * FR_LEVEL));
    INDEPENDENT
    for (int i = 0; i < count; i++) {
        const int p = a + pace * i, q = b + pace * i;
        const float gap = s->mean[p] - s->mean[q];
        s->mean[first + i] = (s->mean[p] + s->mean[q]) * 0.5F;
        s->energy[first + i] = s->energy[p] + s->energy[q] + weight * gap * gap;
        if (with_luma) {
            const float luma_gap = s->luma_mean[p] - s->luma_mean[q];
            s->luma_mean[first + i] = (s->luma_mean[p] + s->luma_mean[q]) * 0.5F;
            s->luma_energy[first + i] =
                s->luma_energy[p] + s->luma_energy[q] + weight * luma_gap * luma_gap;
            s->luma_correlation[first + i] =
                s->luma_correlation[p] + s->luma_correlation[q] + weight * gap * luma_gap;
        }
    }
}

FR_INLINE void measure(fr_survey *s, const fr_plane_work *work, bool with_luma)
{
    for (int row = 0; row < FINEST; row++) {
        const int start = (FINEST + row) * SIDE;
        cell_row own, luma;
        read_cells(work->target, s->root, row, &own);
        memcpy(&s->mean[start + FINEST], own.mean, sizeof own.mean);
        multiply_cells(&own, &own, &s->energy[start + FINEST]);
        if (with_luma) {
            read_cells(work->luma, s->root, row, &luma);
            memcpy(&s->luma_mean[start + FINEST], luma.mean, sizeof luma.mean);
            multiply_cells(&luma, &luma, &s->luma_energy[start + FINEST]);
            multiply_cells(&luma, &own, &s->luma_correlation[start + FINEST]);
        }
#pragma GCC unroll 5
        for (int log_width = 2; log_width <= FR_ROOT_LOG; log_width++) {
            const int count = SIDE >> log_width;
            merge(s, with_luma, start + count, count, start + 2 * count, start + 2 * count + 1, 2,
                  log_width + 1);
        }
    }
    for (int down = FINEST - 1; down > 0; down--) {
#pragma GCC unroll 6
        for (int log_width = 1; log_width <= FR_ROOT_LOG; log_width++) {
            const int count = SIDE >> log_width;
            merge(s, with_luma, down * SIDE + count, count, 2 * down * SIDE + count,
                  (2 * down + 1) * SIDE + count, 1, log_width + fr_interval_log(down));
        }
    }
}

FR_VECTORISED void fr_survey_measure(fr_survey *survey, const fr_plane_work *work, fr_block root)
{
    survey->root = root;
    if (work->luma)
        measure(survey, work, true);
    else
        measure(survey, work, false);
}

fr_range fr_survey_range(const fr_survey *survey, const fr_plane_work *work, fr_block block)
{
    const int slot = fr_slot(block);
    fr_range range = fr_block_range(block);
    range.mean = survey->mean[slot];
    range.energy = survey->energy[slot];
    if (work->luma) {
        range.luma_energy = survey->luma_energy[slot];
        range.luma_correlation = survey->luma_correlation[slot];
    }
    return range;
}

/* ---- Pricing ---- */

void fr_survey_price_range(fr_survey *survey, const fr_plane_work *work, const fr_range *range,
                           bool hopeful)
{
    /* The guesses count on the far pool too, so beside them a near match gets some credit. */
    const float credit = hopeful && !(range->searched >> FR_LEAF_FAR & 1) ? 0.92F : 1;
    survey->costs[FR_UNCUT][fr_slot(fr_range_block(range))] =
        credit * (range->energy - fr_rough_saving(work, range) + work->lambda * FR_ROUGH_LEAF_BITS);
}

FR_VECTORISED void fr_survey_price_singles(fr_survey *survey, const fr_plane_work *work)
{
    const float lambda = work->lambda, per_square = 1 / (work->step * work->step);
    for (int down = FINEST; down < SIDE; down++) {
        for (int slot = down * SIDE + FINEST; slot < (down + 1) * SIDE; slot++) {
            /* Three details, and the noise of their rounding. */
            const float bits = FR_ROUGH_LEAF_BITS + 7 +
                               1.4F * fr_rough_log2(1 + survey->energy[slot] * per_square);
            survey->costs[FR_UNCUT][slot] = least(survey->costs[FR_UNCUT][slot], lambda * bits);
        }
    }
}

FR_INLINE float sum_of_quarters(const float *table, int first)
{
    return table[first] + table[first + 1] + (table[first + SIDE] + table[first + SIDE + 1]);
}

/* What searched blocks of photos have cost, by least squares: shares of the block's energy, of what
 * is left of it within its quarters and within its sixteenths, and some bits. A map removes nearly
 * all that a grid of 4x4 means would. */
typedef struct guess {
    float whole, quarters, sixteenths, bits;
} guess;

static guess guess_for(int log_width, int log_height)
{
    const int shorter = fr_min(log_width, log_height);
    if (shorter == 1)
        return (guess){0.08F, 0, 0, (float)(log_width + log_height) * 1.7F + 3.3F};
    if (shorter == 2)
        return (guess){0, (float)(log_width + log_height) * 0.09F - 0.08F, 0, 9.5F};
    return (guess){0.02F, 0.07F, 0.95F, 8};
}

FR_INLINE void guess_at_maps(fr_survey *s, const fr_plane_work *work)
{
#pragma GCC unroll 6
    for (int log_width = 1; log_width <= FR_ROOT_LOG; log_width++) {
        for (int log_height = fr_max(log_width - FR_MAX_ASPECT, 1);
             log_height <= fr_min(log_width + FR_MAX_ASPECT, FR_ROOT_LOG); log_height++) {
            const guess shares = guess_for(log_width, log_height);
            const float price = work->lambda * shares.bits;
            const int count = SIDE >> log_width;
            const bool has_quarters = log_width > 1 && log_height > 1;
            for (int down = SIDE >> log_height; down < 2 * SIDE >> log_height; down++) {
                const int first = down * SIDE + count, quarter = has_quarters ? 2 * first : 0;
                INDEPENDENT
                for (int i = 0; i < count; i++) {
                    const float quartered = sum_of_quarters(s->energy, quarter + 2 * i);
                    const float cost =
                        shares.whole * s->energy[first + i] + shares.quarters * quartered +
                        shares.sixteenths * sum_of_quarters(s->quartered, quarter + 2 * i) + price;
                    s->quartered[first + i] = quartered;
                    s->costs[FR_UNCUT][first + i] = least(s->costs[FR_UNCUT][first + i], cost);
                }
            }
        }
    }
}

FR_VECTORISED void fr_survey_price_leaves(fr_survey *survey, const fr_plane_work *work,
                                          bool hopeful)
{
    float *costs = survey->costs[FR_UNCUT];
    memcpy(costs, survey->energy, sizeof survey->energy);
    const float lambda = work->lambda, overhead = lambda * FR_ROUGH_LEAF_BITS;
    for (int slot = 0; slot < (work->luma ? FR_SLOTS : 0); slot++)
        survey->costs[FR_UNCUT][slot] += least(
            -fr_rough_luma_worth(survey->luma_correlation[slot], survey->luma_energy[slot], lambda),
            0);
    if (hopeful)
        guess_at_maps(survey, work);
    for (int slot = 0; slot < FR_SLOTS; slot++)
        costs[slot] += overhead;
}

/* ---- Solving ---- */

/* Blocks beyond the plane are free, and those across its edge have no choice. */
static void apply_edge(fr_survey *s, const fr_geometry *geometry, fr_block block)
{
    const int slot = fr_slot(block);
    const bool outside = fr_is_outside(geometry, block);
    const fr_cut forced = outside ? FR_UNCUT : fr_forced_cut(geometry, block);
    if (!outside && forced == FR_UNCUT)
        return;
    s->best[slot] = outside ? 0 : s->costs[forced][slot];
    for (fr_cut cut = FR_UNCUT; cut < FR_CUTS; cut++)
        if (outside || cut != forced)
            s->costs[cut][slot] = never;
}

FR_INLINE void solve_shape(fr_survey *s, const fr_geometry *geometry, int log_width, int log_height)
{
    const fr_block shape = {s->root.x, s->root.y, log_width, log_height};
    const bool by_width = fr_can_cut(shape, FR_CUT_WIDTH);
    const bool by_height = fr_can_cut(shape, FR_CUT_HEIGHT);
    const int count = SIDE >> log_width;
    for (int down = SIDE >> log_height; down < 2 * SIDE >> log_height; down++) {
        const int first = down * SIDE + count;
        const float *beside = &s->best[by_width ? first + count : 0],
                    *stacked = &s->best[by_height ? 2 * first - count : 0];
        const float width_bar = by_width ? 0 : never, height_bar = by_height ? 0 : never;
        INDEPENDENT
        for (ptrdiff_t i = 0; i < count; i++) {
            const float narrow = s->costs[FR_CUT_WIDTH][first + i] =
                beside[2 * i] + beside[2 * i + 1] + width_bar;
            const float low = s->costs[FR_CUT_HEIGHT][first + i] =
                stacked[i] + stacked[SIDE + i] + height_bar;
            s->best[first + i] = least(s->costs[FR_UNCUT][first + i], least(narrow, low));
            s->slack[first + i] = never;
        }
    }
    if (s->root.x + SIDE <= geometry->width && s->root.y + SIDE <= geometry->height)
        return;
    for (int y = 0; y < SIDE; y += 1 << log_height)
        for (int x = 0; x < SIDE; x += 1 << log_width)
            apply_edge(s, geometry, (fr_block){shape.x + x, shape.y + y, log_width, log_height});
}

FR_INLINE void pass_slack_down(fr_survey *s, int log_width, int log_height)
{
    const int count = SIDE >> log_width;
    for (int down = SIDE >> log_height; down < 2 * SIDE >> log_height; down++) {
        const int first = down * SIDE + count;
        const int by_width = log_width > 1 ? count : 0, by_height = log_height > 1 ? count : 0;
        INDEPENDENT
        for (int i = 0; i < by_width; i++) {
            const float regret = fr_survey_regret(s, first + i, FR_CUT_WIDTH);
            float *halves = &s->slack[first + count + 2 * i];
            halves[0] = least(halves[0], regret);
            halves[1] = least(halves[1], regret);
        }
        INDEPENDENT
        for (int i = 0; i < by_height; i++) {
            const float regret = fr_survey_regret(s, first + i, FR_CUT_HEIGHT);
            float *halves = &s->slack[2 * first - count + i];
            halves[0] = least(halves[0], regret);
            halves[SIDE] = least(halves[SIDE], regret);
        }
    }
}

FR_VECTORISED void fr_survey_solve(fr_survey *survey, const fr_plane_work *work)
{
    const fr_geometry *geometry = &work->syntax.geometry;
#pragma GCC unroll 6
    for (int log_width = 1; log_width <= FR_ROOT_LOG; log_width++)
        for (int log_height = fr_max(log_width - FR_MAX_ASPECT, 1);
             log_height <= fr_min(log_width + FR_MAX_ASPECT, FR_ROOT_LOG); log_height++)
            solve_shape(survey, geometry, log_width, log_height);
    survey->slack[fr_slot(survey->root)] = 0;
#pragma GCC unroll 6
    for (int log_width = FR_ROOT_LOG; log_width > 0; log_width--)
        for (int log_height = fr_min(log_width + FR_MAX_ASPECT, FR_ROOT_LOG);
             log_height >= fr_max(log_width - FR_MAX_ASPECT, 1); log_height--)
            pass_slack_down(survey, log_width, log_height);
}
