#include "projected/gradient.h"

#include <stdlib.h>
#include <string.h>

#include "core/parallel.h"
#include "projected/lanes.h"

enum { REACH = FR_GRAM_REACH, BAND = 2 * REACH + 1, RIM = FR_TAPS / 2 };

/* ---- The Gram matrices ---- */

/* The parent that a child's tap falls on. */
static int tap_parent(int child, int tap, int parent_count)
{
    return fr_clamp(child / 2 + (child % 2 ? tap - 1 : 1 - tap), 0, parent_count - 1);
}

/* Shares the overlap of two children out among their parents. */
static void share_overlap(int first, int second, float overlap, fr_gram_row *parents, int count)
{
    for (int i = 0; i < FR_TAPS; i++) {
        for (int j = 0; j < FR_TAPS; j++) {
            const int parent = tap_parent(first, i, count);
            const int distance = tap_parent(second, j, count) - parent;
            if (abs(distance) <= REACH)
                parents[parent].overlap[REACH + distance] +=
                    overlap * (float)(fr_smooth_taps[i] * fr_smooth_taps[j]) /
                    (1 << FR_WEIGHT_BITS);
        }
    }
}

/* For the level above `children`, or for the pixels if that is NULL. */
static fr_gram_row *create_gram(const fr_gram_row *children, int child_count, int count)
{
    fr_gram_row *rows = calloc((size_t)count, sizeof *rows);
    if (!rows)
        return NULL;
    for (int i = 0; !children && i < count; i++)
        rows[i].overlap[REACH] = 1;
    for (int i = 0; children && i < child_count; i++)
        for (int j = fr_max(i - REACH, 0); j <= fr_min(i + REACH, child_count - 1); j++)
            share_overlap(i, j, children[i].overlap[REACH + j - i], rows, count);
    return rows;
}

static fractile_status create_stage(fractile_context *context, const fr_level *level,
                                    const fr_stage *below, fr_stage *stage)
{
    FR_TRY(fr_grid_create(context, level->width, level->height, &stage->grid));
    stage->pull = calloc((size_t)level->height, (size_t)level->width * sizeof *stage->pull);
    stage->across = create_gram(below->across, below->grid.points.width, level->width);
    stage->down = create_gram(below->down, below->grid.points.height, level->height);
    return stage->pull && stage->across && stage->down ? FRACTILE_OK : fr_out_of_memory(context);
}

fractile_status fr_gradient_create(fractile_context *context, const fr_plane *target,
                                   const fr_surface *surface, const fr_rule *rules,
                                   fr_gradient *gradient)
{
    *gradient = (fr_gradient){
        .pace.context = context, .target = target, .surface = surface, .rules = rules};
    const fr_stage none = {0};
    for (int l = 0; l <= surface->top; l++)
        FR_TRY(create_stage(context, &surface->levels[l], l ? &gradient->stages[l - 1] : &none,
                            &gradient->stages[l]));
    FR_TRY(fr_plane_create(context, target->width, target->height, &gradient->earlier));
    gradient->line = calloc((size_t)target->width + BAND, sizeof *gradient->line);
    return gradient->line ? FRACTILE_OK : fr_out_of_memory(context);
}

void fr_gradient_free(fr_gradient *gradient)
{
    for (int l = 0; l <= FR_MAX_LEVELS; l++) {
        fr_stage *stage = &gradient->stages[l];
        fr_grid_free(&stage->grid);
        free(stage->pull);
        free(stage->across);
        free(stage->down);
    }
    fr_plane_free(&gradient->earlier);
    free(gradient->line);
    *gradient = (fr_gradient){0};
}

/* ---- The exact pull ---- */

enum { WINDOW = FR_PATCH_SIDE + 2 * RIM, PADDED = WINDOW + FR_TAPS };

/* Adds the pull on one child of each of a patch's points to the window of their parents. */
static void gather_child(const fr_stage *children, fr_box patch, const fr_rule *rule, int child,
                         fr_lanes window[WINDOW][WINDOW / FR_LANES])
{
    const int lower = child / 2, right = child % 2;
    const fr_plane *size = &children->grid.points;
    const int width = fr_min((size->width - right + 1) / 2, patch.right) - patch.left;
    const int height = fr_min((size->height - lower + 1) / 2, patch.bottom) - patch.top;
    float padded[FR_PATCH_SIDE][PADDED] = {0};
    for (int y = 0; y < height; y++) {
        const float *pull = fr_pull_row(children, 2 * (patch.top + y) + lower);
        for (int x = 0; x < width; x++)
            padded[y][FR_TAPS + x] = pull[2 * (patch.left + x) + right];
    }
    for (int j = 0; j < FR_TAPS; j++) {
        const int16_t *taps = rule->weights[lower][right][j];
        const fr_lanes weights = {taps[0], taps[1], taps[2], taps[3]};
        for (int y = 0; y < FR_PATCH_SIDE; y++)
            for (int x = 0; x < WINDOW; x += FR_LANES)
                for (int i = 0; i < FR_TAPS; i++)
                    window[y + lower + j][x / FR_LANES] +=
                        weights[i] * fr_load_lanes(&padded[y][FR_TAPS - right - i + x]);
    }
}

