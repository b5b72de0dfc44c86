/* Codes that no encoder would make. */
#ifndef FR_TESTS_RANDOM_CODE_H
#define FR_TESTS_RANDOM_CODE_H

#include "projected/tabulate.h"

/* From -limit to limit. */
int random_within(uint64_t *seed, int limit);

fr_fit random_fit(uint64_t *seed, int limit);

/* One surface with a random tree and random rules, from mild fits. Offsets reach `largest`, and
 * there are none on the levels below `lowest`. */
fr_projected_code random_code(fractile_context *context, int width, int height, int lowest,
                              int largest, uint64_t seed);

/* The first surface's grid at a level, which may be negative. */
fr_grid grid_at_level(fractile_context *context, const fr_projected_code *code, int level);

#endif
