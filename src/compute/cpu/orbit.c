/* Each plane is reduced once an iteration. The leaves then paint over the plane itself. */
#include "compute/cpu/orbit.h"

#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

#include "compute/cpu/prefetch.h"
#include "core/parallel.h"

enum { CHUNK_LEAVES = 1024, BAND_ROWS = 32, SORT_KEYS = 512, CONSTANT_KEY = 256 };

/* Where domains come from. The first four are the reduced planes. */
enum { PARITIES = 4, FROM_PREVIOUS = PARITIES, FROM_LUMA, FROM_NOWHERE };

typedef struct plane_state {
    const fr_tier *tier;
    const fr_plane_operator *map;
    fr_canvas canvas;
    uint16_t *order;    /* within each chunk: like leaves together, for the branch predictor */
    uint16_t *changing; /* for each chunk, how many leaves come before the constant ones */
    size_t chunk_count;
    atomic_uint sources; /* a bit for each */
    bool reduced_is_current, painted, reads_luma;
} plane_state;

struct fr_cpu_orbit {
    fractile_context *context;
    fr_picture picture;
    plane_state planes[FR_MAX_PLANES];
};

static int chunk_size(const plane_state *plane, size_t chunk)
{
    return (int)fr_min_size(plane->map->leaf_count - chunk * CHUNK_LEAVES, CHUNK_LEAVES);
}

static int source_of(const fr_leaf *leaf)
{
    static const uint8_t sources[] = {[FR_LEAF_FLAT] = FROM_NOWHERE,
                                      [FR_LEAF_COPY] = FROM_PREVIOUS,
                                      [FR_LEAF_LUMA] = FROM_LUMA,
                                      [FR_LEAF_SINGLES] = FROM_NOWHERE};
    const bool is_reduced = leaf->kind == FR_LEAF_NEAR || leaf->kind == FR_LEAF_FAR;
    return sources[leaf->kind] + is_reduced * fr_domain_parity(leaf);
}

static int sort_key(const fr_leaf *leaf)
{
    const int path = 2 * (leaf->kind == FR_LEAF_LUMA) + leaf->isometry / FR_TRANSPOSE;
    const int shape = 6 * fr_min(leaf->log_width, 5) + fr_min(leaf->log_height, 5);
    return (leaf->scale == 0) * CONSTANT_KEY + 6 * shape + 2 * path +
           (leaf->has_residual || leaf->kind == FR_LEAF_SINGLES);
}

static void sort_chunk(void *job, size_t chunk, int worker)
{
    (void)worker;
    plane_state *plane = job;
    const fr_leaf *leaves = plane->map->leaves + chunk * CHUNK_LEAVES;
    const int count = chunk_size(plane, chunk);
    uint16_t keys[CHUNK_LEAVES], starts[SORT_KEYS + 1] = {0};
    unsigned sources = 0;
    for (int i = 0; i < count; i++) {
        sources |= 1U << source_of(&leaves[i]);
        keys[i] = (uint16_t)sort_key(&leaves[i]);
        starts[keys[i] + 1]++;
    }
    atomic_fetch_or(&plane->sources, sources);
    for (int key = 0; key < SORT_KEYS; key++)
        starts[key + 1] += starts[key];
    plane->changing[chunk] = starts[CONSTANT_KEY];
    for (int i = 0; i < count; i++)
        plane->order[chunk * CHUNK_LEAVES + starts[keys[i]]++] = (uint16_t)i;
}

static fractile_status want_reduced(fractile_context *context, fr_canvas *canvas, int parity)
{
    if (canvas->reduced[parity].samples)
        return FRACTILE_OK;
    return fr_plane_create(context, canvas->target.width / 2, canvas->target.height / 2,
                           &canvas->reduced[parity]);
}

static fractile_status open_plane(fractile_context *context, plane_state *plane)
{
    const size_t count = plane->map->leaf_count;
    plane->chunk_count = (count + CHUNK_LEAVES - 1) / CHUNK_LEAVES;
    plane->order = calloc(count + plane->chunk_count + 1, sizeof *plane->order);
    if (!plane->order)
        return fr_out_of_memory(context);
    plane->changing = plane->order + count;
    fr_parallel_for(context->threads, plane->chunk_count, sort_chunk, plane);

    const unsigned sources = atomic_load(&plane->sources);
    plane->reads_luma = sources >> FROM_LUMA & 1;
    for (int parity = 0; parity < PARITIES; parity++)
        if (sources >> parity & 1)
            FR_TRY(want_reduced(context, &plane->canvas, parity));
    if (sources >> FROM_PREVIOUS & 1)
        FR_TRY(fr_plane_create(context, plane->canvas.target.width, plane->canvas.target.height,
                               &plane->canvas.previous));
    return FRACTILE_OK;
}

