/* A first guess at one map. */
#ifndef FR_ATTRACTOR_SHAPE_GUESS_H
#define FR_ATTRACTOR_SHAPE_GUESS_H

#include "attractor/shape/align.h"

/* Lays a copy of the shape on a random patch of the task's targets, mostly of those that the
 * rivals leave bare. */
fr_xy_map fr_guess_map(const fr_alignment *task, uint64_t *random);

#endif
