/* Format 1's payload: one stream, which holds the planes one after the other. Nothing writes it any
 * more, and nothing in this folder may change what a released file decodes to. */
#ifndef FR_FORMAT_V1_PAYLOAD_H
#define FR_FORMAT_V1_PAYLOAD_H

#include "format/syntax.h"

extern const fr_prior_sets fr_v1_priors;

/* Both follow the rules in the stream. The first explains no error but a cancellation. */
fractile_status fr_v1_read_planes(fractile_context *context, fr_coder *coder, fr_code *code);
void fr_v1_measure_planes(fr_coder *coder, fr_code *code, fr_weight_set weights[FR_WEIGHT_SETS]);

#endif
