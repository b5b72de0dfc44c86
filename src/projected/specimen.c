#include "projected/specimen.h"

static void take_control_grid(const fr_place *place, fr_window *control)
{
    const fr_plane *points = &place->search->gradient.stages[place->level].grid.points;
    const int left = place->column * FR_PATCH_SIDE - FR_RIM;
    const int top = place->row * FR_PATCH_SIDE - FR_RIM;
    for (int y = 0; y < FR_CONTROL_SIDE; y++) {
        const int16_t *row = fr_row(points, fr_clamp(top + y, 0, points->height - 1));
        for (int x = 0; x <= FR_CONTROL_SIDE; x++) /* the last vector reads one more */
            control->points[y][x] = row[fr_clamp(left + x, 0, points->width - 1)];
    }
}

void fr_take_specimen(const fr_place *place, fr_specimen *specimen)
{
    take_control_grid(place, &specimen->control);
    specimen->depth = fr_patch_in(place)->split ? 1 : fr_min(place->level, 2);

    const fr_stage *stage = &place->search->gradient.stages[place->level - specimen->depth];
    const fr_plane *points = &stage->grid.points;
    const int side = FR_PATCH_SIDE << specimen->depth;
    const int left = place->column * side, top = place->row * side;
    specimen->width = fr_clamp(points->width - left, 0, side);
    specimen->height = fr_clamp(points->height - top, 0, side);
    for (int y = 0; y < specimen->height; y++)
        for (int x = 0; x < specimen->width; x++)
            specimen->wanted[y][x] =
                (float)fr_row(points, top + y)[left + x] + fr_point_error(stage, left + x, top + y);

    const int x = fr_min(left + specimen->width / 2, points->width - 1);
    const int y = fr_min(top + specimen->height / 2, points->height - 1);
    specimen->weight = stage->across[x].overlap[FR_GRAM_REACH] *
                       stage->down[y].overlap[FR_GRAM_REACH] / place->search->lambda;
}

void fr_discount_offsets(const fr_place *place, fr_specimen *specimen)
{
    if (!fr_patch_in(place)->split)
        return;
    const fr_surface *surface = place->search->surface;
    const fr_level *level = &surface->levels[place->level];
    const fr_box patch = fr_patch_extent(level, place->column, place->row);
    for (fr_offset_kind band = 0; band < FR_OFFSET_KINDS; band++) {
        const int step = fr_step(surface, place->level, band);
        for (int y = 0; y < specimen->height; y++) {
            for (int x = 0; x < specimen->width; x++) {
                const fr_offsets *offsets =
                    fr_offsets_at(level, patch.left + x / 2, patch.top + y / 2);
                const int moved = fr_dequantise(offsets->band[band], step);
                const bool opposed =
                    (fr_varies_across(band) && x % 2 == 0) != (fr_varies_down(band) && y % 2 == 0);
                specimen->wanted[y][x] -= (float)(opposed ? -moved : moved);
            }
        }
    }
}

void fr_find_misses(const fr_specimen *specimen, const fr_real_rule *rule, fr_misses *misses)
{
    fr_window windows[2];
    const fr_window *last = &specimen->control;
    for (int depth = 0; depth < specimen->depth; depth++) {
        fr_subdivide_window(rule, last, FR_PATCH_SIDE << depth, &windows[depth]);
        last = &windows[depth];
    }
    *misses = (fr_misses){0};
    for (int y = 0; y < specimen->height; y++)
        for (int x = 0; x < specimen->width; x++)
            misses->points[y][x] = specimen->wanted[y][x] - last->points[FR_RIM + y][FR_RIM + x];
}
