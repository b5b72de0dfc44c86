/* One search for a collage. */
#ifndef FR_ATTRACTOR_SHAPE_SEARCH_H
#define FR_ATTRACTOR_SHAPE_SEARCH_H

#include "attractor/shape/shape.h"

typedef struct fr_shape_maps {
    fr_xy_map maps[FRACTILE_SHAPE_MAX_MAPS];
    int count;
} fr_shape_maps;

/* Finds `found->count` contractive maps. Successive `attempt`s search in different ways. Returns
 * false if out of memory. */
bool fr_search_collage(const fr_shape *shape, int attempt, uint64_t seed, fr_shape_maps *found);

#endif
