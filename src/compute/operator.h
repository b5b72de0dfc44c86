/* The operator T of format/leaf.h, as a back end takes it. */
#ifndef FR_COMPUTE_OPERATOR_H
#define FR_COMPUTE_OPERATOR_H

#include "core/plane.h"
#include "format/leaf.h"

/* The leaves cover the plane, each sample once. */
typedef struct fr_plane_operator {
    const fr_leaf *leaves;
    size_t leaf_count;
    fr_plane residual; /* within +-FR_SAMPLE_MAX; no samples if no leaf has one */
    int singles_step;
} fr_plane_operator;

/* The planes' sizes are those of the picture that T is applied to. They are even, except that
 * subsampled chroma is exactly half of luma and so may be odd. */
typedef struct fr_operator {
    fr_plane_operator planes[FR_MAX_PLANES];
} fr_operator;

#endif
