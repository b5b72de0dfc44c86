/* The block model's encoder, behind the interface of model.h. */
#ifndef FR_ENCODE_BLOCK_ENCODER_H
#define FR_ENCODE_BLOCK_ENCODER_H

#include "format/model.h"

fractile_status fr_block_encoder_open(fractile_context *context, const fr_picture *picture,
                                      const fractile_encode_settings *settings,
                                      fr_model_encoder **encoder);

#endif
