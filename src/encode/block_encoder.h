/* The block model's encoder. */
#ifndef FR_ENCODE_BLOCK_ENCODER_H
#define FR_ENCODE_BLOCK_ENCODER_H

#include "format/model.h"

fractile_status fr_block_encoder_open(fractile_context *context, const fr_encode_request *request,
                                      fr_model_encoder **encoder);

/* Roughly how long that will take, in samples at the default settings. */
double fr_block_encoder_work(const fractile_image *image, const fractile_encode_settings *settings);

#endif
