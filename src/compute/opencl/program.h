/* The kernels, compiled for the device's shape. Each program is built at its first use, so that a
 * decode does not pay for the search. */
#ifndef FR_COMPUTE_OPENCL_PROGRAM_H
#define FR_COMPUTE_OPENCL_PROGRAM_H

#include "compute/opencl/queue.h"

/* The kernels see these too, without the CL. */
enum {
    FR_CL_TILE_DEPTH = 64,  /* values of a block in local memory at once; the largest small block */
    FR_CL_POOL_MARGIN = 16, /* the widest vector */
    FR_CL_PLACE_BITS = 20,  /* bounds the points of a patch */
    FR_CL_TEAM = 8          /* items that share a piece of a leaf */
};

typedef enum fr_cl_program_id {
    FR_CL_ITERATE,
    FR_CL_FOLD,
    FR_CL_NEAR,
    FR_CL_FAR_SMALL,
    FR_CL_FAR_LARGE,
    FR_CL_PROGRAMS
} fr_cl_program_id;

/* Every program has two kernels. */
enum { FR_CL_SUM_DOMAINS, FR_CL_MAP_RANGES };
enum { FR_CL_FOLD_RANGES, FR_CL_FOLD_DOMAINS };
enum { FR_CL_SEARCH, FR_CL_FINISH, FR_CL_KERNELS };

/* As kernels/common.cl describes it. */
typedef struct fr_cl_geometry {
    int vector, lanes, rows, block, passes;
} fr_cl_geometry;

static inline int fr_cl_probes_a_group(fr_cl_geometry geometry)
{
    return geometry.passes * geometry.rows * geometry.block;
}

typedef struct fr_cl_program {
    cl_program handle;
    fr_cl_geometry geometry;
    fr_cl_kernel kernels[FR_CL_KERNELS];
} fr_cl_program;

/* Does nothing if the program is built already. It starts zeroed. */
void fr_cl_program_build(fr_cl_queue *queue, fr_cl_program_id id, fr_cl_program *program);
void fr_cl_program_release(fr_cl_program *program);

#endif
