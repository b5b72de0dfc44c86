/* The block model, behind the interface of model.h. */
#ifndef FR_DECODE_BLOCK_DECODER_H
#define FR_DECODE_BLOCK_DECODER_H

#include "format/model.h"

fractile_status fr_block_decoder_open(fractile_context *context, const fr_payload *payload,
                                      const fr_decode_request *request, fr_model_decoder **decoder);

fractile_status fr_block_report(fractile_context *context, const fr_payload *payload, bool whole,
                                fr_model_report *report);

#endif