static void gather_patch(const fr_gradient *gradient, int l, int column, int row)
{
    const fr_level *level = &gradient->surface->levels[l];
    const fr_box patch = fr_patch_extent(level, column, row);
    const fr_rule *rule = &gradient->rules[fr_patch_at(level, column, row)->rule];
    fr_lanes window[WINDOW][WINDOW / FR_LANES] = {0};
    for (int child = 0; child < 4; child++)
        gather_child(&gradient->stages[l - 1], patch, rule, child, window);
    for (int y = 0; y < WINDOW; y++) {
        float *pull =
            fr_pull_row(&gradient->stages[l], fr_clamp(patch.top + y - RIM, 0, level->height - 1));
        for (int x = 0; x < WINDOW; x++)
            pull[fr_clamp(patch.left + x - RIM, 0, level->width - 1)] +=
                window[y][x / FR_LANES][x % FR_LANES] / (1 << FR_WEIGHT_BITS);
    }
}

typedef struct gathering {
    const fr_gradient *gradient;
    int level, parity;
} gathering;

static void gather_row(void *argument, size_t index, int worker)
{
    (void)worker;
    const gathering *job = argument;
    for (int column = 0; column < job->gradient->surface->levels[job->level].columns; column++)
        gather_patch(job->gradient, job->level, column, 2 * (int)index + job->parity);
}

/* The windows of every other row of patches do not overlap, so those rows can run together. */
static void gather_level(fr_gradient *gradient, int l)
{
    const fr_level *level = &gradient->surface->levels[l];
    memset(gradient->stages[l].pull, 0,
           (size_t)level->width * (size_t)level->height * sizeof(float));
    for (gathering job = {gradient, l, 0}; job.parity < 2 && gradient->pace.status == FRACTILE_OK;
         job.parity++)
        gradient->pace.status = fr_parallel_work(
            gradient->pace.context, (size_t)(level->rows + 1 - job.parity) / 2, gather_row, &job);
}

static int miss_of(const fr_gradient *gradient, int target, int point)
{
    const int miss = fr_point_of(target) - point;
    if (gradient->saturates && target <= 0)
        return fr_min(miss - gradient->overshoot, 0);
    if (gradient->saturates && target >= FR_SAMPLE_WHITE)
        return fr_max(miss + gradient->overshoot, 0);
    return miss;
}

double fr_gradient_tabulate(fr_gradient *gradient)
{
    const fr_surface *surface = gradient->surface;
    fr_place_root(surface, &gradient->stages[surface->top].grid);
    for (int l = surface->top; l >= 1; l--)
        fr_gradient_subdivide(gradient, l, false);
    double error = 0;
    for (int y = 0; y < gradient->target->height &&
                    fr_keep_pace(&gradient->pace, (uint64_t)gradient->target->width);
         y++) {
        const int16_t *target = fr_row(gradient->target, y);
        const int16_t *points = fr_row(&gradient->stages[0].grid.points, y);
        float *pull = fr_pull_row(&gradient->stages[0], y);
        int64_t squares = 0;
        for (int x = 0; x < gradient->target->width; x++) {
            const int miss = miss_of(gradient, target[x], points[x]);
            pull[x] = (float)miss;
            squares += miss * miss;
        }
        error += (double)squares;
    }
    return error;
}

void fr_gradient_measure(fr_gradient *gradient)
{
    fr_gradient_tabulate(gradient);
    for (int l = 1; l <= gradient->surface->top; l++)
        gather_level(gradient, l);
}

/* ---- Following changes ---- */

