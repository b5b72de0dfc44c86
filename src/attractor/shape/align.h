/* How well one map's copy of the shape covers some targets, and how to make it cover them better.
 */
#ifndef FR_ATTRACTOR_SHAPE_ALIGN_H
#define FR_ATTRACTOR_SHAPE_ALIGN_H

#include "attractor/shape/shape.h"

typedef struct fr_alignment {
    const fr_shape *shape;
    int source_count; /* how many of its samples stand for the shape in the copy */
    const fr_xy *targets;
    const float *rival_gaps; /* from each target to the other maps' copies; NULL if none */
    int target_count;
    float target_share; /* of the shape, that the targets stand for */
    float tolerance;    /* the gap, in cells, that costs half as much as any gap can */
    float strictness;   /* the cost of spilling over the shape, beside that of leaving it bare */
    float max_stretch;
} fr_alignment;

/* Sets `gaps` to the distance from each of the points to the map's copy of the shape. */
void fr_gaps_to_copy(const fr_shape *shape, fr_xy_map map, const fr_xy *points, int count,
                     float *gaps);

/* Roughly the share of the shape that is left bare, plus `strictness` times that which spills. */
float fr_alignment_cost(const fr_alignment *task, fr_xy_map map);

/* Takes steps of iterated closest points, which mostly lower the cost. */
fr_xy_map fr_align(const fr_alignment *task, fr_xy_map map, int steps);

#endif
