/* Colours under an alpha of 0 never show, so they may as well be cheap. */
#ifndef FR_ENCODE_HIDDEN_H
#define FR_ENCODE_HIDDEN_H

#include "core/plane.h"

/* Replaces them by a smooth continuation of those that show. The picture is the image's, and is not
 * subsampled. */
fractile_status fr_fill_hidden(fractile_context *context, const fractile_image *image,
                               const fr_picture *picture);

#endif
