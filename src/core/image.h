/* Access to the caller's interleaved images. */
#ifndef FR_CORE_IMAGE_H
#define FR_CORE_IMAGE_H

#include "core/context.h"

/* Refuses an image whose fields contradict each other or the limits. */
fractile_status fr_check_image(fractile_context *context, const fractile_image *image);

/* From the last channel of `source` to that of `target`, which is as large and as deep. */
void fr_copy_alpha(const fractile_image *source, const fractile_image *target);

/* Between images of one size, as fractile_decode_into() describes. */
void fr_convert_image(const fractile_image *source, const fractile_image *target);

/* Sets the image's alpha, if it has any, to its peak. */
void fr_make_opaque(const fractile_image *image);

/* An image without pixels, and without gaps between its rows. */
fractile_image fr_image_layout(uint32_t width, uint32_t height, uint32_t channels, uint32_t depth);

static inline bool fr_has_alpha(uint32_t channels)
{
    return channels % 2 == 0;
}

static inline int fr_colour_channels(uint32_t channels)
{
    return channels >= 3 ? 3 : 1;
}

static inline int fr_image_peak(const fractile_image *image)
{
    return image->depth == 16 ? UINT16_MAX : UINT8_MAX;
}

static inline void *fr_image_row(const fractile_image *image, int y)
{
    return (uint8_t *)image->pixels + (size_t)y * image->stride;
}

static inline int fr_image_get(const fractile_image *image, int x, int y, int channel)
{
    const size_t index = (size_t)x * image->channels + (size_t)channel;
    const void *row = fr_image_row(image, y);
    return image->depth == 16 ? ((const uint16_t *)row)[index] : ((const uint8_t *)row)[index];
}

static inline bool fr_is_hidden(const fractile_image *image, int x, int y)
{
    return fr_has_alpha(image->channels) &&
           fr_image_get(image, x, y, (int)image->channels - 1) == 0;
}

static inline void fr_image_set(const fractile_image *image, int x, int y, int channel, int value)
{
    const size_t index = (size_t)x * image->channels + (size_t)channel;
    void *row = fr_image_row(image, y);
    if (image->depth == 16)
        ((uint16_t *)row)[index] = (uint16_t)value;
    else
        ((uint8_t *)row)[index] = (uint8_t)value;
}

#endif
