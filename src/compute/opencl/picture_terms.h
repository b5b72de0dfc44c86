/* What the host tells the kernels that work on whole pictures. Also compiled as OpenCL C. */
#ifndef FR_COMPUTE_OPENCL_PICTURE_TERMS_H
#define FR_COMPUTE_OPENCL_PICTURE_TERMS_H

#include "compute/layout.h"
#include "format/finishing.h"

enum {
    FR_CL_TEAM = 8,           /* items that share a small leaf, or a near window */
    FR_CL_LARGE_LOG_AREA = 8, /* a leaf of this size has a group to itself */
    FR_CL_ROWS_A_GROUP = 4
};

typedef struct fr_cl_plane_terms {
    fr_plane_layout layout;
    int32_t first_band; /* of FR_CL_ROWS_A_GROUP rows, over all planes */
    /* Its leaves are sorted, the largest first. */
    int32_t first_leaf, large_leaves, leaf_count;
    int32_t first_group; /* of those that paint */
    int32_t singles_step;
} fr_cl_plane_terms;

/* A plane that the picture lacks starts after the last band and the last group. */
typedef struct fr_cl_picture_terms {
    fr_cl_plane_terms planes[FR_MAX_PLANES + 1];
    int32_t plane_count, subsampled;
} fr_cl_picture_terms;

typedef struct fr_cl_plane_finish {
    fr_seams seams;
    fr_filter filter;
    int16_t clip;
} fr_cl_plane_finish;

typedef struct fr_cl_image_terms {
    int32_t width, height, channels, depth;
    int32_t low, span; /* of the values */
} fr_cl_image_terms;

#endif
