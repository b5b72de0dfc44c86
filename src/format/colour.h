/* Between interleaved images and planes of full-range BT.601 YCbCr. */
#ifndef FR_FORMAT_COLOUR_H
#define FR_FORMAT_COLOUR_H

#include "core/plane.h"

/* The sample values that 0 and FR_SAMPLE_WHITE stand for. A 16-bit image stretches the values
 * that it uses over the planes, so that a narrow range keeps its detail. */
typedef struct fr_value_range {
    int low, high;
} fr_value_range;

/* 0 to 255 for an 8-bit image. Alpha does not count. */
fr_value_range fr_image_value_range(const fractile_image *image);

/* Makes a picture of the image's size, with one plane or three. Alpha is ignored. */
fractile_status fr_picture_from_image(fractile_context *context, const fractile_image *image,
                                      fr_value_range range, bool subsampled, fr_picture *picture);

/* Halves the chroma of a picture that is not subsampled. A failure frees the picture. */
fractile_status fr_subsample_chroma(fractile_context *context, fr_picture *picture);

/* Fills the image's grey or colour channels from the upper left of a picture at least as large,
 * which has as many planes. Alpha is left alone. */
fractile_status fr_picture_to_image(fractile_context *context, const fr_picture *picture,
                                    fr_value_range range, const fractile_image *image);

/* The same for rows from `top` on, of a whole image that is `height` high. */
fractile_status fr_picture_to_rows(fractile_context *context, const fr_picture *picture,
                                   fr_value_range range, int top, int height,
                                   const fractile_image *rows);

#endif
