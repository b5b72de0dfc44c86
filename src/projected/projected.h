/* The projected model: a quadtree of projected IFS patches. docs/format-projected.md specifies it.
 */
#ifndef FR_PROJECTED_PROJECTED_H
#define FR_PROJECTED_PROJECTED_H

#include "format/model.h"

/* The picture must outlive the encoder. */
fractile_status fr_projected_encoder_open(fractile_context *context,
                                          const fr_encode_request *request,
                                          fr_model_encoder **encoder);

fractile_status fr_projected_decoder_open(fractile_context *context, const fr_payload *payload,
                                          const fr_decode_request *request,
                                          fr_model_decoder **decoder);

/* Unless `whole`, only `iterations` is filled in. */
fractile_status fr_projected_report(fractile_context *context, const fr_payload *payload,
                                    bool whole, fr_model_report *report);

#endif
