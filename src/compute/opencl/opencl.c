#include "compute/opencl/opencl.h"

#include <stdio.h>
#include <stdlib.h>

const fr_cl_kernel *fr_cl_kernel_of(fr_cl_backend *backend, fr_cl_kernel_id id)
{
    fr_cl_queue *queue = &backend->queue;
    fr_cl_kernel *kernel = &backend->kernels[id];
    if (kernel->handle || !fr_cl_ok(queue))
        return kernel;
    const double start = fr_seconds();
    const fr_cl_kernel_recipe recipe = fr_cl_recipe_of(id);
    const fr_cl_program program = fr_cl_shared_program(backend->shared, queue, recipe.program);
    if (program.handle) {
        cl_int error;
        cl_kernel handle = queue->cl->clCreateKernel(program.handle, recipe.name, &error);
        if (fr_cl_check(queue, error, recipe.name))
            *kernel =
                (fr_cl_kernel){handle, recipe.name, (size_t)fr_cl_group_size(program.geometry)};
        backend->geometries[id] = program.geometry;
    }
    fr_totals_of(queue->context)->startup += fr_seconds() - start;
    return kernel;
}

void fr_cl_release_set(const fr_cl_backend *backend, fr_cl_buffer_set *set)
{
    for (int i = 0; i < FR_CL_BUFFERS; i++)
        fr_cl_release(&backend->queue, &set->buffers[i]);
    fr_cl_give_back(backend->shared, set->claimed);
    set->claimed = 0;
}

static void release_all(fr_cl_backend *backend)
{
    fr_cl_searcher_destroy(backend);
    for (size_t i = 0; i < FR_COUNT_OF(backend->spare); i++)
        fr_cl_release_set(backend, &backend->spare[i]);
    for (int id = 0; id < FR_CL_KERNELS; id++)
        if (backend->kernels[id].handle)
            backend->queue.cl->clReleaseKernel(backend->kernels[id].handle);
    fr_cl_queue_close(&backend->queue);
}

static void destroy(fr_backend *base)
{
    fr_cl_backend *backend = (fr_cl_backend *)base;
    if (!fr_device_is_inherited(backend->shared))
        release_all(backend);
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

static fractile_status open_backend(fractile_context *context, fr_cl_backend *backend)
{
    const double start = fr_seconds();
    FR_TRY(fr_cl_open_queue(context, backend->shared, &backend->queue));
    fr_totals_of(context)->startup += fr_seconds() - start;
    const fr_cl_device *device = backend->queue.device;
    (void)snprintf(backend->base.name, sizeof backend->base.name, "opencl (%s, %s)",
                   device->info.name, type_in_words(device));
    /* Every job iterates, and a compiler that does not work should show now. */
    fr_cl_kernel_of(backend, FR_CL_MAP_RANGES);
    return fr_cl_finish(&backend->queue);
}

fractile_status fr_device_backend_create(fractile_context *context, fr_device *device,
                                         fr_backend **backend)
{
    *backend = NULL;
    fr_cl_backend *made = calloc(1, sizeof *made);
    if (!made)
        return fr_out_of_memory(context);
    made->base = (fr_backend){.set_plane = fr_cl_set_plane,
                              .search = fr_cl_search,
                              .open_workspace = fr_cl_open_workspace,
                              .destroy = destroy};
    made->shared = device;
    const fractile_status status = open_backend(context, made);
    if (status == FRACTILE_OK)
        *backend = &made->base;
    else
        destroy(&made->base);
    return status;
}
