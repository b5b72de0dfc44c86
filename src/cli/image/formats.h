/* The readers and writers behind picture.h. A reader leaves the input at the picture's end. One
 * that fails may leave a picture to free. */
#ifndef CLI_IMAGE_FORMATS_H
#define CLI_IMAGE_FORMATS_H

#include "image/picture.h"

bool read_png(const picture_source *source, picture *loaded, problem *why);
bool read_jpeg(const picture_source *source, picture *loaded, problem *why);
bool read_pnm(const picture_source *source, picture *loaded, problem *why);

/* A failed write is left in `out` for output_commit() to report. */
bool write_png(output *out, const fractile_image *image, const metadata_list *metadata,
               problem *why);
void begin_pnm(output *out, const fractile_image *layout, picture_format format);
bool write_pnm_rows(output *out, const fractile_image *rows, picture_format format, problem *why);

/* Allocates the pixels that a header announces, if they are within the limit and the input holds
 * the `fewest_bytes` that could describe them. `image` comes with its size, channels and depth. */
bool allocate_pixels(const picture_source *source, fractile_image *image, double fewest_bytes,
                     problem *why);

static inline uint8_t *row_of(const fractile_image *image, uint32_t y)
{
    return (uint8_t *)image->pixels + y * image->stride;
}

static inline bool is_little_endian(void)
{
    const uint16_t one = 1;
    return *(const uint8_t *)&one == 1;
}

#endif
