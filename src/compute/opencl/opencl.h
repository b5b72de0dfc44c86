/* One context's OpenCL back end: its queue, its kernels, and buffers that serve every picture. */
#ifndef FR_COMPUTE_OPENCL_OPENCL_H
#define FR_COMPUTE_OPENCL_OPENCL_H

#include "compute/opencl/sharing.h"

/* A workspace has these buffers after those of fr_array. */
enum {
    FR_CL_NEXT = FR_ARRAY_COUNT, /* a picture is written here, and then the two change places */
    FR_CL_PICTURE_TERMS,
    FR_CL_OPERATOR,
    FR_CL_RESIDUAL,
    FR_CL_FINISH_TERMS,
    FR_CL_DISTANCES,
    FR_CL_PIXELS,
    FR_CL_BUFFERS
};

typedef struct fr_cl_buffer_set {
    fr_cl_buffer buffers[FR_CL_BUFFERS];
    uint64_t claimed; /* for them, of the device's memory */
} fr_cl_buffer_set;

typedef struct fr_cl_backend {
    fr_backend base;
    fr_device *shared;
    fr_cl_queue queue;
    fr_cl_kernel kernels[FR_CL_KERNELS];
    fr_cl_geometry geometries[FR_CL_KERNELS];
    /* Left by closed workspaces. An encode may decode its trials in a second one. */
    fr_cl_buffer_set spare[2];
    int open_workspaces;
    struct fr_cl_searcher *searcher;
} fr_cl_backend;

/* Its program is built at the first use, so that a decode does not pay for the search. */
const fr_cl_kernel *fr_cl_kernel_of(fr_cl_backend *backend, fr_cl_kernel_id id);

void fr_cl_release_set(const fr_cl_backend *backend, fr_cl_buffer_set *set);

/* These are the members of fr_backend. */
fractile_status fr_cl_set_plane(fr_backend *base, const fr_plane *plane);
fractile_status fr_cl_search(fr_backend *base, const fr_search *search);
fractile_status fr_cl_open_workspace(fr_backend *base, const fr_layout *layout, fr_memory_need need,
                                     fr_workspace **space);

void fr_cl_searcher_destroy(fr_cl_backend *backend);

#endif
