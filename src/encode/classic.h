/* The textbook coder: fixed blocks, each mapped from the best domain of the whole picture. */
#ifndef FR_ENCODE_CLASSIC_H
#define FR_ENCODE_CLASSIC_H

#include "encode/work.h"

/* The step that codes the means of these blocks to about one level. */
int fr_classic_step(int log_side);

/* Replaces the leaves of `code`. Their means are still the true ones, for fr_settle_means(). */
fractile_status fr_encode_classic(const fr_plane_work *work, fr_plane_code *code);

#endif
