#include "attractor/shape/shape.h"

#include <stdlib.h>

#include "core/box.h"

enum { SHORTEST_SIDE = 8, LONGEST_SIDE = 512, MOST_CANDIDATES = 4 * FR_SHAPE_SAMPLES };

static fr_box bounding_box(const fr_foreground *foreground)
{
    const int width = (int)foreground->image->width, height = (int)foreground->image->height;
    fr_box all = {.left = width, .top = height};
    for (int y = 0; y < height; y++)
        for (int x = 0; x < width; x++)
            if (fr_in_foreground(foreground, x, y))
                all = fr_box_around(all, fr_box_at(x, y, 1, 1));
    return all;
}

/* A cell is in the shape if any of its pixels is. */
static bool gather_cells(const fr_foreground *foreground, fr_box all, fr_shape *shape)
{
    const int middle_x = (all.left + all.right - 1) / 2, middle_y = (all.top + all.bottom - 1) / 2;
    shape->origin_x = middle_x + 0.5;
    shape->origin_y = foreground->image->height - (middle_y + 0.5);
    bool *taken = calloc(fr_cell_count(shape->side), sizeof *taken);
    bool done = taken != NULL;
    for (int y = all.top; y < all.bottom; y++) {
        for (int x = all.left; x < all.right && done; x++) {
            const fr_xy cell = {(float)floor((x - middle_x) / shape->cell_size + 0.5),
                                (float)floor((middle_y - y) / shape->cell_size + 0.5)};
            if (!taken[fr_cell_at(shape->side, cell)] && fr_in_foreground(foreground, x, y)) {
                taken[fr_cell_at(shape->side, cell)] = true;
                done = fr_xy_set_add(&shape->cells, cell);
            }
        }
    }
    free(taken);
    return done;
}

/* Each sample is the candidate farthest from those before it. That favours tips and edges, which
 * tell most about a map. */
static bool choose_samples(fr_shape *shape)
{
    const int count = fr_min((int)shape->cells.count, MOST_CANDIDATES);
    struct candidate {
        fr_xy point;
        float gap;
    } *candidates = calloc(MOST_CANDIDATES, sizeof *candidates);
    if (!candidates)
        return false;
    for (int i = 0; i < count; i++)
        candidates[i] = (struct candidate){
            shape->cells.points[(size_t)i * shape->cells.count / (size_t)count], INFINITY};

    for (int farthest = 0; shape->sample_count < fr_min(count, FR_SHAPE_SAMPLES);) {
        const fr_xy sample = shape->samples[shape->sample_count++] = candidates[farthest].point;
        float widest = 0;
        for (int i = 0; i < count; i++) {
            const float gap = fr_xy_squared_distance(candidates[i].point, sample);
            candidates[i].gap = gap < candidates[i].gap ? gap : candidates[i].gap;
            if (candidates[i].gap > widest) {
                widest = candidates[i].gap;
                farthest = i;
            }
        }
    }
    free(candidates);
    return true;
}

fractile_status fr_shape_create(fractile_context *context, const fr_foreground *foreground,
                                fr_shape *shape)
{
    *shape = (fr_shape){0};
    const fr_box all = bounding_box(foreground);
    const int pixels = fr_max(all.right - all.left, all.bottom - all.top);
    if (fr_box_area(all) == 0)
        return FR_FAIL(context, FRACTILE_ERROR_ARGUMENT,
                       "there is no shape: nothing stands out from the background");
    if (pixels < SHORTEST_SIDE)
        return FR_FAIL(context, FRACTILE_ERROR_ARGUMENT,
                       "the shape is too small: it must be %d pixels across, not %d", SHORTEST_SIDE,
                       pixels);
    shape->cell_size = fr_divide_up(pixels, LONGEST_SIDE);
    shape->side = (int)ceil(pixels / shape->cell_size);
    const bool done = gather_cells(foreground, all, shape) && choose_samples(shape) &&
                      fr_field_create(&shape->cells, shape->side, &shape->field);
    return done ? FRACTILE_OK : fr_out_of_memory(context);
}

void fr_shape_free(fr_shape *shape)
{
    free(shape->cells.points);
    free(shape->field.nearest);
}
