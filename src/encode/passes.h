/* The passes of the stages over a picture, batch by batch. */
#ifndef FR_ENCODE_PASSES_H
#define FR_ENCODE_PASSES_H

#include "encode/block_state.h"

/* Of a partition by guesses alone, from a sample of the tiles. The plan has the step. */
fractile_status fr_guess_leaf_count(fr_block_encoder *encoder, double *count);

/* Replaces the code's leaves. The plan has the step. Kept findings are used, and unless they are of
 * nearly this step, added to. */
fractile_status fr_partition(fr_block_encoder *encoder);

/* Makes the code's attractor the pool, moved the share `lean` of the way to the target. */
fractile_status fr_pool_from_code(fr_block_encoder *encoder, float lean);

/* The decoder's domains come from the attractor. This chooses every leaf's map, and its residual,
 * again against the pool. */
fractile_status fr_polish(fr_block_encoder *encoder);

#endif
