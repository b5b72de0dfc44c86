/* The errors of approximating every range block by every domain block. */
#ifndef FR_ANALYSIS_PAIRS_H
#define FR_ANALYSIS_PAIRS_H

#include <fractile/analysis.h>

#include "core/plane.h"

enum { FR_LARGEST_BLOCK = 64 };

/* The square blocks that tile a plane, or an even sample of them. */
typedef struct fr_tiling {
    const fr_plane *plane;
    int side;
    uint64_t count, used;
} fr_tiling;

typedef struct fr_block_moments {
    double mean, variance;
} fr_block_moments;

/* All blocks are used. */
fr_tiling fr_tile(const fr_plane *plane, int side);

/* Reads one of the used blocks, less its mean, row by row. */
fr_block_moments fr_read_block(const fr_tiling *blocks, uint64_t index, float *samples);

typedef struct fr_pairs {
    fr_tiling ranges, domains; /* of one side */
    fractile_similarity similarity;
    int isometries;
    double unit; /* what one step of a sample is on the scale from 0 to 1 */
} fr_pairs;

/* `errors` starts zeroed. */
fractile_status fr_measure_pairs(fractile_context *context, const fr_pairs *pairs,
                                 fractile_distribution *errors);

#endif
