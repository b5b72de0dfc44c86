/* Unrounded BT.601 luma, for measuring. */
#ifndef FR_ANALYSIS_LUMA_H
#define FR_ANALYSIS_LUMA_H

#include "core/image.h"

static inline double fr_luma(double red, double green, double blue)
{
    return 0.299 * red + 0.587 * green + 0.114 * blue;
}

/* From 0 to 1. */
static inline double fr_image_luma(const fractile_image *image, int x, int y)
{
    double luma = fr_image_get(image, x, y, 0);
    if (fr_colour_channels(image->channels) == 3)
        luma = fr_luma(luma, fr_image_get(image, x, y, 1), fr_image_get(image, x, y, 2));
    return luma / fr_image_peak(image);
}

#endif
