#include "compute/workspace.h"

#include <stdlib.h>

#include "compute/compute.h"
#include "core/bytes.h"
#include "core/pages.h"

/* Makes the call unless something has failed, and books its time. */
#define QUEUE(space, task, call, ...)                                                              \
    do {                                                                                           \
        if ((space)->status != FRACTILE_OK)                                                        \
            break;                                                                                 \
        const double started = fr_begin_task((space)->context, task);                              \
        (space)->calls->call(space, __VA_ARGS__);                                                  \
        fr_end_task((space)->context, started, !(space)->is_device);                               \
    } while (0)

fr_layout fr_layout_of(int width, int height, int plane_count, bool subsampled)
{
    fr_layout layout = {.plane_count = plane_count, .subsampled = subsampled};
    int64_t samples = 0, cells = 0;
    uint64_t visible = 0;
    for (int p = 0; p < plane_count; p++) {
        const int divisor = p > 0 && subsampled ? 2 : 1;
        const int across = fr_divide_up(width, divisor), down = fr_divide_up(height, divisor);
        const int64_t stride = fr_plane_stride(across);
        layout.planes[p] = (fr_plane_layout){samples, stride, cells, across, down};
        samples += stride * down;
        visible += (uint64_t)across * (uint64_t)down;
        cells += (int64_t)(across / 2) * (down / 2);
    }
    layout.samples = visible;
    layout.picture_bytes = fr_array_size((uint64_t)samples + FR_SPARE_SAMPLES, sizeof(int16_t));
    layout.mosaic_bytes = fr_array_size((uint64_t)cells, sizeof(fr_cell));
    return layout;
}

fractile_status fr_wait(fr_workspace *space)
{
    if (!space->is_device)
        return space->status;
    const double started = fr_begin_task(space->context, FRACTILE_STAGE_TRANSFER);
    space->calls->wait(space);
    fr_end_task(space->context, started, false);
    return space->status;
}

void fr_workspace_close(fr_workspace *space)
{
    if (!space)
        return;
    if (space->is_device)
        space->calls->wait(space);
    for (int array = 0; array < FR_ARRAY_COUNT; array++)
        fr_discard(space, (fr_array)array);
    space->calls->close(space);
}

/* ---- Arrays ---- */

void fr_discard(fr_workspace *space, fr_array array)
{
    free(space->host[array].memory);
    space->host[array].memory = NULL;
    space->host[array].size = 0;
}

void *fr_share(fr_workspace *space, fr_array array, size_t size)
{
    if (space->status == FRACTILE_OK && (space->host[array].size < size || !size)) {
        fr_discard(space, array);
        space->host[array].memory = calloc(1, size ? size : 1);
        space->host[array].size = space->host[array].memory ? size : 0;
        if (!space->host[array].memory)
            space->status = fr_out_of_memory(space->context);
        if (size == space->layout.picture_bytes) /* other arrays are only partly used */
            fr_prefer_huge_pages(space->host[array].memory, size);
    }
    if (space->is_device)
        QUEUE(space, FRACTILE_STAGE_TRANSFER, reserve, array, size);
    return space->status == FRACTILE_OK ? space->host[array].memory : NULL;
}

void fr_reserve(fr_workspace *space, fr_array array, size_t size)
{
    if (space->is_device)
        QUEUE(space, FRACTILE_STAGE_TRANSFER, reserve, array, size);
    else
        fr_share(space, array, size);
}

void fr_send(fr_workspace *space, fr_array array, size_t size)
{
    if (space->is_device)
        QUEUE(space, FRACTILE_STAGE_TRANSFER, send, array, size);
}

void fr_fetch(fr_workspace *space, fr_array array, size_t size)
{
    if (space->is_device)
        QUEUE(space, FRACTILE_STAGE_TRANSFER, fetch, array, size);
}

fr_picture fr_picture_in(const fr_layout *layout, int16_t *samples)
{
    fr_picture picture = {samples ? layout->plane_count : 0, layout->subsampled, {{0}}};
    for (int p = 0; p < picture.plane_count; p++) {
        const fr_plane_layout *plane = &layout->planes[p];
        int16_t *first = samples + plane->start;
        picture.planes[p] =
            (fr_plane){first, plane->width, plane->height, (ptrdiff_t)plane->stride};
    }
    return picture;
}

