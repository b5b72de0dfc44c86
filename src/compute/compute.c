/* Chooses the back end, and moves to the CPU when a device that nobody asked for fails. */
#include "compute/compute.h"

#include <stdlib.h>
#include <string.h>

#include "compute/device.h"

struct fr_compute {
    fr_device *device;
    fr_backend *cpu, *opencl;
    fr_backend *active;
    const fr_backend *last_used; /* the CPU, if the active one had no room */
    fr_compute_totals totals;
    /* Of the encode in hand. */
    bool is_encoding;
    double work, started;
    fr_compute_totals before;
};

fr_compute *fr_compute_create(const fractile_context *context, const fractile_context *partner)
{
    fr_compute *compute = calloc(1, sizeof *compute);
    if (compute)
        compute->device = fr_device_join(partner ? partner->compute->device : NULL, context);
    if (compute && compute->device)
        return compute;
    free(compute);
    return NULL;
}

void fr_compute_destroy(fractile_context *context)
{
    fr_compute *compute = context->compute;
    if (!compute)
        return;
    if (compute->cpu)
        compute->cpu->destroy(compute->cpu);
    if (compute->opencl)
        compute->opencl->destroy(compute->opencl);
    fr_device_leave(compute->device, context);
    free(compute);
}

static fractile_status activate(fractile_context *context, bool on_device)
{
    fr_compute *compute = context->compute;
    if (!compute->cpu)
        FR_TRY(fr_cpu_backend_create(context, &compute->cpu));
    if (on_device && fr_device_is_inherited(compute->device))
        return FR_FAIL(context, FRACTILE_ERROR_DEVICE, "an OpenCL device does not survive fork()");
    if (on_device && !compute->opencl)
        FR_TRY(fr_device_backend_create(context, compute->device, &compute->opencl));
    compute->last_used = compute->active = on_device ? compute->opencl : compute->cpu;
    return FRACTILE_OK;
}

static bool is_automatic(const fractile_context *context)
{
    return context->settings.device == FRACTILE_DEVICE_AUTO;
}

fractile_status fr_compute_prepare(fractile_context *context)
{
    if (context->compute->is_encoding)
        return FRACTILE_OK;
    return activate(context,
                    !is_automatic(context) && context->settings.device != FRACTILE_DEVICE_CPU);
}

static void give_up_device(fractile_context *context)
{
    if (fr_device_give_up(context->compute->device))
        fr_warn(context, "%.*s; carrying on with the CPU", (int)strcspn(context->detail, "\n"),
                context->detail);
}

fractile_status fr_begin_encode(fractile_context *context, double work)
{
    fr_compute *compute = context->compute;
    compute->work = work;
    compute->started = fr_seconds();
    compute->before = compute->totals;
    FR_TRY(fr_compute_prepare(context));
    if (is_automatic(context) && work > 0 && fr_device_would_pay(context, compute->device, work) &&
        activate(context, true) != FRACTILE_OK)
        give_up_device(context);
    compute->is_encoding = true;
    return FRACTILE_OK;
}

static fr_encode_timing timing_of_encode(const fr_compute *compute)
{
    const fr_compute_totals *now = &compute->totals, *before = &compute->before;
    fr_encode_timing timing = {.work = compute->work,
                               .startup_seconds = now->startup - before->startup};
    if (compute->last_used == compute->opencl) {
        timing.driver_seconds = now->seconds - before->seconds;
        for (int stage = 0; stage < FRACTILE_STAGE_COUNT; stage++)
            timing.device_seconds += now->stages[stage] - before->stages[stage];
    }
    timing.host_seconds =
        fr_seconds() - compute->started - timing.driver_seconds - timing.startup_seconds;
    return timing;
}

bool fr_end_encode(fractile_context *context, fractile_status status)
{
    fr_compute *compute = context->compute;
    compute->is_encoding = false;
    if (!is_automatic(context) || compute->work == 0)
        return false;
    if (status == FRACTILE_OK)
        fr_device_note_timing(context, compute->device, timing_of_encode(compute));
    if (status != FRACTILE_ERROR_DEVICE || compute->active != compute->opencl)
        return false;
    give_up_device(context);
    return true;
}

const char *fr_compute_name(const fractile_context *context)
{
    return context->compute->last_used ? context->compute->last_used->name : "cpu";
}

fractile_status fr_workspace_open(fractile_context *context, const fr_layout *layout,
                                  fr_memory_need need, fr_workspace **space)
{
    fr_compute *compute = context->compute;
    FR_TRY(fr_compute_prepare(context));
    FR_TRY(compute->active->open_workspace(compute->active, layout, need, space));
    if (*space)
        return FRACTILE_OK;
    if (!is_automatic(context) && compute->last_used != compute->cpu)
        fr_warn(context, "%s has no room for this picture; carrying on with the CPU",
                compute->active->name);
    compute->last_used = compute->cpu;
    return compute->cpu->open_workspace(compute->cpu, layout, need, space);
}

fractile_status fr_set_search_plane(fractile_context *context, const fr_plane *plane)
{
    fr_backend *backend = context->compute->active;
    return backend->set_plane(backend, plane);
}

fractile_status fr_run_search(fractile_context *context, const fr_search *search)
{
    fr_compute *compute = context->compute;
    const double started = fr_begin_task(context, FRACTILE_STAGE_FAR);
    const fractile_status status = compute->active->search(compute->active, search);
    fr_end_task(context, started, compute->active == compute->cpu);
    compute->totals.comparisons +=
        search->probe_count * fr_domain_count(search) * (search->flips ? 4 : 1);
    return status;
}

fr_compute_totals *fr_totals_of(const fractile_context *context)
{
    return &context->compute->totals;
}

/* Building kernels is no part of the task that first needs them, so the clock leaves it out. */
static double task_clock(const fractile_context *context)
{
    return fr_seconds() - context->compute->totals.startup;
}

double fr_begin_task(const fractile_context *context, fractile_stage task)
{
    context->compute->totals.task = task;
    return task_clock(context);
}

void fr_end_task(const fractile_context *context, double started, bool on_cpu)
{
    fr_compute_totals *totals = &context->compute->totals;
    const double seconds = task_clock(context) - started;
    totals->seconds += seconds;
    if (on_cpu)
        totals->stages[totals->task] += seconds;
}
