/* The alpha channel, coded without loss. */
#ifndef FR_FORMAT_ALPHA_H
#define FR_FORMAT_ALPHA_H

#include "core/bytes.h"
#include "core/context.h"

/* Appends the code of the image's last channel. */
fractile_status fr_alpha_write(fractile_context *context, const fractile_image *image,
                               fr_bytes *output);

/* Fills in the last channel of an image that has the coded size and depth. */
fractile_status fr_alpha_read(fractile_context *context, const uint8_t *data, size_t size,
                              const fractile_image *image);

#endif
