#include "compute/opencl/workspace.h"

#include <stdlib.h>

void fr_cl_take_status(fr_cl_workspace *space)
{
    if (!fr_cl_ok(space->queue))
        space->base.status = fr_cl_finish(space->queue);
}

static void reserve(fr_workspace *base, fr_array array, size_t size)
{
    fr_cl_workspace *space = (fr_cl_workspace *)base;
    fr_cl_reserve(space->queue, &space->set.buffers[array], size);
    fr_cl_take_status(space);
}

static void send(fr_workspace *base, fr_array array, size_t size)
{
    fr_cl_workspace *space = (fr_cl_workspace *)base;
    fr_cl_write(space->queue, &space->set.buffers[array], base->host[array].memory, size);
    fr_cl_take_status(space);
}

static void fetch(fr_workspace *base, fr_array array, size_t size)
{
    fr_cl_workspace *space = (fr_cl_workspace *)base;
    fr_cl_read(space->queue, &space->set.buffers[array], base->host[array].memory, size);
    fr_cl_take_status(space);
}

static void copy(fr_workspace *base, fr_array source, fr_array target)
{
    fr_cl_workspace *space = (fr_cl_workspace *)base;
    fr_cl_copy(space->queue, &space->set.buffers[source], &space->set.buffers[target],
               base->layout.picture_bytes);
    fr_cl_take_status(space);
}

void *fr_cl_begin_upload(fr_cl_workspace *space, int buffer, size_t size)
{
    fr_cl_staging *staging = &space->staging[buffer];
    fr_cl_settle(space->queue, staging->free_after);
    if (staging->capacity < size) {
        free(staging->memory);
        staging->memory = calloc(1, size);
        staging->capacity = staging->memory ? size : 0;
    }
    return fr_cl_check_memory(space->queue, staging->memory) ? staging->memory : NULL;
}

void fr_cl_end_upload(fr_cl_workspace *space, int buffer, size_t size)
{
    fr_cl_reserve(space->queue, &space->set.buffers[buffer], size);
    fr_cl_write(space->queue, &space->set.buffers[buffer], space->staging[buffer].memory, size);
    space->staging[buffer].free_after = space->queue->issued;
}

void fr_cl_wait(fr_workspace *base)
{
    fr_cl_workspace *space = (fr_cl_workspace *)base;
    const int count = base->status == FRACTILE_OK ? space->distance_count : 0;
    space->distance_count = 0;
    fr_cl_read(space->queue, &space->set.buffers[FR_CL_DISTANCES], space->distances,
               (size_t)count * sizeof *space->distances);
    const fractile_status status = fr_cl_finish(space->queue);
    if (base->status == FRACTILE_OK)
        base->status = status;
    for (int i = 0; i < count && status == FRACTILE_OK; i++) {
        const uint64_t low = space->distances[i][0], high = space->distances[i][1];
        *space->distance_targets[i] = high << 32 | low;
    }
}

/* The buffers of an earlier picture, if they are enough for this one. False if there is no room. */
static bool take_set(fr_cl_backend *backend, fr_memory_need need, fr_cl_buffer_set *set)
{
    if (need.largest_array > backend->queue.device->max_allocation)
        return false;
    if ((size_t)backend->open_workspaces < FR_COUNT_OF(backend->spare)) {
        *set = backend->spare[backend->open_workspaces];
        backend->spare[backend->open_workspaces] = (fr_cl_buffer_set){0};
    }
    if (set->claimed < need.total) {
        fr_cl_release_set(backend, set);
        if (!fr_cl_claim(backend->shared, need.total))
            return false;
        set->claimed = need.total;
    }
    backend->open_workspaces++;
    return true;
}

static void close_workspace(fr_workspace *base)
{
    fr_cl_workspace *space = (fr_cl_workspace *)base;
    fr_cl_backend *backend = space->backend;
    if ((size_t)--backend->open_workspaces < FR_COUNT_OF(backend->spare))
        backend->spare[backend->open_workspaces] = space->set;
    else
        fr_cl_release_set(backend, &space->set);
    for (int i = 0; i < FR_CL_BUFFERS; i++)
        free(space->staging[i].memory);
    free(space);
}

static fr_cl_picture_terms terms_of(const fr_layout *layout)
{
    fr_cl_picture_terms terms = {.plane_count = layout->plane_count,
                                 .subsampled = layout->subsampled};
    for (int p = 0; p < FR_MAX_PLANES; p++) {
        terms.planes[p].layout = layout->planes[p];
        terms.planes[p + 1].first_band =
            terms.planes[p].first_band + fr_divide_up(layout->planes[p].height, FR_CL_ROWS_A_GROUP);
    }
    return terms;
}

/* A GPU takes a whole batch in one launch. A CPU takes only as many groups as suit its cache. */
static int scratch_limit(const fr_cl_device *device)
{
    enum { GROUPS_A_CORE = 48 };
    return device->serial_vector ? GROUPS_A_CORE * (int)device->info.compute_units : INT32_MAX;
}

fractile_status fr_cl_open_workspace(fr_backend *base, const fr_layout *layout, fr_memory_need need,
                                     fr_workspace **space)
{
    static const fr_workspace_calls calls = {
        .reserve = reserve,
        .send = send,
        .fetch = fetch,
        .wait = fr_cl_wait,
        .run = fr_cl_run,
        .set_operator = fr_cl_set_operator,
        .start_orbit = fr_cl_start_orbit,
        .apply = fr_cl_apply,
        .copy = copy,
        .measure = fr_cl_measure,
        .close_seams = fr_cl_close_seams,
        .filter = fr_cl_filter,
        .convert = fr_cl_convert,
        .close = close_workspace,
    };
    fr_cl_backend *backend = (fr_cl_backend *)base;
    *space = NULL;
    fr_cl_workspace *made = malloc(sizeof *made);
    if (!made)
        return fr_out_of_memory(backend->queue.context);
    *made = (fr_cl_workspace){
        .base = {.calls = &calls,
                 .context = backend->queue.context,
                 .layout = *layout,
                 .is_device = true,
                 .scratch_count = scratch_limit(backend->queue.device)},
        .backend = backend,
        .queue = &backend->queue,
        .terms = terms_of(layout),
    };
    if (take_set(backend, need, &made->set))
        *space = &made->base;
    else
        free(made);
    return FRACTILE_OK;
}
