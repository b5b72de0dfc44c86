/* The picture that decoding starts from. */
#ifndef FR_API_START_H
#define FR_API_START_H

#include "format/container.h"

/* The start that `settings` name, with the container's planes and values, at the given size. */
fractile_status fr_start_picture(fractile_context *context, const fr_container *container,
                                 const fractile_decode_settings *settings, int width, int height,
                                 fr_picture *picture);

/* A new picture: `source` stretched to this size and subsampling. */
fractile_status fr_stretch_picture(fractile_context *context, const fr_picture *source, int width,
                                   int height, bool subsampled, fr_picture *picture);

#endif