fr_picture fr_share_picture(fr_workspace *space, fr_array array)
{
    return fr_picture_in(&space->layout, fr_share(space, array, space->layout.picture_bytes));
}

void fr_send_picture(fr_workspace *space, fr_array array, const fr_picture *picture)
{
    const fr_picture shared = fr_share_picture(space, array);
    fr_picture_copy(picture, &shared);
    fr_send(space, array, space->layout.picture_bytes);
}

fractile_status fr_fetch_picture(fr_workspace *space, fr_array array, fr_picture *picture)
{
    *picture = fr_share_picture(space, array);
    fr_fetch(space, array, space->layout.picture_bytes);
    return fr_wait(space);
}

void fr_send_mosaics(fr_workspace *space, const fr_code *code)
{
    fr_cell *cells = fr_share(space, FR_MOSAIC, space->layout.mosaic_bytes);
    for (int p = 0; cells && p < code->plane_count; p++) {
        const fr_plane_layout *plane = &space->layout.planes[p];
        memcpy(cells + plane->first_mosaic_cell, code->planes[p].mosaic.cells,
               (size_t)(plane->width / 2) * (size_t)(plane->height / 2) * sizeof *cells);
    }
    fr_send(space, FR_MOSAIC, space->layout.mosaic_bytes);
}

/* ---- Work ---- */

static fractile_stage task_of(fr_stage stage)
{
    switch (stage) {
    case FR_STAGE_FORGET:
    case FR_STAGE_SELECT:
    case FR_STAGE_SELECT_LEAVES:
    case FR_STAGE_PARTITION:
    case FR_STAGE_CHOOSE_AGAIN:
        return FRACTILE_STAGE_PARTITION;
    case FR_STAGE_NEAR:
        return FRACTILE_STAGE_NEAR;
    case FR_STAGE_FAR:
        return FRACTILE_STAGE_FAR;
    case FR_STAGE_FIT:
    case FR_STAGE_PRICE_RESIDUALS:
    case FR_STAGE_QUANTISE:
        return FRACTILE_STAGE_FIT;
    case FR_STAGE_NOISE:
        return FRACTILE_STAGE_ITERATE;
    case FR_STAGE_FILTER_SUMS:
        return FRACTILE_STAGE_FINISH;
    default:
        return FRACTILE_STAGE_PREPARE;
    }
}

void fr_run(fr_workspace *space, fr_stage stage, const fr_launch *launch, int count)
{
    QUEUE(space, task_of(stage), run, stage, launch, count);
}

void fr_set_operator(fr_workspace *space, const fr_operator *map)
{
    QUEUE(space, FRACTILE_STAGE_ITERATE, set_operator, map);
}

void fr_start_orbit(fr_workspace *space, fr_array picture, bool from_flat)
{
    fr_reserve(space, picture, space->layout.picture_bytes);
    QUEUE(space, FRACTILE_STAGE_ITERATE, start_orbit, picture, from_flat);
}

void fr_apply(fr_workspace *space, fr_array picture)
{
    QUEUE(space, FRACTILE_STAGE_ITERATE, apply, picture);
}

void fr_end_orbits(fr_workspace *space)
{
    if (!space->is_device)
        fr_set_operator(space, &(fr_operator){0});
}

void fr_copy_picture(fr_workspace *space, fr_array source, fr_array target)
{
    fr_reserve(space, target, space->layout.picture_bytes);
    QUEUE(space, FRACTILE_STAGE_ITERATE, copy, source, target);
}

void fr_measure(fr_workspace *space, fr_array first, fr_array second, uint64_t *distance)
{
    *distance = 0;
    QUEUE(space, FRACTILE_STAGE_ITERATE, measure, first, second, distance);
}

void fr_close_coded_seams(fr_workspace *space, fr_array picture, const fr_code *code)
{
    QUEUE(space, FRACTILE_STAGE_FINISH, close_seams, picture, code);
}

void fr_filter_picture(fr_workspace *space, fr_array picture, const fr_code *code)
{
    QUEUE(space, FRACTILE_STAGE_FINISH, filter, picture, code);
}

fractile_status fr_convert_picture(fr_workspace *space, fr_array picture, fr_value_range range,
                                   const fractile_image *image)
{
    QUEUE(space, FRACTILE_STAGE_FINISH, convert, picture, range, image);
    return fr_wait(space);
}
