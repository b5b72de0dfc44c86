/* Reads and edits, in place, the few EXIF fields that depend on the pixels' layout. The data is a
 * TIFF structure, from its byte-order mark on, but may be anything: a field that is missing or
 * malformed is left alone. */
#ifndef CLI_METADATA_EXIF_H
#define CLI_METADATA_EXIF_H

#include "span.h"

/* From the first transposed one on, stored rows are shown as columns. */
enum {
    ORIENTATION_UNKNOWN = 0,
    ORIENTATION_UPRIGHT = 1,
    ORIENTATION_FIRST_TRANSPOSED = 5,
    ORIENTATION_LAST = 8
};

static inline int valid_orientation(uint32_t value)
{
    return value <= ORIENTATION_LAST ? (int)value : ORIENTATION_UNKNOWN;
}

bool is_exif(span tiff);
int exif_orientation(span tiff);

/* Records that pixels of that orientation were turned upright, and now have this size. */
void exif_mark_upright(span tiff, int orientation, uint32_t width, uint32_t height);

void exif_set_size(span tiff, uint32_t width, uint32_t height);
void exif_scale_resolution(span tiff, double across, double down);

/* Whether the thumbnail lies beyond the data's end, in a part of the file that is not kept. */
bool exif_thumbnail_is_outside(span tiff);

/* May shorten the data. Returns whether there was a thumbnail. */
bool exif_drop_thumbnail(span *tiff);

/* EXIF that holds an orientation and nothing else. */
enum { MINIMAL_EXIF_SIZE = 26 };
void make_minimal_exif(uint8_t tiff[MINIMAL_EXIF_SIZE], int orientation);

#endif
