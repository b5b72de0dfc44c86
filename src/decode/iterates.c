#include "decode/iterates.h"

#include <stdlib.h>

#include "core/arithmetic.h"
#include "decode/residual.h"
#include "decode/zoom.h"
#include "format/model.h"

enum { FIRST_WATCH = 16 };

static fractile_status open_plane(fr_iterates *iterates, const fr_code *code, int p, int zoom)
{
    fractile_context *context = iterates->context;
    const fr_plane *target = &iterates->picture.planes[p];
    const bool as_coded =
        zoom == 0 && fr_count_ranges(&code->planes[p]) == code->planes[p].leaf_count;
    const fr_plane_code *leaves = as_coded ? &code->planes[p] : &iterates->zoomed[p];
    if (!as_coded)
        FR_TRY(fr_zoom_leaves(context, code, p, zoom, target, &iterates->zoomed[p]));
    fr_plane_operator *map = &iterates->map.planes[p];
    map->leaves = leaves->leaves;
    map->leaf_count = leaves->leaf_count;
    if (!code->rules.residual)
        return FRACTILE_OK;
    FR_TRY(fr_plane_create(context, target->width, target->height, &map->residual));
    return fr_render_residuals(context, &code->planes[p], zoom, &map->residual);
}

fractile_status fr_iterates_open(fractile_context *context, const fr_code *code, int zoom,
                                 const fr_picture *start, fr_iterates *iterates)
{
    *iterates = (fr_iterates){.context = context};
    /* Any flat start has the same successors, so grey may as well stay zero. */
    FR_TRY(fr_picture_create(context, fr_round_up(fr_zoomed(code->width, zoom), 2),
                             fr_round_up(fr_zoomed(code->height, zoom), 2), code->plane_count,
                             code->subsampled, &iterates->picture));
    iterates->map.starts_flat = !start;
    if (start)
        fr_picture_copy(start, &iterates->picture);
    for (int p = 0; p < code->plane_count; p++)
        FR_TRY(open_plane(iterates, code, p, zoom));
    return fr_orbit_open(context, &iterates->map, &iterates->picture, &iterates->orbit);
}

/* Brent's method: each iterate is compared with one kept from before, at doubling intervals. */
static fractile_status advance_watching(fr_iterates *iterates, int count, const fr_picture *kept)
{
    int age = 0, interval = FIRST_WATCH;
    for (int done = 1; done <= count; done++) {
        FR_TRY(fr_progress(iterates->context, (double)done / count));
        FR_TRY(fr_orbit_advance(iterates->orbit, 1));
        age++;
        if (fr_picture_distance(kept, &iterates->picture) == 0)
            return fr_orbit_advance(iterates->orbit, (count - done) % age);
        if (age == interval) {
            fr_picture_copy(&iterates->picture, kept);
            age = 0;
            interval *= 2;
        }
    }
    return FRACTILE_OK;
}

fractile_status fr_iterates_advance(fr_iterates *iterates, int count)
{
    if (count <= 2 * FIRST_WATCH)
        return fr_orbit_advance(iterates->orbit, count);
    FR_TRY(fr_orbit_advance(iterates->orbit, FIRST_WATCH));
    fr_picture kept;
    FR_TRY(fr_picture_clone(iterates->context, &iterates->picture, &kept));
    const fractile_status status = advance_watching(iterates, count - FIRST_WATCH, &kept);
    fr_picture_free(&kept);
    return status;
}

void fr_iterates_close(fr_iterates *iterates)
{
    fr_orbit_close(iterates->orbit);
    for (int p = 0; p < FR_MAX_PLANES; p++) {
        fr_plane_free(&iterates->map.planes[p].residual);
        free(iterates->zoomed[p].leaves);
    }
    fr_picture_free(&iterates->picture);
    *iterates = (fr_iterates){0};
}

fractile_status fr_attractor(fractile_context *context, const fr_code *code, fr_picture *picture)
{
    *picture = (fr_picture){0};
    fr_iterates iterates;
    fractile_status status = fr_iterates_open(context, code, 0, NULL, &iterates);
    if (status == FRACTILE_OK)
        status = fr_orbit_advance(iterates.orbit, code->iterations);
    if (status == FRACTILE_OK) {
        *picture = iterates.picture;
        iterates.picture = (fr_picture){0};
    }
    fr_iterates_close(&iterates);
    return status;
}
