/* The shape to be fitted, as points. Its unit is the cell: a pixel, or several of a large shape. */
#ifndef FR_ATTRACTOR_SHAPE_SHAPE_H
#define FR_ATTRACTOR_SHAPE_SHAPE_H

#include "attractor/shape/field.h"
#include "attractor/shape/foreground.h"
#include "core/context.h"

enum { FR_SHAPE_SAMPLES = 2048 };

typedef struct fr_shape {
    fr_xy_set cells; /* round the origin, with y up */
    fr_field field;
    int side; /* the longer one of its bounding box */
    /* Some of the cells, in an order in which any first few are spread evenly. */
    fr_xy samples[FR_SHAPE_SAMPLES];
    int sample_count;
    /* In pixels; the origin is from the picture's lower left corner. */
    double cell_size, origin_x, origin_y;
} fr_shape;

/* Free the shape whether or not this succeeds. */
fractile_status fr_shape_create(fractile_context *context, const fr_foreground *foreground,
                                fr_shape *shape);
void fr_shape_free(fr_shape *shape);

#endif
