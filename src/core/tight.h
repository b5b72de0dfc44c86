/* Planes without gaps between their rows, which in a narrow plane would outweigh the samples. Only
 * loops that stop at the width may write to them. */
#ifndef FR_CORE_TIGHT_H
#define FR_CORE_TIGHT_H

#include "core/plane.h"

/* As their namesakes in plane.h, whose functions free them. */
fractile_status fr_tight_plane_create(fractile_context *context, int width, int height,
                                      fr_plane *plane);
fractile_status fr_tight_picture_create(fractile_context *context, int width, int height,
                                        int plane_count, bool subsampled, fr_picture *picture);

#endif
