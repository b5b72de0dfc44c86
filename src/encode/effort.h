/* What each effort spends its time on. */
#ifndef FR_ENCODE_EFFORT_H
#define FR_ENCODE_EFFORT_H

#include <stdbool.h>

/* How far behind the best partition a block may be and still get more attention: a share of its
 * cost, which that attention might remove, plus some bits. */
typedef struct fr_patience {
    float share, bits;
} fr_patience;

typedef struct fr_effort {
    int near_passes; /* each after the first searches what the last one's findings have favoured */
    bool near_transposed;
    int far_step, far_window_log;   /* as in fr_rules */
    fr_patience near, far, pricing; /* for a search of each pool, and for exact prices */
    int rounds;                     /* whole searches more, with the last attractor in the pool */
    int polish_rounds;              /* the same for the final leaves alone */
    int weakening; /* levels taken off the largest scale, for a picture whose maps go astray */
} fr_effort;

fr_effort fr_effort_of(int level);

#endif
