/* Moving a batch's leaves between the workspace and the code. */
#ifndef FR_ENCODE_LEAVES_H
#define FR_ENCODE_LEAVES_H

#include "encode/block_state.h"

/* Says that the batch has no leaves yet. */
void fr_send_no_leaves(fr_block_encoder *encoder, const fr_batch_of_tiles *batch);

/* Waits for the batch's reports, and counts its leaves. */
fractile_status fr_fetch_reports(fr_block_encoder *encoder, const fr_batch_of_tiles *batch,
                                 size_t *leaf_count);

/* Appends a new partition to the code, with its means settled. */
fractile_status fr_take_partition(fr_block_encoder *encoder, const fr_batch_of_tiles *batch);

/* Sends the code's leaves, and returns their count. */
size_t fr_send_leaves(fr_block_encoder *encoder, const fr_batch_of_tiles *batch);

/* Takes their new maps back. */
fractile_status fr_take_maps(fr_block_encoder *encoder, const fr_batch_of_tiles *batch,
                             size_t leaf_count);

/* After the last batch, if the code has residuals. */
fractile_status fr_take_coefficients(fr_block_encoder *encoder);

#endif
