/* Collects ranges, and asks the back end for their domains many at a time. */
#ifndef FR_ENCODE_MATCHER_H
#define FR_ENCODE_MATCHER_H

#include "encode/work.h"

typedef struct fr_matcher fr_matcher;

/* NULL if out of memory. Free it with free(). */
fr_matcher *fr_matcher_create(void);

/* The range gets the best candidates of the near or the far pool, by the next flush at the latest,
 * and must not move until then. Between flushes, ask for one pool only, and for ranges in one far
 * cell one after another. The search planes must be the work's target and pool. */
fractile_status fr_matcher_ask(fr_matcher *matcher, const fr_plane_work *work, fr_leaf_kind pool,
                               fr_range *range);
fractile_status fr_matcher_flush(fr_matcher *matcher, const fr_plane_work *work, fr_leaf_kind pool);

#endif
