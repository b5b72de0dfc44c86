/* Choosing the control points and the quadtree, for the least squared error plus lambda times bits.
 */
#ifndef FR_PROJECTED_POINTS_H
#define FR_PROJECTED_POINTS_H

#include "projected/gradient.h"

enum { FR_PATCH_WORK = 64 }; /* for fr_keep_pace(): the samples under a patch of level 1 */

/* All that the encoder keeps for one plane. */
typedef struct fr_plane_search {
    fr_surface *surface;
    fr_gradient gradient;
    int quantiser;
    float lambda;                    /* the squared error, in points, that one bit is worth */
    float *gains[FR_MAX_LEVELS + 1]; /* for each patch, what its offsets save */
} fr_plane_search;

typedef enum fr_sweep {
    FR_SWEEP_ROUND, /* splits every patch, and takes the nearest offsets whatever they cost */
    FR_SWEEP_PRUNE, /* considers every patch, then keeps the tree that pays best */
    FR_SWEEP_POLISH /* keeps the tree as it is */
} fr_sweep;

/* One round of coordinate descent over all offsets, from the top level down. */
fractile_status fr_sweep_points(fr_plane_search *search, fr_sweep sweep);

#endif
