/* The leaves, and the operator T that they make up. Also compiled as OpenCL C.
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
 * A copy's domain is as large as its range, and is taken as it is.
 *
 * Planes are rebuilt in order. The domain of a luma leaf is its own place in the new iterate of
 * plane 0: reduced as above if chroma is subsampled, otherwise taken as it is.
 */
#ifndef FR_FORMAT_LEAF_H
#define FR_FORMAT_LEAF_H

#include "core/arithmetic.h"
#include "core/sample.h"
#include "format/constants.h"

typedef enum fr_leaf_kind {
    FR_LEAF_FLAT,
    FR_LEAF_NEAR, /* near and far leaves differ only in how a file stores their domain */
    FR_LEAF_FAR,
    FR_LEAF_COPY,
    FR_LEAF_LUMA,
    FR_LEAF_SINGLES /* a 2x2 block that stands for four flat leaves */
} fr_leaf_kind;

enum { FR_DETAILS = 3 };

typedef struct fr_leaf {
    int32_t x, y; /* multiples of the width and the height */
    union {
        struct {
            int32_t domain_x, domain_y; /* a corner, even or odd, inside the plane */
        };
        int16_t details[FR_DETAILS]; /* how singles differ across, down and diagonally, in steps */
    };
    int16_t mean;
    int8_t scale;                  /* over FR_SCALE_ONE; 0 in a flat leaf and in singles */
    uint8_t log_width, log_height; /* 1 to 6 in a code; 0 to 10 at other sizes */
    uint8_t isometry;              /* 0 in a luma leaf and in a copy */
    uint8_t kind;
    uint8_t has_residual; /* if not, the residual plane is zero here */
} fr_leaf;

/* The scales that a luma leaf has cheaply. Those between cost some bits more. */
static FR_TABLE uint8_t fr_luma_scales[FR_LUMA_LEVELS] = {2,  4,  6,  9,  13, 18,
                                                          25, 34, 46, 64, 90, FR_MAX_SCALE};

FR_INLINE bool fr_has_domain(int kind)
{
    return kind == FR_LEAF_NEAR || kind == FR_LEAF_FAR || kind == FR_LEAF_COPY;
}

FR_INLINE int fr_log_area(const fr_leaf *leaf)
{
    return leaf->log_width + leaf->log_height;
}

/* One of the four samples of a leaf of singles, in reading order. */
FR_INLINE int fr_single_sample(const fr_leaf *singles, int step, int which)
{
    const int across = which % 2 ? 1 : -1, down = which / 2 ? 1 : -1;
    const int steps = across * singles->details[0] + down * singles->details[1] +
                      across * down * singles->details[2];
    return fr_clamp(singles->mean + fr_round_shift(steps * step, 1), 0, FR_SAMPLE_MAX);
}

/* 2x2 samples of the mosaic, and the leaf that they belong to. */
typedef struct fr_cell {
    int16_t mean;
    uint8_t log_width, log_height;
} fr_cell;

#endif
