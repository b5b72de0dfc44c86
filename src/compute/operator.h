/* The operator T, as every back end must apply it.
 *
 * Each leaf rebuilds its range block from a domain block of the previous iterate:
 *
 *     d     = (sum of 2x2 samples + 2) >> 2
 *     m     = (sum of d + n / 2) >> log2 n
 *     range = clamp(mean + ((scale * (d - m) + 32) >> 6) + residual, 0, FR_SAMPLE_MAX)
 *
 * Range sample (x, y) reads d at (u, v), which starts as (x, y), is swapped by FR_TRANSPOSE, and is
 * then mirrored within the domain by FR_FLIP_X (u) and FR_FLIP_Y (v).
 *
 * Planes are rebuilt in order. The domain of a luma leaf is its own place in the new iterate of
 * plane 0: reduced as above if chroma is subsampled, otherwise taken as it is.
 */
#ifndef FR_COMPUTE_OPERATOR_H
#define FR_COMPUTE_OPERATOR_H

#include "core/plane.h"

enum { FR_FLIP_X = 1, FR_FLIP_Y = 2, FR_TRANSPOSE = 4, FR_ISOMETRIES = 8 };
enum { FR_SCALE_SHIFT = 6, FR_SCALE_ONE = 1 << FR_SCALE_SHIFT };

typedef enum fr_leaf_kind {
    FR_LEAF_FLAT,
    FR_LEAF_NEAR, /* near and far leaves differ only in how a file stores their domain */
    FR_LEAF_FAR,
    FR_LEAF_LUMA,
    FR_LEAF_SINGLES /* only in a code, where a 2x2 block stands for four flat leaves */
} fr_leaf_kind;

typedef struct fr_leaf {
    int32_t x, y; /* multiples of the width and the height */
    union {
        struct {
            int32_t domain_x, domain_y; /* near and far: a corner, even or odd, inside the plane */
        };
        int16_t details[3]; /* singles: how they differ across, down and diagonally, in steps */
    };
    int16_t mean;
    int8_t scale;                  /* over FR_SCALE_ONE, from -127 to 127; 0 in a flat leaf */
    uint8_t log_width, log_height; /* 1 to 6 in a code; 0 to 10 for a back end */
    uint8_t isometry;              /* 0 in a luma leaf */
    uint8_t kind;
    bool has_residual; /* if not, the residual plane is zero here */
} fr_leaf;

/* The leaves cover the plane, each sample once. */
typedef struct fr_plane_operator {
    const fr_leaf *leaves;
    size_t leaf_count;
    fr_plane residual; /* within +-FR_SAMPLE_MAX; no samples if no leaf has one */
} fr_plane_operator;

/* The planes' sizes are those of the picture that T is applied to. They are even, except that
 * subsampled chroma is exactly half of luma and so may be odd. */
typedef struct fr_operator {
    fr_plane_operator planes[FR_MAX_PLANES];
    bool starts_flat; /* a hint: each plane of the first picture is of one value */
} fr_operator;

#endif
