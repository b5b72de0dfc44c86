/* Asks the back end for the domains of many ranges at once. */
#ifndef FR_ENCODE_MATCHER_H
#define FR_ENCODE_MATCHER_H

#include "encode/work.h"

/* Buffers that serve from call to call. Starts zeroed. */
typedef struct fr_matcher {
    fr_probe *probes;
    fr_match *matches;
    fr_range **asked;
    size_t probe_capacity, match_capacity, asked_capacity;
} fr_matcher;

void fr_matcher_free(fr_matcher *matcher);

/* Measures the ranges, and searches each pool for those that could repay its bits at this lambda,
 * unless that is done. The ranges have one shape; those in one far cell should be adjacent. The
 * search planes must be the work's target and pool. */
fractile_status fr_find_candidates(fr_matcher *matcher, const fr_plane_work *work,
                                   fr_range *const *ranges, size_t count);

/* About the least that the range could cost as a leaf, leaving aside its mean. */
float fr_rough_cost(const fr_plane_work *work, const fr_range *range);

#endif