/* Takes the Gram matrix times the points' motion from the pull. */
static void adjust_row(const fr_gradient *gradient, const fr_stage *stage, int y, int reach)
{
    const fr_plane *points = &stage->grid.points;
    const int width = points->width;
    float *restrict line = gradient->line + REACH, *restrict pull = fr_pull_row(stage, y);
    memset(line, 0, (size_t)(width + REACH) * sizeof *line);
    for (int j = fr_max(y - reach, 0); j <= fr_min(y + reach, points->height - 1); j++) {
        const int16_t *now = fr_row(points, j), *before = fr_row(&gradient->earlier, j);
        const float overlap = stage->down[y].overlap[REACH + j - y];
        for (int x = 0; x < width; x++)
            line[x] += overlap * (float)(now[x] - before[x]);
    }
    for (int i = -reach; i <= reach; i++)
        for (int x = 0; x < width; x++)
            pull[x] -= stage->across[x].overlap[REACH + i] * line[x + i];
}

void fr_gradient_subdivide(fr_gradient *gradient, int level, bool adjust)
{
    const fr_stage *children = &gradient->stages[level - 1];
    fr_plane earlier = gradient->earlier;
    earlier.width = children->grid.points.width;
    earlier.height = children->grid.points.height;
    fr_pace *pace = &gradient->pace;
    if (pace->status != FRACTILE_OK)
        return;
    if (adjust)
        fr_plane_copy(&children->grid.points, &earlier);
    const fr_phase outer = fr_enter_phase(pace->context, 0, 0);
    pace->status = fr_subdivide(pace->context, gradient->surface, gradient->rules, level,
                                &gradient->stages[level].grid, &children->grid);
    fr_leave_phase(pace->context, outer, pace->status);
    for (int y = 0; adjust && y < earlier.height && fr_keep_pace(pace, (uint64_t)earlier.width);
         y++)
        adjust_row(gradient, children, y, level == 1 ? 0 : REACH);
}

/* A motion along one axis: the weights of two children, the second being 0 past an odd edge. */
typedef struct pair {
    const fr_gram_row *grams[2];
    int places[2];
    float weights[2];
} pair;

FR_INLINE pair find_pair(const fr_gram_row *gram, int parent, int count, bool opposed)
{
    const int first = 2 * parent, second = fr_min(first + 1, count - 1);
    return (pair){{&gram[first], &gram[second]},
                  {first, second},
                  {opposed ? -1.0F : 1.0F, second > first ? 1.0F : 0.0F}};
}

FR_INLINE void find_pairs(const fr_motion *motion, pair *across, pair *down)
{
    const fr_stage *stage = motion->children;
    const fr_plane *size = &stage->grid.points;
    *across = find_pair(stage->across, motion->x, size->width, fr_varies_across(motion->band));
    *down = find_pair(stage->down, motion->y, size->height, fr_varies_down(motion->band));
}

FR_INLINE float pair_energy(const pair *p)
{
    return p->grams[0]->overlap[REACH] +
           p->weights[1] *
               (p->grams[1]->overlap[REACH] + 2 * p->weights[0] * p->grams[0]->overlap[REACH + 1]);
}

fr_parabola fr_motion_error(const fr_motion *motion)
{
    pair across, down;
    find_pairs(motion, &across, &down);
    float pull = 0;
    for (int j = 0; j < 2; j++)
        for (int i = 0; i < 2; i++)
            pull += down.weights[j] * across.weights[i] *
                    fr_pull_row(motion->children, down.places[j])[across.places[i]];
    const float stiffness = pair_energy(&across) * pair_energy(&down);
    return (fr_parabola){pull / stiffness, stiffness};
}

/* The pair's overlap with each point, from REACH before its first child. */
static void spread(const pair *p, float overlaps[BAND + 1])
{
    overlaps[BAND] = 0;
    for (int i = 0; i < BAND; i++)
        overlaps[i] = p->weights[0] * p->grams[0]->overlap[i];
    for (int i = 0; i < BAND; i++)
        overlaps[i + 1] += p->weights[1] * p->grams[1]->overlap[i];
}

void fr_motion_make(const fr_motion *motion, float distance)
{
    pair across, down;
    find_pairs(motion, &across, &down);
    float columns[BAND + 1], rows[BAND + 1];
    spread(&across, columns);
    spread(&down, rows);
    const fr_plane *size = &motion->children->grid.points;
    const int left = across.places[0] - REACH, top = down.places[0] - REACH;
    const int right = fr_min(left + BAND + 1, size->width);
    for (int y = fr_max(top, 0); y < fr_min(top + BAND + 1, size->height); y++) {
        float *pull = fr_pull_row(motion->children, y);
        const float scale = distance * rows[y - top];
        for (int x = fr_max(left, 0); x < right; x++)
            pull[x] -= scale * columns[x - left];
    }
}
