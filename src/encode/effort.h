/* What each effort spends its time on. */
#ifndef FR_ENCODE_EFFORT_H
#define FR_ENCODE_EFFORT_H

#include <fractile/fractile.h>

#include "compute/stages/plan.h"

typedef struct fr_effort {
    int near_passes; /* each after the first searches what the last one's findings have favoured */
    int far_step, far_window_log; /* as in fr_rules */
    fr_margin near, far;
    fr_margin mapped_residual;
    int rounds;        /* whole searches more, with the last attractor in the pool */
    int polish_rounds; /* the same for the final leaves alone */
    bool polish_searches;
    bool skips_filter; /* which would save 2% of the size */
    float leaf_bits;   /* more for each leaf, since fewer are quicker to handle */
    double relative_time;
} fr_effort;

fr_effort fr_effort_for(const fractile_encode_settings *settings);

#endif
