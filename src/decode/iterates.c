#include "decode/iterates.h"

#include <stdlib.h>

#include "decode/residual.h"
#include "decode/zoom.h"
#include "format/model.h"

enum { FIRST_WATCH = 16, WATCHED_AT_ONCE = 8 };

fr_layout fr_code_layout(const fr_code *code, int zoom)
{
    return fr_layout_of(fr_round_up(fr_zoomed(code->width, zoom), 2),
                        fr_round_up(fr_zoomed(code->height, zoom), 2), code->plane_count,
                        code->subsampled);
}

static fractile_status make_plane(fr_workspace *space, const fr_code *code, int p, int zoom,
                                  fr_code_operator *made)
{
    const fr_plane_code *plane = &code->planes[p];
    const fr_plane_layout *size = &space->layout.planes[p];
    if (zoom != 0)
        FR_TRY(fr_zoom_leaves(space->context, code, p, zoom,
                              fr_box_at(0, 0, size->width, size->height), &made->zoomed[p]));
    const fr_leaf_list *list = zoom == 0 ? &plane->list : &made->zoomed[p];
    fr_plane_operator *map = &made->map.planes[p];
    *map = (fr_plane_operator){
        .leaves = list->leaves, .leaf_count = list->count, .singles_step = plane->steps.bands[0]};
    if (!code->rules.residual)
        return FRACTILE_OK;
    FR_TRY(fr_plane_create(space->context, size->width, size->height, &map->residual));
    return fr_render_residuals(space->context, plane, zoom, &map->residual);
}

fractile_status fr_use_code(fr_workspace *space, const fr_code *code, int zoom,
                            fr_code_operator *made)
{
    fr_code_operator_free(made);
    for (int p = 0; p < code->plane_count; p++)
        FR_TRY(make_plane(space, code, p, zoom, made));
    fr_set_operator(space, &made->map);
    return space->status;
}

void fr_code_operator_free(fr_code_operator *made)
{
    for (int p = 0; p < FR_MAX_PLANES; p++) {
        fr_plane_free(&made->map.planes[p].residual);
        free(made->zoomed[p].leaves);
    }
    *made = (fr_code_operator){0};
}

/* From iteration `done` to `end`, of `count`. */
static fractile_status advance(fr_workspace *space, int done, int end, int count)
{
    for (; done < end; done++) {
        fr_apply(space, FR_ITERATE);
        FR_TRY(space->status);
        FR_TRY(fr_progress(space->context, (double)(done + 1) / count));
    }
    return FRACTILE_OK;
}

/* Brent's method: each iterate is compared with one kept from before, at doubling intervals. */
static fractile_status advance_watching(fr_workspace *space, int done, int count)
{
    for (int age = 0, interval = FIRST_WATCH; count - done >= WATCHED_AT_ONCE;) {
        if (age == 0)
            fr_copy_picture(space, FR_ITERATE, FR_RIVAL);
        uint64_t distances[WATCHED_AT_ONCE];
        for (int i = 0; i < WATCHED_AT_ONCE; i++) {
            fr_apply(space, FR_ITERATE);
            fr_measure(space, FR_ITERATE, FR_RIVAL, &distances[i]);
        }
        FR_TRY(fr_wait(space));
        done += WATCHED_AT_ONCE;
        FR_TRY(fr_progress(space->context, (double)done / count));
        for (int i = 0; i < WATCHED_AT_ONCE; i++)
            if (distances[i] == 0)
                return advance(space, count - (count - done) % (age + i + 1), count, count);
        age = (age + WATCHED_AT_ONCE) % interval;
        interval *= age == 0 ? 2 : 1;
    }
    return advance(space, done, count, count);
}

fractile_status fr_iterate(fr_workspace *space, int count)
{
    if (count <= 2 * FIRST_WATCH)
        return advance(space, 0, count, count);
    FR_TRY(advance(space, 0, FIRST_WATCH, count));
    return advance_watching(space, FIRST_WATCH, count);
}
