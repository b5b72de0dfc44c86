/* What each effort spends its time on. */
#ifndef FR_ENCODE_EFFORT_H
#define FR_ENCODE_EFFORT_H

#include <stdbool.h>

/* Which blocks are searched, and in which pools. */
typedef struct fr_scope {
    int aspect; /* as fr_rules.max_aspect; 0 searches squares only */
    bool near, near_transposed, far;
    float cut_bits; /* a block whose error is worth fewer bits than this is not cut */
    float far_bits; /* nor searched for in the far pool */
} fr_scope;

typedef struct fr_effort {
    fr_scope scope;
    int far_step, far_window_log;
    int rounds; /* searches after the first, each with the last one's attractor as its pool */
    int polish_rounds; /* searches for the final leaves alone */
} fr_effort;

fr_effort fr_effort_of(int level);

/* A quick first look, good enough to show what the domains will be like once decoded. */
fr_scope fr_sketch_scope(const fr_scope *scope);

#endif
