/* The OpenCL back end's state, and its two halves. */
#ifndef FR_COMPUTE_OPENCL_OPENCL_H
#define FR_COMPUTE_OPENCL_OPENCL_H

#include "compute/opencl/program.h"
#include "compute/opencl/sheets.h"

typedef struct fr_cl_searcher fr_cl_searcher;

typedef struct fr_cl_backend {
    fr_backend base;
    fr_cl_queue queue;
    fr_cl_program programs[FR_CL_PROGRAMS];
    fr_cl_searcher *searcher;
} fr_cl_backend;

static inline const fr_cl_program *fr_cl_program_of(fr_cl_backend *backend, fr_cl_program_id id)
{
    fr_cl_program_build(&backend->queue, id, &backend->programs[id]);
    return &backend->programs[id];
}

/* These are the members of fr_backend. */
fractile_status fr_cl_set_planes(fr_backend *base, const fr_plane *ranges, const fr_plane *domains);
fractile_status fr_cl_search(fr_backend *base, const fr_search *searches, size_t count);
fractile_status fr_cl_orbit_open(fr_backend *base, const fr_operator *map,
                                 const fr_picture *picture, void **state);
fractile_status fr_cl_orbit_advance(fr_backend *base, void *state, int count);
void fr_cl_orbit_close(fr_backend *base, void *state);

void fr_cl_searcher_destroy(fr_cl_searcher *searcher);

#endif
