/* From the samples of full-range BT.601 YCbCr to a pixel's values. Also compiled as OpenCL C. */
#ifndef FR_FORMAT_PIXELS_H
#define FR_FORMAT_PIXELS_H

#include "core/arithmetic.h"
#include "core/sample.h"

/* In samples, not yet clamped. */
typedef struct fr_rgb {
    int16_t red, green, blue;
} fr_rgb;

/* (value * factor) >> 16: one instruction on 16-bit lanes. */
FR_INLINE int16_t fr_high_product(int16_t value, int16_t factor)
{
    return (int16_t)((value * factor) >> 16);
}

FR_INLINE fr_rgb fr_rgb_of(int16_t luma, int16_t blue_chroma, int16_t red_chroma)
{
    const int16_t cb = (int16_t)((blue_chroma - FR_SAMPLE_MIDDLE) * 4);
    const int16_t cr = (int16_t)((red_chroma - FR_SAMPLE_MIDDLE) * 4);
    return (fr_rgb){(int16_t)(luma + fr_high_product(cr, 22970)),
                    (int16_t)(luma - fr_high_product(cb, 5638) - fr_high_product(cr, 11700)),
                    (int16_t)(luma + fr_high_product(cb, 29032))};
}

/* For an image whose values reach from `low` to `low + span`. */
FR_INLINE int fr_pixel_value(int sample, int low, int span)
{
    return low +
           (fr_clamp(sample, 0, FR_SAMPLE_WHITE) * span + FR_SAMPLE_WHITE / 2) / FR_SAMPLE_WHITE;
}

#endif
