/* Iterating and finishing on a device. */
#include "compute/opencl/workspace.h"

#include <string.h>

#include "core/image.h"

/* Cuts the groups from `first` to `end` into short launches. The kernel's last parameter is where a
 * launch starts. */
#define LAUNCH_GROUPS(space, id, first, end, ...)                                                  \
    for (cl_int start = (first); start < (end); start += MOST_GROUPS) {                            \
        const fr_cl_kernel *kernel = fr_cl_kernel_of((space)->backend, id);                        \
        FR_CL_LAUNCH((space)->queue, kernel,                                                       \
                     (size_t)fr_min((end)-start, MOST_GROUPS) * kernel->group,                     \
                     BUFFER(space, FR_CL_PICTURE_TERMS), __VA_ARGS__, FR_CL_VALUE(start));         \
    }

#define BUFFER(space, index) FR_CL_BUFFER((space)->set.buffers[index])

enum { MOST_GROUPS = 1 << 17, LOG_AREAS = 32, LEAST_LEAF_AREA = 4 };

static int band_count(const fr_cl_workspace *space)
{
    return space->terms.planes[FR_MAX_PLANES].first_band;
}

static void send_terms(fr_cl_workspace *space)
{
    fr_cl_picture_terms *terms = fr_cl_begin_upload(space, FR_CL_PICTURE_TERMS, sizeof *terms);
    if (terms)
        *terms = space->terms;
    fr_cl_end_upload(space, FR_CL_PICTURE_TERMS, sizeof *terms);
}

/* What was just written to FR_CL_NEXT becomes the picture. */
static void take_next(fr_cl_workspace *space, fr_array picture)
{
    fr_cl_buffer *buffers = space->set.buffers;
    const fr_cl_buffer old = buffers[picture];
    buffers[picture] = buffers[FR_CL_NEXT];
    buffers[FR_CL_NEXT] = old;
    fr_cl_take_status(space);
}

/* ---- The operator ---- */

/* Neighbouring items then have equally much to do. Returns how many are large. */
static int sort_by_size(const fr_plane_operator *map, fr_leaf *sorted)
{
    int starts[LOG_AREAS] = {0};
    for (size_t i = 0; i < map->leaf_count; i++)
        starts[fr_log_area(&map->leaves[i])]++;
    for (int log_area = LOG_AREAS - 1, larger = 0; log_area >= 0; log_area--) {
        const int count = starts[log_area];
        starts[log_area] = larger;
        larger += count;
    }
    for (size_t i = 0; i < map->leaf_count; i++)
        sorted[starts[fr_log_area(&map->leaves[i])]++] = map->leaves[i];
    return starts[FR_CL_LARGE_LOG_AREA];
}

static void send_leaves(fr_cl_workspace *space, const fr_operator *map, int teams_a_group)
{
    const fr_layout *layout = &space->base.layout;
    size_t count = 0;
    for (int p = 0; p < FR_MAX_PLANES; p++)
        count += map->planes[p].leaf_count;
    fr_leaf *sorted = fr_cl_begin_upload(space, FR_CL_OPERATOR, count * sizeof *sorted);
    for (int p = 0; sorted && p < FR_MAX_PLANES; p++) {
        fr_cl_plane_terms *plane = &space->terms.planes[p];
        plane->leaf_count = (int32_t)map->planes[p].leaf_count;
        plane->large_leaves = sort_by_size(&map->planes[p], sorted + plane->first_leaf);
        plane->singles_step = map->planes[p].singles_step;
        plane[1].first_leaf = plane->first_leaf + plane->leaf_count;
        plane[1].first_group = plane->first_group + plane->large_leaves +
                               fr_divide_up(plane->leaf_count - plane->large_leaves, teams_a_group);
    }
    /* Room for any code of this size, so that the next picture needs no new buffer. */
    const size_t most = (size_t)(layout->samples / LEAST_LEAF_AREA);
    fr_cl_reserve(space->queue, &space->set.buffers[FR_CL_OPERATOR],
                  (count > most ? count : most) * sizeof *sorted);
    fr_cl_end_upload(space, FR_CL_OPERATOR, count * sizeof *sorted);
}

static void send_residual(fr_cl_workspace *space, const fr_operator *map)
{
    const fr_layout *layout = &space->base.layout;
    const fr_picture staged =
        fr_picture_in(layout, fr_cl_begin_upload(space, FR_CL_RESIDUAL, layout->picture_bytes));
    for (int p = 0; p < staged.plane_count; p++)
        if (map->planes[p].residual.samples)
            fr_plane_copy(&map->planes[p].residual, &staged.planes[p]);
    fr_cl_end_upload(space, FR_CL_RESIDUAL, layout->picture_bytes);
}

void fr_cl_set_operator(fr_workspace *base, const fr_operator *map)
{
    fr_cl_workspace *space = (fr_cl_workspace *)base;
    const int group = (int)fr_cl_kernel_of(space->backend, FR_CL_MAP_RANGES)->group;
    send_leaves(space, map, fr_max(group / FR_CL_TEAM, 1));
    if (map->planes[0].residual.samples || map->planes[1].residual.samples ||
        map->planes[2].residual.samples)
        send_residual(space, map);
    send_terms(space);
    fr_cl_reserve(space->queue, &space->set.buffers[FR_CL_NEXT], base->layout.picture_bytes);
    fr_cl_take_status(space);
}

