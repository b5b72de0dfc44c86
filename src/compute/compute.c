/* Chooses the back end, and moves to the CPU when a device that nobody asked for fails. */
#include "compute/compute.h"

#include <stdlib.h>
#include <string.h>

#include "compute/backend.h"

/* Listing the platforms and building the kernels takes a second or two. */
static const double seconds_that_repay_a_gpu = 2.0;

struct fr_compute {
    fr_backend *cpu, *device;
    fr_backend *active;
    bool device_tried;
    double cpu_seconds; /* over all jobs: many small pictures repay a GPU too */
    const fr_plane *ranges, *domains;
    const fr_backend *has_planes; /* a fall-back may come between two searches */
    fr_search_totals totals;
};

struct fr_orbit {
    fractile_context *context;
    fr_operator map;
    const fr_picture *picture;
    fr_backend *backend;
    void *state;
};

fr_compute *fr_compute_create(void)
{
    return calloc(1, sizeof(fr_compute));
}

void fr_compute_destroy(fr_compute *compute)
{
    if (!compute)
        return;
    if (compute->cpu)
        compute->cpu->destroy(compute->cpu);
    if (compute->device)
        compute->device->destroy(compute->device);
    free(compute);
}

/* Whether the work that `backend` ended with `status` should be done again on the CPU. */
static bool falls_back(fractile_context *context, const fr_backend *backend, fractile_status status)
{
    fr_compute *compute = context->compute;
    if (status != FRACTILE_ERROR_DEVICE || context->settings.device != FRACTILE_DEVICE_AUTO)
        return false;
    if (backend == compute->active || !backend)
        fr_warn(context, "%.*s; carrying on with the CPU", (int)strcspn(context->detail, "\n"),
                context->detail);
    compute->active = compute->cpu;
    return true;
}

fractile_status fr_compute_prepare(fractile_context *context, double cpu_seconds)
{
    fr_compute *compute = context->compute;
    if (!compute->cpu) {
        FR_TRY(fr_cpu_backend_create(context, &compute->cpu));
        compute->active = compute->cpu;
    }
    const fractile_device wanted = context->settings.device;
    if (wanted == FRACTILE_DEVICE_CPU || compute->device)
        return FRACTILE_OK;
    if (wanted == FRACTILE_DEVICE_AUTO) {
        compute->cpu_seconds += cpu_seconds / context->settings.threads;
        if (compute->device_tried || compute->cpu_seconds < seconds_that_repay_a_gpu)
            return FRACTILE_OK;
        compute->device_tried = true;
    }
    const fractile_status status = fr_opencl_backend_create(context, &compute->device);
    if (compute->device)
        compute->active = compute->device;
    return falls_back(context, NULL, status) ? FRACTILE_OK : status;
}

const char *fr_compute_name(const fractile_context *context)
{
    return context->compute->active ? context->compute->active->name : "cpu";
}

static fractile_status give_planes(fr_compute *compute)
{
    fr_backend *backend = compute->active;
    if (compute->has_planes != backend)
        FR_TRY(backend->set_planes(backend, compute->ranges, compute->domains));
    compute->has_planes = backend;
    return FRACTILE_OK;
}

fractile_status fr_set_search_planes(fractile_context *context, const fr_plane *ranges,
                                     const fr_plane *domains)
{
    fr_compute *compute = context->compute;
    compute->ranges = ranges;
    compute->domains = domains;
    compute->has_planes = NULL;
    fr_backend *backend = compute->active;
    const fractile_status status = give_planes(compute);
    return falls_back(context, backend, status) ? give_planes(compute) : status;
}

static uint64_t count_comparisons(const fr_search *search)
{
    uint64_t domains = 0;
    for (size_t i = 0; i < search->probe_count; i++) {
        const fr_window *window = &search->probes[i].window;
        domains += (uint64_t)window->columns * (uint64_t)window->rows;
    }
    return search->flips ? 4 * domains : domains;
}

fractile_status fr_run_searches(fractile_context *context, const fr_search *searches, size_t count)
{
    fr_compute *compute = context->compute;
    fr_backend *backend = compute->active;
    const double start = fr_seconds();
    fractile_status status = give_planes(compute);
    if (status == FRACTILE_OK)
        status = backend->search(backend, searches, count);
    if (falls_back(context, backend, status)) {
        FR_TRY(give_planes(compute));
        status = compute->cpu->search(compute->cpu, searches, count);
    }
    compute->totals.seconds += fr_seconds() - start;
    for (size_t i = 0; i < count; i++)
        compute->totals.comparisons += count_comparisons(&searches[i]);
    return status;
}

fr_search_totals fr_compute_totals(const fractile_context *context)
{
    return context->compute->totals;
}

fr_device_times fr_compute_device_times(const fractile_context *context)
{
    const fr_backend *device = context->compute->device;
    return device ? device->times : (fr_device_times){0};
}

static fractile_status attach(fr_orbit *orbit)
{
    fr_backend *backend = orbit->backend = orbit->context->compute->active;
    orbit->state = NULL;
    return backend->orbit_open(backend, &orbit->map, orbit->picture, &orbit->state);
}

static void detach(fr_orbit *orbit)
{
    if (orbit->state)
        orbit->backend->orbit_close(orbit->backend, orbit->state);
    orbit->state = NULL;
}

fractile_status fr_orbit_open(fractile_context *context, const fr_operator *map,
                              const fr_picture *picture, fr_orbit **orbit)
{
    *orbit = NULL;
    fr_orbit *opened = malloc(sizeof *opened);
    if (!opened)
        return fr_out_of_memory(context);
    *opened = (fr_orbit){.context = context, .map = *map, .picture = picture};
    fractile_status status = attach(opened);
    if (falls_back(context, opened->backend, status))
        status = attach(opened);
    if (status == FRACTILE_OK)
        *orbit = opened;
    else
        free(opened);
    return status;
}

fractile_status fr_orbit_advance(fr_orbit *orbit, int count)
{
    if (count == 0)
        return FRACTILE_OK;
    if (!orbit->state)
        FR_TRY(attach(orbit));
    const fractile_status status =
        orbit->backend->orbit_advance(orbit->backend, orbit->state, count);
    orbit->map.starts_flat &= status != FRACTILE_OK; /* for a back end that takes over later */
    if (!falls_back(orbit->context, orbit->backend, status))
        return status;
    detach(orbit);
    FR_TRY(attach(orbit));
    return orbit->backend->orbit_advance(orbit->backend, orbit->state, count);
}

void fr_orbit_close(fr_orbit *orbit)
{
    if (!orbit)
        return;
    detach(orbit);
    free(orbit);
}
