/* Reads and edits, in place, the few EXIF fields that depend on the pixels' layout. The data may be
 * anything: a field that is missing or malformed is left alone. */
#ifndef CLI_IMAGE_EXIF_H
#define CLI_IMAGE_EXIF_H

#include <stddef.h>
#include <stdint.h>

/* A TIFF structure, from its byte-order mark on. */
typedef struct exif {
    uint8_t *data;
    size_t size;
} exif;

/* From the first transposed one on, stored rows are shown as columns. */
enum { ORIENTATION_UPRIGHT = 1, ORIENTATION_FIRST_TRANSPOSED = 5, ORIENTATION_LAST = 8 };

/* 1 to 8; upright if there is no valid one. */
int exif_orientation(exif tiff);

/* Records that the pixels were turned upright, and now have this size. */
void exif_mark_upright(exif tiff, uint32_t width, uint32_t height);

void exif_set_size(exif tiff, uint32_t width, uint32_t height);
void exif_scale_resolution(exif tiff, double across, double down);

/* Returns the new size, which is never larger. */
size_t exif_keep_only_orientation(exif tiff);

#endif
