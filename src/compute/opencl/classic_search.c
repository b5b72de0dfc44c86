/* The host's side of the classic search.
 *
 * A search is cut into batches of probes, and its lattice into patches, both as large as the
 * buffers allow. The device folds each batch once, and each patch once for each batch. It keeps
 * every probe's best from patch to patch.
 */
#include <assert.h>
#include <stdlib.h>

#include "compute/opencl/opencl.h"
#include "compute/opencl/sheets.h"

enum {
    MAX_BUFFER_BYTES = 16 << 20,
    CPU_PATCH_POINTS = 4096, /* small blocks then stay in the second cache */
    /* Multiply-adds a launch, for each compute unit: a tenth of a second on the slowest GPUs. */
    LAUNCH_WORK = 1 << 28,
    MAX_SLICES = 32,
    MAX_PATCH_ASPECT = 16
};

/* kernels/classic/match.cl repeats these structs, and fr_probe and fr_match. */
typedef struct lattice_part {
    cl_int column, row, columns, rows;
} lattice_part;

typedef struct terms {
    lattice_part patch;
    cl_int log_side, step, flips;
    cl_int probe_count, slices;
} terms;

static_assert(sizeof(fr_probe) == 24 && offsetof(fr_probe, floor) == 16, "as in match.cl");
static_assert(sizeof(fr_match) == 24, "as in match.cl");

typedef struct fr_cl_searcher {
    fr_cl_plane plane;
    fr_cl_buffer probes, ranges, pool, energies, matches;
} fr_cl_searcher;

typedef struct batch {
    fr_cl_queue *queue;
    fr_cl_searcher *searcher;
    const fr_cl_kernel *fold_ranges, *fold_domains, *match, *merge;
    int probes_a_job; /* a job is what one work-group takes in each slice */
    const fr_search *search;
    int area;
    terms terms;
} batch;

void fr_cl_searcher_destroy(fr_cl_backend *backend)
{
    const fr_cl_queue *queue = &backend->queue;
    fr_cl_searcher *searcher = backend->searcher;
    if (!searcher)
        return;
    fr_cl_plane_release(queue, &searcher->plane);
    fr_cl_buffer *buffers[] = {&searcher->probes, &searcher->ranges, &searcher->pool,
                               &searcher->energies, &searcher->matches};
    for (size_t i = 0; i < FR_COUNT_OF(buffers); i++)
        fr_cl_release(queue, buffers[i]);
    free(searcher);
}

fractile_status fr_cl_set_plane(fr_backend *base, const fr_plane *plane)
{
    fr_cl_backend *backend = (fr_cl_backend *)base;
    fr_cl_queue *queue = &backend->queue;
    if (!backend->searcher)
        backend->searcher = calloc(1, sizeof *backend->searcher);
    fr_cl_searcher *searcher = backend->searcher;
    if (!searcher)
        return fr_out_of_memory(queue->context);
    fr_cl_plane_send(queue, plane, &searcher->plane);
    return fr_cl_finish(queue);
}

static int buffer_bytes(const fr_cl_queue *queue)
{
    return fr_min((int)queue->device->max_allocation, MAX_BUFFER_BYTES);
}

/* ---- Patches ---- */

/* The samples under the domains at those points. */
static fr_box samples_under(const fr_search *search, fr_box points)
{
    return (fr_box){points.left * search->step, points.top * search->step,
                    (points.right - 1) * search->step + (2 << search->log_side),
                    (points.bottom - 1) * search->step + (2 << search->log_side)};
}

/* Halves the lattice until its domains fit the buffers. Its rows stay long, for the vectors' sake.
 */
