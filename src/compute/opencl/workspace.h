/* A workspace on a device. workspace.c has its arrays, stages.c runs the encoder's stages, and
 * pictures.c iterates and finishes. */
#ifndef FR_COMPUTE_OPENCL_WORKSPACE_H
#define FR_COMPUTE_OPENCL_WORKSPACE_H

#include "compute/opencl/opencl.h"
#include "compute/opencl/picture_terms.h"

enum { FR_CL_DISTANCES_AT_ONCE = 32 };

/* Host memory from which a buffer other than an fr_array's is uploaded. */
typedef struct fr_cl_staging {
    void *memory;
    size_t capacity;
    uint64_t free_after; /* this many commands have run */
} fr_cl_staging;

typedef struct fr_cl_workspace {
    fr_workspace base;
    fr_cl_backend *backend;
    fr_cl_queue *queue;
    fr_cl_buffer_set set;
    fr_cl_staging staging[FR_CL_BUFFERS];
    fr_cl_picture_terms terms;
    bool is_flat[FR_RIVAL + 1];
    /* Measured since the last wait. */
    int distance_count;
    uint64_t *distance_targets[FR_CL_DISTANCES_AT_ONCE];
    cl_uint distances[FR_CL_DISTANCES_AT_ONCE][2]; /* the low word first */
} fr_cl_workspace;

/* The queue serves other workspaces too, so its failure moves to this one. */
void fr_cl_take_status(fr_cl_workspace *space);

/* Fill the memory that the first returns, and the second sends it. The first waits until the
 * buffer's previous upload has run, and returns NULL after a failure. */
void *fr_cl_begin_upload(fr_cl_workspace *space, int buffer, size_t size);
void fr_cl_end_upload(fr_cl_workspace *space, int buffer, size_t size);

/* These are the members of fr_workspace_calls. */
void fr_cl_wait(fr_workspace *base);
void fr_cl_run(fr_workspace *base, fr_stage stage, const fr_launch *launch, int count);
void fr_cl_set_operator(fr_workspace *base, const fr_operator *map);
void fr_cl_start_orbit(fr_workspace *base, fr_array picture, bool from_flat);
void fr_cl_apply(fr_workspace *base, fr_array picture);
void fr_cl_measure(fr_workspace *base, fr_array first, fr_array second, uint64_t *distance);
void fr_cl_close_seams(fr_workspace *base, fr_array picture, const fr_code *code);
void fr_cl_filter(fr_workspace *base, fr_array picture, const fr_code *code);
void fr_cl_convert(fr_workspace *base, fr_array picture, fr_value_range range,
                   const fractile_image *image);

#endif
