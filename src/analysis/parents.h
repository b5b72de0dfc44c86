/* The multi-parent transform: every block becomes a weighted mean of its best matches. */
#ifndef FR_ANALYSIS_PARENTS_H
#define FR_ANALYSIS_PARENTS_H

#include "core/plane.h"

enum { FR_SAME_SCALE, FR_HALF_SCALE, FR_SCALES };

typedef struct fr_transform {
    const fr_plane *noisy[FR_SCALES]; /* what is averaged */
    const fr_plane *guide[FR_SCALES]; /* what is matched: the same, or an earlier result */
    double sigma;                     /* of the noise; over 0 */
    const fr_plane *result;
} fr_transform;

/* Progress advances from `from` to `to`. */
fractile_status fr_average_parents(fractile_context *context, const fr_transform *transform,
                                   double from, double to);

#endif
