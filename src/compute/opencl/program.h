/* Building a program, or taking it from the cache. */
#ifndef FR_COMPUTE_OPENCL_PROGRAM_H
#define FR_COMPUTE_OPENCL_PROGRAM_H

#include "compute/opencl/queue.h"
#include "compute/opencl/recipes.h"

typedef struct fr_cl_program {
    cl_program handle; /* NULL until it is built */
    fr_cl_geometry geometry;
    bool was_compiled; /* from its source */
} fr_cl_program;

/* A failure sticks to the queue. */
fr_cl_program fr_cl_build(fr_cl_queue *queue, fr_cl_program_id id);

#endif
