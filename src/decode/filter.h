/* The filter that the encoder fitted to each plane. */
#ifndef FR_DECODE_FILTER_H
#define FR_DECODE_FILTER_H

#include "format/mosaic.h"

/* Samples in larger leaves have other weights. */
static inline int fr_filter_class(fr_cell cell)
{
    return fr_clamp((cell.log_width + cell.log_height - 3) >> 1, 0, FR_FILTER_CLASSES - 1);
}

static inline int fr_filter_clip(const fr_plane_code *code)
{
    return fr_min(fr_divide_up(code->step, 4), FR_SAMPLE_MAX);
}

/* In place. The plane has the coded size, as the mosaic does. */
fractile_status fr_filter_plane(fractile_context *context, const fr_plane_code *code,
                                const fr_mosaic *mosaic, const fr_plane *plane);

#endif
