/* The host's side of the classic search.
 *
 * A search is cut into batches of probes, and the lattice that a batch looks at into patches, both
 * as large as the buffers allow. The device folds each batch and each patch once, and keeps every
 * probe's best from patch to patch. While it works on one batch, the host reads the matches of the
 * one before and packs the next.
 */
#include <assert.h>
#include <stdlib.h>
#include <string.h>

#include "compute/opencl/opencl.h"
#include "compute/opencl/sheets.h"
#include "core/bytes.h"

enum {
    MAX_BUFFER_BYTES = 16 << 20,
    CPU_PATCH_POINTS = 4096, /* small blocks then stay in the second cache */
    /* Multiply-adds a launch, for each compute unit: a tenth of a second on the slowest GPUs. */
    LAUNCH_WORK = 1 << 28,
    MAX_SLICES = 32
};

/* kernels/classic/match.cl has the same structs, and reads probes and writes matches as they are.
 */
typedef struct job {
    cl_int first, count;
} job;

typedef struct terms {
    fr_window patch;
    cl_int log_width, log_height, step;
    cl_int flips, unit, max_level;
    cl_int probe_count, slices;
} terms;

static_assert(sizeof(fr_probe) == 40 && offsetof(fr_probe, floor) == 32, "as in match.cl");
static_assert(sizeof(fr_match) == 24, "as in match.cl");

typedef struct results {
    fr_cl_buffer buffer;
    uint64_t ready_after; /* this many commands */
    fr_match *target;
    size_t size; /* 0 if there is nothing to fetch */
} results;

typedef struct fr_cl_searcher {
    fr_cl_plane range_plane, domain_plane;
    bool one_plane;
    fr_cl_buffer probes, jobs, ranges, pool, energies;
    results results[2];
    int turn;
    job *host_jobs;
    size_t job_capacity;
} fr_cl_searcher;

typedef struct batch {
    fr_cl_queue *queue;
    fr_cl_searcher *searcher;
    const fr_cl_kernel *fold_ranges, *fold_domains, *match, *merge;
    int probes_a_job;
    const fr_search *search;
    int area;
    terms terms;
    const fr_probe *probes;
    int job_count;
} batch;

void fr_cl_searcher_destroy(fr_cl_backend *backend)
{
    const fr_cl_queue *queue = &backend->queue;
    fr_cl_searcher *searcher = backend->searcher;
    if (!searcher)
        return;
    fr_cl_plane_release(queue, &searcher->range_plane);
    fr_cl_plane_release(queue, &searcher->domain_plane);
    fr_cl_buffer *buffers[] = {&searcher->probes,           &searcher->jobs,
                               &searcher->ranges,           &searcher->pool,
                               &searcher->energies,         &searcher->results[0].buffer,
                               &searcher->results[1].buffer};
    for (size_t i = 0; i < FR_COUNT_OF(buffers); i++)
        fr_cl_release(queue, buffers[i]);
    free(searcher->host_jobs);
    free(searcher);
}

fractile_status fr_cl_set_planes(fr_backend *base, const fr_plane *ranges, const fr_plane *domains)
{
    fr_cl_backend *backend = (fr_cl_backend *)base;
    fr_cl_queue *queue = &backend->queue;
    if (!backend->searcher)
        backend->searcher = calloc(1, sizeof *backend->searcher);
    fr_cl_searcher *searcher = backend->searcher;
    if (!searcher)
        return fr_out_of_memory(queue->context);
    searcher->one_plane = ranges->samples == domains->samples;
    fr_cl_plane_release(queue, &searcher->domain_plane);
    fr_cl_plane_create(queue, ranges->width, ranges->height, &searcher->range_plane);
    fr_cl_plane_upload(queue, &searcher->range_plane, ranges);
    if (!searcher->one_plane) {
        fr_cl_plane_create(queue, domains->width, domains->height, &searcher->domain_plane);
        fr_cl_plane_upload(queue, &searcher->domain_plane, domains);
    }
    return fr_cl_finish(queue);
}

static int buffer_bytes(const fr_cl_queue *queue)
{
    return fr_min((int)queue->device->max_allocation, MAX_BUFFER_BYTES);
}

/* ---- Patches ---- */

static fr_box lattice_box(fr_window window)
{
    return fr_box_at(window.column, window.row, window.columns, window.rows);
}

static fr_box job_box(const batch *work, int index)
{
    return lattice_box(work->probes[work->searcher->host_jobs[index].first].window);
}

/* The samples under the domains at those points. */
static fr_box samples_under(const fr_search *search, fr_box points)
{
    return (fr_box){points.left * search->step, points.top * search->step,
                    (points.right - 1) * search->step + (2 << search->log_width),
                    (points.bottom - 1) * search->step + (2 << search->log_height)};
}