void fr_cl_start_orbit(fr_workspace *base, fr_array picture, bool from_flat)
{
    ((fr_cl_workspace *)base)->is_flat[picture] = from_flat;
}

void fr_cl_apply(fr_workspace *base, fr_array picture)
{
    fr_cl_workspace *space = (fr_cl_workspace *)base;
    const fr_cl_plane_terms *planes = space->terms.planes;
    const cl_int from_flat = space->is_flat[picture];
    const int bounds[] = {0, planes[1].first_group, planes[FR_MAX_PLANES].first_group};
    /* Chroma leaves may read the new luma, so they have a later launch. */
    for (int is_chroma = 0; is_chroma < 2; is_chroma++)
        LAUNCH_GROUPS(space, FR_CL_MAP_RANGES, bounds[is_chroma], bounds[is_chroma + 1],
                      BUFFER(space, FR_CL_OPERATOR), BUFFER(space, picture),
                      BUFFER(space, FR_CL_RESIDUAL), BUFFER(space, FR_CL_NEXT),
                      FR_CL_VALUE(from_flat))
    space->is_flat[picture] = false;
    take_next(space, picture);
}

/* NOLINTNEXTLINE(readability-non-const-parameter): the next wait writes through it. */
void fr_cl_measure(fr_workspace *base, fr_array first, fr_array second, uint64_t *distance)
{
    fr_cl_workspace *space = (fr_cl_workspace *)base;
    if (space->distance_count == FR_CL_DISTANCES_AT_ONCE)
        fr_cl_wait(base);
    const cl_int slot = space->distance_count++;
    if (slot == 0)
        fr_cl_clear(space->queue, &space->set.buffers[FR_CL_DISTANCES], sizeof space->distances);
    space->distance_targets[slot] = distance;
    LAUNCH_GROUPS(space, FR_CL_MEASURE_DISTANCE, 0, band_count(space), BUFFER(space, first),
                  BUFFER(space, second), BUFFER(space, FR_CL_DISTANCES), FR_CL_VALUE(slot))
    fr_cl_take_status(space);
}

/* ---- Finishing ---- */

/* Unless the device has them already, which spares a wait between the seams and the filter. */
static void send_finish_terms(fr_cl_workspace *space, const fr_code *code)
{
    fr_cl_plane_finish terms[FR_MAX_PLANES] = {0};
    for (int p = 0; p < code->plane_count; p++)
        terms[p] = (fr_cl_plane_finish){fr_plane_seams(code, p), code->planes[p].filter,
                                        (int16_t)fr_filter_clip(code->planes[p].steps.bands[0])};
    const void *sent = space->staging[FR_CL_FINISH_TERMS].memory;
    if (sent && memcmp(sent, terms, sizeof terms) == 0)
        return;
    void *staged = fr_cl_begin_upload(space, FR_CL_FINISH_TERMS, sizeof terms);
    if (staged)
        memcpy(staged, terms, sizeof terms);
    fr_cl_end_upload(space, FR_CL_FINISH_TERMS, sizeof terms);
}

void fr_cl_close_seams(fr_workspace *base, fr_array picture, const fr_code *code)
{
    fr_cl_workspace *space = (fr_cl_workspace *)base;
    send_finish_terms(space, code);
    for (cl_int upright = 1; upright >= 0 && base->status == FRACTILE_OK; upright--) {
        LAUNCH_GROUPS(space, FR_CL_CLOSE_SEAMS, 0, band_count(space),
                      BUFFER(space, FR_CL_FINISH_TERMS), BUFFER(space, FR_MOSAIC),
                      BUFFER(space, picture), BUFFER(space, FR_CL_NEXT), FR_CL_VALUE(upright))
        take_next(space, picture);
    }
}

void fr_cl_filter(fr_workspace *base, fr_array picture, const fr_code *code)
{
    fr_cl_workspace *space = (fr_cl_workspace *)base;
    send_finish_terms(space, code);
    LAUNCH_GROUPS(space, FR_CL_FILTER, 0, band_count(space), BUFFER(space, FR_CL_FINISH_TERMS),
                  BUFFER(space, FR_MOSAIC), BUFFER(space, picture), BUFFER(space, FR_CL_NEXT))
    take_next(space, picture);
}

void fr_cl_convert(fr_workspace *base, fr_array picture, fr_value_range range,
                   const fractile_image *image)
{
    fr_cl_workspace *space = (fr_cl_workspace *)base;
    const fr_cl_image_terms terms = {.width = (int32_t)image->width,
                                     .height = (int32_t)image->height,
                                     .channels = (int32_t)image->channels,
                                     .depth = (int32_t)image->depth,
                                     .low = range.low,
                                     .span = range.high - range.low};
    const size_t row = (size_t)image->width * image->channels * (image->depth / 8);
    fr_cl_buffer *pixels = &space->set.buffers[FR_CL_PIXELS];
    fr_cl_reserve(space->queue, pixels, row * image->height);
    LAUNCH_GROUPS(space, FR_CL_CONVERT, 0, space->terms.planes[1].first_band,
                  BUFFER(space, picture), FR_CL_VALUE(terms), FR_CL_BUFFER(*pixels))
    fr_cl_read_rows(space->queue, pixels, row, image->height, image->pixels, image->stride);
    fr_cl_take_status(space);
}
