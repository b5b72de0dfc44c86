/* An iterated function system that is known to converge. */
#ifndef FR_ATTRACTOR_SYSTEM_H
#define FR_ATTRACTOR_SYSTEM_H

#include <fractile/attractor.h>

#include "attractor/affine.h"
#include "core/context.h"

#define FR_LARGEST_COEFFICIENT 1e30 /* no product that we form of these overflows */

typedef struct fr_system {
    int dimensions, count;
    fr_affine *maps;
    double *probabilities; /* they add up to 1 */
    /* Whether every long enough run of maps contracts, so that the attractor is a compact set.
     * If not, the maps contract on average, and there is an invariant measure only. */
    bool bounded;
    /* A run of n maps shrinks distances to at most `overshoot` * `rate`^n; if not `bounded`, that
     * holds for the mean. */
    double rate, overshoot;
} fr_system;

/* Refuses a system that makes no sense or diverges, or one that is unbounded if `must_be_bounded`.
 * Free the system whether or not this succeeds. */
fractile_status fr_system_create(fractile_context *context, const fractile_ifs *given,
                                 bool must_be_bounded, fr_system *system);
void fr_system_free(fr_system *system);

/* How many maps in a row are sure to shrink any distance by this factor, which is over 1. */
double fr_steps_to_shrink(const fr_system *system, double factor);

/* Replaces NaN by a share that follows the determinant, and makes the sum 1. */
void fr_settle_probabilities(fractile_ifs_map *maps, size_t count, int dimensions);

#endif