static fractile_status open_planes(fractile_context *context, const fr_tier *tier,
                                   const fr_operator *map, bool from_flat, fr_cpu_orbit *orbit)
{
    const fr_picture *picture = &orbit->picture;
    fr_canvas *luma = &orbit->planes[0].canvas;
    for (int p = 0; p < picture->plane_count; p++) {
        plane_state *plane = &orbit->planes[p];
        plane->tier = tier;
        plane->map = &map->planes[p];
        plane->canvas.target = picture->planes[p];
        plane->canvas.is_flat = from_flat;
        plane->canvas.singles_step = map->planes[p].singles_step;
        plane->canvas.residual = map->planes[p].residual;
        FR_TRY(open_plane(context, plane));
        if (plane->reads_luma && picture->subsampled)
            FR_TRY(want_reduced(context, luma, 0));
        plane->canvas.luma = picture->subsampled ? luma->reduced[0] : luma->target;
    }
    return FRACTILE_OK;
}

fractile_status fr_cpu_orbit_open(fractile_context *context, const fr_tier *tier,
                                  const fr_operator *map, const fr_picture *picture, bool from_flat,
                                  fr_cpu_orbit **orbit)
{
    *orbit = calloc(1, sizeof **orbit);
    if (!*orbit)
        return fr_out_of_memory(context);
    (*orbit)->context = context;
    (*orbit)->picture = *picture;
    const fractile_status status = open_planes(context, tier, map, from_flat, *orbit);
    if (status != FRACTILE_OK) {
        fr_cpu_orbit_close(*orbit);
        *orbit = NULL;
    }
    return status;
}

static void reduce_band(void *job, size_t band, int worker)
{
    (void)worker;
    const plane_state *plane = job;
    const fr_plane *source = &plane->canvas.target;
    const int top = (int)band * BAND_ROWS;
    for (int y = 2 * top;
         plane->canvas.previous.samples && y < fr_min(2 * (top + BAND_ROWS), source->height); y++)
        memcpy(fr_row(&plane->canvas.previous, y), fr_row(source, y),
               (size_t)source->width * sizeof(int16_t));
    for (int parity = 0; parity < PARITIES; parity++) {
        const fr_plane *reduced = &plane->canvas.reduced[parity];
        const int odd_x = parity & 1, odd_y = parity >> 1;
        const int end =
            reduced->samples ? fr_min(top + BAND_ROWS, (source->height - odd_y) / 2) : 0;
        for (int y = top; y < end; y++) {
            const int16_t *upper = fr_row(source, 2 * y + odd_y) + odd_x;
            plane->tier->reduce(upper, upper + source->stride, fr_row(reduced, y),
                                (source->width - odd_x) / 2);
        }
    }
}

static void refresh_reduced(fr_threads *threads, plane_state *plane)
{
    const int bands = fr_divide_up(plane->canvas.target.height, 2 * BAND_ROWS);
    if (!plane->reduced_is_current)
        fr_parallel_for(threads, (size_t)bands, reduce_band, plane);
    plane->reduced_is_current = true;
}

/* Most domains are near their ranges. As a function of its own, GCC would drop this. */
FR_INLINE void prefetch_roots(const fr_canvas *canvas, const fr_leaf *leaves, int count)
{
    for (const fr_leaf *leaf = leaves; leaf < leaves + count; leaf++) {
        if (!fr_starts_root(leaf))
            continue;
        fr_prefetch_square(&canvas->target, leaf->x, leaf->y, FR_ROOT_SIDE);
        fr_prefetch_square(&canvas->reduced[0], leaf->x / 2, leaf->y / 2, FR_ROOT_SIDE / 2);
    }
}

static void paint_chunk(void *job, size_t chunk, int worker)
{
    (void)worker;
    const plane_state *plane = job;
    const size_t first = chunk * CHUNK_LEAVES;
    prefetch_roots(&plane->canvas, plane->map->leaves + first, chunk_size(plane, chunk));
    plane->tier->paint(&plane->canvas, plane->map->leaves + first, plane->order + first,
                       plane->painted ? plane->changing[chunk] : chunk_size(plane, chunk));
}

fractile_status fr_cpu_orbit_step(fr_cpu_orbit *orbit)
{
    fr_threads *threads = orbit->context->threads;
    for (int p = 0; p < orbit->picture.plane_count; p++) {
        plane_state *plane = &orbit->planes[p];
        if (!plane->canvas.is_flat)
            refresh_reduced(threads, plane);
        if (plane->reads_luma && orbit->picture.subsampled)
            refresh_reduced(threads, &orbit->planes[0]);
        FR_TRY(fr_parallel_work(orbit->context, plane->chunk_count, paint_chunk, plane));
        plane->painted = true;
        plane->reduced_is_current = plane->canvas.is_flat = false;
    }
    return FRACTILE_OK;
}

void fr_cpu_orbit_close(fr_cpu_orbit *orbit)
{
    if (!orbit)
        return;
    for (int p = 0; p < FR_MAX_PLANES; p++) {
        for (int parity = 0; parity < PARITIES; parity++)
            fr_plane_free(&orbit->planes[p].canvas.reduced[parity]);
        fr_plane_free(&orbit->planes[p].canvas.previous);
        free(orbit->planes[p].order);
    }
    free(orbit);
}