/* Halves the box until its domains fit the buffers. Its rows stay long, for the vectors' sake. */
static fr_box patch_shape(const batch *work, fr_box points)
{
    const int bytes_a_point = work->area * (int)sizeof(cl_short);
    int limit = buffer_bytes(work->queue) / bytes_a_point - 2 * FR_CL_POOL_MARGIN / work->area - 1;
    limit = fr_min(limit, 1 << FR_CL_PLACE_BITS);
    if (work->queue->device->serial_vector)
        limit = fr_min(limit, CPU_PATCH_POINTS);
    fr_box shape = fr_box_at(0, 0, points.right - points.left, points.bottom - points.top);
    while (fr_box_area(shape) > (size_t)limit ||
           fr_box_area(samples_under(work->search, shape)) > work->searcher->range_plane.max_view) {
        if (shape.right > 16 * shape.bottom || shape.bottom == 1)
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
    fr_cl_plane *plane = searcher->one_plane ? &searcher->range_plane : &searcher->domain_plane;
    const fr_cl_view view =
        fr_cl_plane_view(work->queue, plane, samples_under(work->search, patch));
    work->terms.patch =
        (fr_window){patch.left, patch.top, patch.right - patch.left, patch.bottom - patch.top};
    FR_CL_LAUNCH(work->queue, work->fold_domains, points, FR_CL_VALUE(work->terms),
                 FR_CL_BUFFER(view), FR_CL_VALUE(view.part), FR_CL_BUFFER(searcher->pool),
                 FR_CL_BUFFER(searcher->energies));
}

static void launch_jobs(const batch *work, cl_int first, int end)
{
    const fr_cl_searcher *searcher = work->searcher;
    const fr_cl_kernel *kernel = work->match;
    FR_CL_LAUNCH(work->queue, kernel, (size_t)(end - first) * work->terms.slices * kernel->group,
                 FR_CL_VALUE(work->terms), FR_CL_BUFFER(searcher->jobs), FR_CL_VALUE(first),
                 FR_CL_BUFFER(searcher->probes), FR_CL_BUFFER(searcher->ranges),
                 FR_CL_BUFFER(searcher->pool), FR_CL_BUFFER(searcher->energies),
                 FR_CL_BUFFER(searcher->results[searcher->turn].buffer));
}

/* Launches are short, so that a display driver's watchdog never fires. */
static void match_patch(const batch *work, fr_box patch, int first, int end)
{
    enum { SCORING = 32 }; /* what scoring a domain costs, in multiply-adds */
    const uint64_t budget = (uint64_t)LAUNCH_WORK * work->queue->device->info.compute_units;
    const uint64_t cost = (uint64_t)work->probes_a_job * (work->area + SCORING);
    uint64_t load = 0;
    for (int i = first; i < end; i++) {
        load += cost * fr_box_area(fr_box_common(job_box(work, i), patch));
        if (load >= budget || i == end - 1) {
            launch_jobs(work, first, i + 1);
            first = i + 1;
            load = 0;
        }
    }
}

static void search_patch(batch *work, fr_box patch)
{
    fr_box wanted = {0};
    int first = 0, end = 0;
    for (int i = 0; i < work->job_count; i++) {
        const fr_box common = fr_box_common(job_box(work, i), patch);
        if (!fr_box_area(common))
            continue;
        wanted = end ? fr_box_around(wanted, common) : common;
        first = end ? first : i;
        end = i + 1;
    }
    if (!end)
        return;
    fold_domains(work, wanted);
    match_patch(work, wanted, first, end);
}

static void search_patches(batch *work)
{
    fr_box all = job_box(work, 0);
    for (int i = 1; i < work->job_count; i++)
        all = fr_box_around(all, job_box(work, i));
    const fr_box shape = patch_shape(work, all);
    for (int row = all.top; row < all.bottom && fr_cl_ok(work->queue); row += shape.bottom) {
        for (int column = all.left; column < all.right; column += shape.right)
            search_patch(work, fr_box_at(column, row, shape.right, shape.bottom));
    }
}

/* ---- Batches ---- */

static fr_box range_box(const fr_search *search, const fr_probe *probe)
{
    const int width = 1 << search->log_width, height = 1 << search->log_height;
    return probe->transposed ? fr_box_at(probe->x, probe->y, height, width)
                             : fr_box_at(probe->x, probe->y, width, height);
}

/* Takes as many of the probes as the buffers hold, and returns the box round their ranges. */
static fr_box take_probes(batch *work, size_t available)
{
    const int bytes_a_probe = fr_max(fr_max(work->area * (int)sizeof(cl_short), sizeof(fr_probe)),
                                     (int)sizeof(fr_match) * work->terms.slices);
    const size_t capacity = (size_t)(buffer_bytes(work->queue) / bytes_a_probe);
    fr_box ranges = range_box(work->search, &work->probes[0]);
    size_t count = 1;
    for (; count < available && count < capacity; count++) {
        const fr_box wider = fr_box_around(ranges, range_box(work->search, &work->probes[count]));
        if (fr_box_area(wider) > work->searcher->range_plane.max_view)
            break;
        ranges = wider;
    }
    work->terms.probe_count = (cl_int)count;
    return ranges;
}

static bool same_domains(const fr_probe *a, const fr_probe *b)
{
    return memcmp(&a->window, &b->window, sizeof a->window) == 0;
}

static bool pack_jobs(batch *work)
{
    fr_cl_searcher *searcher = work->searcher;
    const int count = work->terms.probe_count, most = work->probes_a_job;
    job *jobs = fr_grow(searcher->host_jobs, &searcher->job_capacity, (size_t)count, sizeof *jobs);
    if (jobs)
        searcher->host_jobs = jobs;
    if (!fr_cl_check_memory(work->queue, jobs) || !jobs)
        return false;
    work->job_count = 0;
    for (int first = 0, end = 0; first < count; first = end) {
        while (end < count && end - first < most &&
               same_domains(&work->probes[first], &work->probes[end]))
            end++;
        jobs[work->job_count++] = (job){first, end - first};
    }
    fr_cl_send(work->queue, &searcher->jobs, jobs, work->job_count * sizeof *jobs);
    fr_cl_send(work->queue, &searcher->probes, work->probes, count * sizeof(fr_probe));
    return fr_cl_ok(work->queue);
}

static void fold_ranges(const batch *work, fr_box ranges)
{
    fr_cl_searcher *searcher = work->searcher;
    const size_t count = (size_t)work->terms.probe_count;
    fr_cl_reserve(work->queue, &searcher->ranges, count * work->area * sizeof(cl_short));
    const fr_cl_view view = fr_cl_plane_view(work->queue, &searcher->range_plane, ranges);
    FR_CL_LAUNCH(work->queue, work->fold_ranges, count, FR_CL_VALUE(work->terms),
                 FR_CL_BUFFER(view), FR_CL_VALUE(view.part), FR_CL_BUFFER(searcher->probes),
                 FR_CL_BUFFER(searcher->ranges));
}

/* Passes the turn to the other buffer, fetching the matches that it still holds. */
static void next_turn(fr_cl_queue *queue, fr_cl_searcher *searcher)
{
    searcher->turn ^= 1;
    results *older = &searcher->results[searcher->turn];
    if (!older->size)
        return;
    fr_cl_settle(queue, older->ready_after);
    fr_cl_receive(queue, &older->buffer, older->target, older->size);
    older->size = 0;
}

static void run_batch(batch *work, size_t first)
{
    const fr_search *search = work->search;
    work->probes = search->probes + first;
    const fr_box ranges = take_probes(work, search->probe_count - first);
    if (!pack_jobs(work))
        return;
    results *out = &work->searcher->results[work->searcher->turn];
    out->target = search->matches + first;
    out->size = work->terms.probe_count * sizeof(fr_match);
    fr_cl_clear(work->queue, &out->buffer, out->size * work->terms.slices);
    fold_ranges(work, ranges);
    search_patches(work);
    FR_CL_LAUNCH(work->queue, work->merge, (size_t)work->terms.probe_count,
                 FR_CL_VALUE(work->terms), FR_CL_BUFFER(out->buffer));
    out->ready_after = work->queue->issued;
    next_turn(work->queue, work->searcher);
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

static void run_search(fr_cl_backend *backend, const fr_search *search)
{
    const int area = 1 << (search->log_width + search->log_height);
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
        .terms = {.log_width = search->log_width,
                  .log_height = search->log_height,
                  .step = search->step,
                  .flips = search->flips,
                  .unit = search->unit,
                  .max_level = search->max_level},
    };
    if (!fr_cl_ok(work.queue))
        return;
    work.probes_a_job = fr_cl_probes_a_group(backend->geometries[match]);
    work.terms.slices = count_slices(&work);
    for (size_t first = 0; first < search->probe_count && fr_cl_ok(work.queue);
         first += (size_t)work.terms.probe_count)
        run_batch(&work, first);
}

fractile_status fr_cl_search(fr_backend *base, const fr_search *searches, size_t count)
{
    fr_cl_backend *backend = (fr_cl_backend *)base;
    for (size_t i = 0; i < count; i++) {
        if (searches[i].probe_count)
            run_search(backend, &searches[i]);
    }
    next_turn(&backend->queue, backend->searcher);
    return fr_cl_finish(&backend->queue);
}