static fr_box patch_shape(const batch *work, fr_box lattice)
{
    const int bytes_a_point = work->area * (int)sizeof(cl_short);
    int limit = buffer_bytes(work->queue) / bytes_a_point - 2 * FR_CL_POOL_MARGIN / work->area - 1;
    limit = fr_min(limit, 1 << FR_CL_PLACE_BITS);
    if (work->queue->device->serial_vector)
        limit = fr_min(limit, CPU_PATCH_POINTS);
    fr_box shape = lattice;
    while (fr_box_area(shape) > (size_t)limit ||
           fr_box_area(samples_under(work->search, shape)) > work->searcher->plane.max_view) {
        if (shape.right > MAX_PATCH_ASPECT * shape.bottom || shape.bottom == 1)
            shape.right = fr_divide_up(shape.right, 2);
        else
            shape.bottom = fr_divide_up(shape.bottom, 2);
    }
    return shape;
}

static void fold_domains(batch *work, fr_box patch)
{
    fr_cl_searcher *searcher = work->searcher;
    const size_t points = fr_box_area(patch), margins = 2 * FR_CL_POOL_MARGIN;
    fr_cl_reserve(work->queue, &searcher->pool, (points * work->area + margins) * sizeof(cl_short));
    fr_cl_reserve(work->queue, &searcher->energies, (points + margins) * sizeof(cl_int));
    const fr_cl_view view =
        fr_cl_plane_view(work->queue, &searcher->plane, samples_under(work->search, patch));
    work->terms.patch =
        (lattice_part){patch.left, patch.top, patch.right - patch.left, patch.bottom - patch.top};
    FR_CL_LAUNCH(work->queue, work->fold_domains, points, FR_CL_VALUE(work->terms),
                 FR_CL_BUFFER(view), FR_CL_VALUE(view.part), FR_CL_BUFFER(searcher->pool),
                 FR_CL_BUFFER(searcher->energies));
}

static void launch_jobs(const batch *work, cl_int first, int end)
{
    const fr_cl_searcher *searcher = work->searcher;
    const fr_cl_kernel *kernel = work->match;
    FR_CL_LAUNCH(work->queue, kernel, (size_t)(end - first) * work->terms.slices * kernel->group,
                 FR_CL_VALUE(work->terms), FR_CL_VALUE(first), FR_CL_BUFFER(searcher->probes),
                 FR_CL_BUFFER(searcher->ranges), FR_CL_BUFFER(searcher->pool),
                 FR_CL_BUFFER(searcher->energies), FR_CL_BUFFER(searcher->matches));
}

/* Launches are short, so that a display driver's watchdog never fires. */
static void match_patch(const batch *work, fr_box patch)
{
    enum { SCORING = 32 }; /* what scoring a domain costs, in multiply-adds */
    const uint64_t budget = (uint64_t)LAUNCH_WORK * work->queue->device->info.compute_units;
    const uint64_t cost =
        (uint64_t)work->probes_a_job * (work->area + SCORING) * fr_box_area(patch);
    const int jobs = fr_divide_up(work->terms.probe_count, work->probes_a_job);
    const uint64_t affordable = (budget + cost - 1) / cost;
    const int jobs_a_launch = affordable < (uint64_t)jobs ? (int)affordable : jobs;
    for (int first = 0; first < jobs; first += jobs_a_launch)
        launch_jobs(work, first, fr_min(first + jobs_a_launch, jobs));
}

static void search_patches(batch *work)
{
    const fr_box lattice = fr_box_at(0, 0, work->search->columns, work->search->rows);
    const fr_box shape = patch_shape(work, lattice);
    for (int row = 0; row < lattice.bottom && fr_cl_ok(work->queue); row += shape.bottom) {
        for (int column = 0; column < lattice.right; column += shape.right) {
            const fr_box patch =
                fr_box_common(lattice, fr_box_at(column, row, shape.right, shape.bottom));
            fold_domains(work, patch);
            match_patch(work, patch);
        }
    }
}

/* ---- Batches ---- */

static fr_box range_box(const fr_search *search, size_t index)
{
    const int side = 1 << search->log_side;
    return fr_box_at(search->probes[index].x, search->probes[index].y, side, side);
}

