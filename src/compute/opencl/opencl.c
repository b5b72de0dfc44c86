#include "compute/opencl/opencl.h"

#include <stdio.h>
#include <stdlib.h>

static void destroy(fr_backend *base)
{
    fr_cl_backend *backend = (fr_cl_backend *)base;
    fr_cl_searcher_destroy(backend->searcher);
    for (int id = 0; id < FR_CL_PROGRAMS; id++)
        fr_cl_program_release(&backend->programs[id]);
    fr_cl_queue_close(&backend->queue);
    free(backend);
}

static const char *type_in_words(const fr_cl_device *device)
{
    switch (device->type) {
    case CL_DEVICE_TYPE_CPU:
        return "a cpu";
    case CL_DEVICE_TYPE_GPU:
        return "a gpu";
    case CL_DEVICE_TYPE_ACCELERATOR:
        return "an accelerator";
    default:
        return "of unknown type";
    }
}

fractile_status fr_opencl_backend_create(fractile_context *context, fr_backend **backend)
{
    *backend = NULL;
    const double start = fr_seconds();
    fr_cl_device device;
    FR_TRY(fr_cl_choose_device(context, &device));
    if (!device.id)
        return FRACTILE_OK;
    fr_cl_backend *made = malloc(sizeof *made);
    if (!made)
        return fr_out_of_memory(context);
    *made = (fr_cl_backend){
        .base = {.set_planes = fr_cl_set_planes,
                 .search = fr_cl_search,
                 .orbit_open = fr_cl_orbit_open,
                 .orbit_advance = fr_cl_orbit_advance,
                 .orbit_close = fr_cl_orbit_close,
                 .destroy = destroy},
        .queue = {.context = context, .times = &made->base.times, .device = device},
    };
    (void)snprintf(made->base.name, sizeof made->base.name, "opencl (%s, %s)", device.info.name,
                   type_in_words(&device));
    fr_cl_queue_open(&made->queue);
    made->base.times.startup = fr_seconds() - start;

    /* Every job iterates, and a compiler that does not work should show now. */
    fr_cl_program_of(made, FR_CL_ITERATE);
    const fractile_status status = fr_cl_finish(&made->queue);
    if (status == FRACTILE_OK)
        *backend = &made->base;
    else
        destroy(&made->base);
    return status;
}
