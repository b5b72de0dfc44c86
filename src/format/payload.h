/* The block model's payload: a header, and a stream for each tile. */
#ifndef FR_FORMAT_PAYLOAD_H
#define FR_FORMAT_PAYLOAD_H

#include "format/layers.h"
#include "format/model.h"

/* Gives a code with its rules and iteration count, which owns nothing. */
fractile_status fr_read_rules(fractile_context *context, const fr_payload *payload, fr_code *code);

/* Leaves outside `layers` may stay flat. On success the caller owns the code. */
fractile_status fr_read_payload(fractile_context *context, const fr_payload *payload,
                                fr_map_layer layers, fr_code *code);

/* Replaces the contents of `payload`. The code is of the current version, and allocated. */
fractile_status fr_write_payload(fractile_context *context, fr_code *code, fr_bytes *payload);

/* The same where `payload` is of this code already, but for the iteration count and the filters. */
fractile_status fr_rewrite_header(fractile_context *context, fr_code *code, fr_bytes *payload);

/* Passes the whole code through a measuring coder, which sees the decisions use `weights`. */
void fr_measure_payload(fr_coder *coder, fr_code *code, fr_weight_set weights[FR_WEIGHT_SETS]);

#endif
