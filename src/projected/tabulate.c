#include "projected/tabulate.h"

#include <string.h>

#include "core/parallel.h"

enum { MARGIN = FR_TAPS / 2 + 1, POINTS_PER_TASK = 1 << 13 };

typedef struct subdivision {
    const fr_plane *parents, *children;
    const fr_rule *rules;
    const fr_level *owners; /* the patches whose rules apply; NULL for the first rule throughout */
    int patch_side;         /* theirs, in parents */
    bool has_offsets;
    int steps[FR_OFFSET_KINDS];
    int width, height; /* the cells that have children */
    int rows_per_task;
} subdivision;

fractile_status fr_grid_create(fractile_context *context, int width, int height, fr_grid *grid)
{
    *grid = (fr_grid){0};
    FR_TRY(fr_plane_create(context, width + 2 * MARGIN, height + 2 * MARGIN, &grid->storage));
    grid->points = fr_part_of_plane(&grid->storage, fr_box_at(MARGIN, MARGIN, width, height));
    return FRACTILE_OK;
}

fractile_status fr_last_grid_create(fractile_context *context, int width, int height, fr_grid *grid)
{
    *grid = (fr_grid){0};
    FR_TRY(fr_plane_create(context, fr_round_up(width, 2), fr_round_up(height, 2), &grid->storage));
    grid->points = fr_part_of_plane(&grid->storage, fr_box_at(0, 0, width, height));
    return FRACTILE_OK;
}

void fr_grid_free(fr_grid *grid)
{
    fr_plane_free(&grid->storage);
    *grid = (fr_grid){0};
}

static void fill_margin(const fr_plane *points)
{
    const int width = points->width, last = points->height - 1;
    for (int y = 0; y <= last; y++) {
        int16_t *row = fr_row(points, y);
        for (int i = 1; i <= MARGIN; i++) {
            row[-i] = row[0];
            row[width - 1 + i] = row[width - 1];
        }
    }
    const size_t size = (size_t)(width + 2 * MARGIN) * sizeof *points->samples;
    for (int i = 1; i <= MARGIN; i++) {
        memcpy(fr_row(points, -i) - MARGIN, fr_row(points, 0) - MARGIN, size);
        memcpy(fr_row(points, last + i) - MARGIN, fr_row(points, last) - MARGIN, size);
    }
}

void fr_place_root(const fr_surface *surface, const fr_grid *grid)
{
    fr_plane_fill(&grid->storage, fr_point_of(surface->root));
}

static int16_t limit(int point)
{
    return (int16_t)fr_clamp(point, -FR_MAX_POINT, FR_MAX_POINT);
}

FR_INLINE int16_t apply_stencil(const int16_t weights[FR_TAPS][FR_TAPS], const int16_t *first,
                                ptrdiff_t stride)
{
    int sum = 0;
    for (int j = 0; j < FR_TAPS; j++)
        for (int i = 0; i < FR_TAPS; i++)
            sum += weights[j][i] * first[j * stride + i];
    return limit(fr_round_shift(sum, FR_WEIGHT_BITS));
}

/* One row of the children of `count` parents. Children past an odd edge land in the margin. */
static void apply_stencils(const int16_t weights[2][FR_TAPS][FR_TAPS],
                           const int16_t *restrict first, ptrdiff_t stride, int count,
                           int16_t *restrict children)
{
    for (ptrdiff_t x = 0; x < count; x++) {
        children[2 * x] = apply_stencil(weights[0], first + x, stride);
        children[2 * x + 1] = apply_stencil(weights[1], first + x + 1, stride);
    }
}

static void apply_rule(const subdivision *job, const fr_rule *rule, int left, int right, int y)
{
    for (int lower = 0; lower < 2; lower++)
        apply_stencils(rule->weights[lower], fr_row(job->parents, y + lower - 2) + left - 2,
                       job->parents->stride, right - left,
                       fr_row(job->children, 2 * y + lower) + 2 * (ptrdiff_t)left);
}

static void apply_offsets(const subdivision *job, int left, int right, int y)
{
    const fr_offsets *offsets = fr_offsets_at(job->owners, 0, y);
    int16_t *upper = fr_row(job->children, 2 * y), *lower = fr_row(job->children, 2 * y + 1);
    for (ptrdiff_t x = left; x < right; x++) {
        const int across = fr_dequantise(offsets[x].band[FR_ACROSS], job->steps[FR_ACROSS]);
        const int down = fr_dequantise(offsets[x].band[FR_DOWN], job->steps[FR_DOWN]);
        const int twist = fr_dequantise(offsets[x].band[FR_TWIST], job->steps[FR_TWIST]);
        upper[2 * x] = limit(upper[2 * x] - across - down + twist);
        upper[2 * x + 1] = limit(upper[2 * x + 1] + across - down - twist);
        lower[2 * x] = limit(lower[2 * x] - across + down - twist);
        lower[2 * x + 1] = limit(lower[2 * x + 1] + across + down + twist);
    }
}

static void subdivide_row(const subdivision *job, int y)
{
    const int width = job->width, side = job->patch_side;
    if (!job->owners) {
        apply_rule(job, job->rules, 0, width, y);
        return;
    }
    /* Neighbours with one rule go together, since longer loops vectorise better. */
    const fr_patch *patches = fr_patch_at(job->owners, 0, y / side);
    for (int first = 0, end = 0; first * side < width; first = end) {
        while (end * side < width && patches[end].rule == patches[first].rule)
            end++;
        apply_rule(job, &job->rules[patches[first].rule], first * side, fr_min(end * side, width),
                   y);
    }
    for (int column = 0; job->has_offsets && column * side < width; column++)
        if (patches[column].split)
            apply_offsets(job, column * side, fr_min((column + 1) * side, width), y);
}

static void subdivide_rows(void *argument, size_t index, int worker)
{
    (void)worker;
    const subdivision *job = argument;
    const int first = (int)index * job->rows_per_task;
    for (int y = first; y < fr_min(first + job->rows_per_task, job->height); y++)
        subdivide_row(job, y);
}

static fractile_status run(fractile_context *context, subdivision *job, const fr_grid *children)
{
    job->width = fr_divide_up(job->children->width, 2);
    job->height = fr_divide_up(job->children->height, 2);
    job->rows_per_task = fr_divide_up(POINTS_PER_TASK, job->width);
    FR_TRY(fr_parallel_progress(context, (size_t)fr_divide_up(job->height, job->rows_per_task),
                                subdivide_rows, job, 0, 1));
    if (children->points.samples != children->storage.samples)
        fill_margin(&children->points);
    return FRACTILE_OK;
}

fractile_status fr_subdivide(fractile_context *context, const fr_surface *surface,
                             const fr_rule *rules, int level, const fr_grid *parents,
                             const fr_grid *children)
{
    const int owning = fr_max(level, 1);
    subdivision job = {.parents = &parents->points,
                       .children = &children->points,
                       .rules = rules,
                       .owners = &surface->levels[owning],
                       .patch_side = FR_PATCH_SIDE << (owning - level),
                       .has_offsets = level >= 1 && surface->levels[level].offsets};
    for (fr_offset_kind band = 0; band < FR_OFFSET_KINDS; band++)
        job.steps[band] = fr_step(surface, owning, band);
    return run(context, &job, children);
}

fractile_status fr_subdivide_plainly(fractile_context *context, const fr_rule *rule,
                                     const fr_grid *parents, const fr_grid *children)
{
    subdivision job = {.parents = &parents->points, .children = &children->points, .rules = rule};
    return run(context, &job, children);
}
