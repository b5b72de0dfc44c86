/* The textbook coder: fixed blocks, each mapped from the best domain of the whole picture. */
#ifndef FR_ENCODE_CLASSIC_H
#define FR_ENCODE_CLASSIC_H

#include "encode/work.h"

/* The step that codes the means of these blocks to about one level. */
int fr_classic_step(int log_side);

/* Replaces the leaves of `code` with flat ones. Their means are still the true ones, for
 * fr_settle_means(). */
fractile_status fr_list_classic_leaves(const fr_plane_work *work, fr_plane_code *code);

enum { FR_CLASSIC_BATCH = 8192 };

/* Gives up to FR_CLASSIC_BATCH leaves their maps. The search planes must be the work's. */
fractile_status fr_map_classic_leaves(const fr_plane_work *work, fr_leaf *leaves, size_t count);

#endif