/* Takes as many probes as the buffers hold, and returns the box round their ranges. */
static fr_box take_probes(batch *work, size_t first)
{
    const int bytes_a_probe = fr_max(fr_max(work->area * (int)sizeof(cl_short), sizeof(fr_probe)),
                                     (int)sizeof(fr_match) * work->terms.slices);
    const size_t capacity = (size_t)(buffer_bytes(work->queue) / bytes_a_probe);
    fr_box ranges = range_box(work->search, first);
    size_t count = 1;
    for (; first + count < work->search->probe_count && count < capacity; count++) {
        const fr_box wider = fr_box_around(ranges, range_box(work->search, first + count));
        if (fr_box_area(wider) > work->searcher->plane.max_view)
            break;
        ranges = wider;
    }
    work->terms.probe_count = (cl_int)count;
    return ranges;
}

static void fold_ranges(const batch *work, const fr_probe *probes, fr_box ranges)
{
    fr_cl_searcher *searcher = work->searcher;
    const size_t count = (size_t)work->terms.probe_count;
    fr_cl_send(work->queue, &searcher->probes, probes, count * sizeof *probes);
    fr_cl_reserve(work->queue, &searcher->ranges, count * work->area * sizeof(cl_short));
    const fr_cl_view view = fr_cl_plane_view(work->queue, &searcher->plane, ranges);
    FR_CL_LAUNCH(work->queue, work->fold_ranges, count, FR_CL_VALUE(work->terms),
                 FR_CL_BUFFER(view), FR_CL_VALUE(view.part), FR_CL_BUFFER(searcher->probes),
                 FR_CL_BUFFER(searcher->ranges));
}

static void run_batch(batch *work, size_t first)
{
    fr_cl_queue *queue = work->queue;
    fr_cl_buffer *matches = &work->searcher->matches;
    const fr_box ranges = take_probes(work, first);
    const size_t count = (size_t)work->terms.probe_count, size = count * sizeof(fr_match);
    fold_ranges(work, work->search->probes + first, ranges);
    fr_cl_clear(queue, matches, size * work->terms.slices);
    search_patches(work);
    FR_CL_LAUNCH(queue, work->merge, count, FR_CL_VALUE(work->terms), FR_CL_BUFFER(*matches));
    fr_cl_read(queue, matches, work->search->matches + first, size);
}

/* A GPU wants several groups for each compute unit, even from a search with few probes. */
static int count_slices(const batch *work)
{
    const fr_cl_device *device = work->queue->device;
    const int groups_a_unit = device->serial_vector ? 1 : 4;
    const size_t jobs = work->search->probe_count / (size_t)work->probes_a_job + 1;
    const size_t slices = (size_t)device->info.compute_units * groups_a_unit / jobs;
    return fr_clamp((int)slices, groups_a_unit, MAX_SLICES);
}

fractile_status fr_cl_search(fr_backend *base, const fr_search *search)
{
    fr_cl_backend *backend = (fr_cl_backend *)base;
    const int area = 1 << 2 * search->log_side;
    const bool is_small = area <= FR_CL_TILE_DEPTH;
    const fr_cl_kernel_id match = is_small ? FR_CL_SEARCH_SMALL : FR_CL_SEARCH_LARGE;
    batch work = {
        .queue = &backend->queue,
        .searcher = backend->searcher,
        .fold_ranges = fr_cl_kernel_of(backend, FR_CL_FOLD_RANGES),
        .fold_domains = fr_cl_kernel_of(backend, FR_CL_FOLD_DOMAINS),
        .match = fr_cl_kernel_of(backend, match),
        .merge = fr_cl_kernel_of(backend, is_small ? FR_CL_MERGE_SMALL : FR_CL_MERGE_LARGE),
        .search = search,
        .area = area,
        .terms = {.log_side = search->log_side, .step = search->step, .flips = search->flips},
    };
    if (!fr_cl_ok(work.queue))
        return fr_cl_finish(work.queue);
    work.probes_a_job = fr_cl_probes_a_group(backend->geometries[match]);
    work.terms.slices = count_slices(&work);
    for (size_t first = 0; first < search->probe_count && fr_cl_ok(work.queue);
         first += (size_t)work.terms.probe_count)
        run_batch(&work, first);
    return fr_cl_finish(work.queue);
}
