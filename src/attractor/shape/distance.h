/* How far a collage or an attractor is from the shape. */
#ifndef FR_ATTRACTOR_SHAPE_DISTANCE_H
#define FR_ATTRACTOR_SHAPE_DISTANCE_H

#include "attractor/shape/search.h"

/* Of the distances, in cells, from the points of one set to the other set. Each is the larger of
 * the two directions'. */
typedef struct fr_set_distance {
    float hausdorff, percentile_95, mean;
} fr_set_distance;

/* Both return false if out of memory. */
bool fr_collage_distance(const fr_shape *shape, const fr_shape_maps *system,
                         fr_set_distance *distance);
bool fr_attractor_distance(const fr_shape *shape, const fr_shape_maps *system,
                           fr_set_distance *distance);

#endif
