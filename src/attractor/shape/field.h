/* A grid that knows, for each cell, the nearest point of a set. */
#ifndef FR_ATTRACTOR_SHAPE_FIELD_H
#define FR_ATTRACTOR_SHAPE_FIELD_H

#include <stdbool.h>
#include <stddef.h>

#include "attractor/shape/geometry.h"
#include "core/arithmetic.h"

typedef struct fr_xy_set {
    fr_xy *points;
    size_t count, capacity;
} fr_xy_set;

/* Its cells are centred on the whole numbers from -reach to reach, in x and in y. */
typedef struct fr_field {
    int reach;
    fr_xy *nearest;
} fr_field;

/* Both return false if out of memory. The caller frees `points` and `nearest`. */
bool fr_xy_set_add(fr_xy_set *set, fr_xy point);
bool fr_field_create(const fr_xy_set *set, int reach, fr_field *field);

static inline size_t fr_cell_count(int reach)
{
    return (size_t)(2 * reach + 1) * (size_t)(2 * reach + 1);
}

/* A point beyond the grid gets a cell on its rim. */
static inline int fr_cell_at(int reach, fr_xy point)
{
    const float shift = (float)reach + 0.5F;
    return fr_clamp((int)(point.y + shift), 0, 2 * reach) * (2 * reach + 1) +
           fr_clamp((int)(point.x + shift), 0, 2 * reach);
}

static inline fr_xy fr_nearest(const fr_field *field, fr_xy point)
{
    return field->nearest[fr_cell_at(field->reach, point)];
}

#endif
