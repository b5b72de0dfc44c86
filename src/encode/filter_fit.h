/* Fitting each plane's filter by least squares, under the weights. */
#ifndef FR_ENCODE_FILTER_FIT_H
#define FR_ENCODE_FILTER_FIT_H

#include "encode/block_state.h"

/* FR_ITERATE must hold the attractor. Its seams are closed, and it is filtered, in place. */
fractile_status fr_fit_filters(fr_block_encoder *encoder);

#endif
