/* What each effort spends its time on. */
#ifndef FR_ENCODE_EFFORT_H
#define FR_ENCODE_EFFORT_H

#include <stdbool.h>

/* How far behind the best partition a block may be and still get more attention: a share of its
 * error, which that attention might remove, plus some bits. */
typedef struct fr_patience {
    float share, bits;
} fr_patience;

typedef struct fr_effort {
    int max_aspect;
    int far_step, far_window_log; /* as in fr_rules */
    bool near, near_transposed;
    fr_patience near_patience, far_patience; /* for a search in each pool */
    float pricing_bits;                      /* for being priced by the entropy model */
    int rounds;        /* searches after the first, each with the last attractor in its pool */
    int polish_rounds; /* searches for the final leaves alone */
} fr_effort;

fr_effort fr_effort_of(int level);

#endif
