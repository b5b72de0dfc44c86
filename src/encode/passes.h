/* The passes of the stages over a picture, batch by batch. */
#ifndef FR_ENCODE_PASSES_H
#define FR_ENCODE_PASSES_H

#include "encode/block_state.h"

/* Estimates a partition's leaves without a search, from a sample of the roots. Call fr_plan_step()
 * first. */
fractile_status fr_guess_leaf_count(fr_block_encoder *encoder, double *count);

/* Replaces the code's leaves. Call fr_plan_step() first. What an earlier search found is used
 * again if it was kept, and its step was near this one. */
fractile_status fr_partition(fr_block_encoder *encoder);

/* Makes the code's attractor the pool, moved the share `lean` of the way to the target. */
fractile_status fr_pool_from_code(fr_block_encoder *encoder, float lean);

/* The decoder's domains come from the attractor. This chooses every leaf's map, and its residual,
 * again against the pool. */
fractile_status fr_polish(fr_block_encoder *encoder);

#endif
