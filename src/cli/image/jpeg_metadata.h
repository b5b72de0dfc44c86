/* Turns a JPEG's segments into the chunks that PNG has for them. */
#ifndef CLI_IMAGE_JPEG_METADATA_H
#define CLI_IMAGE_JPEG_METADATA_H

#include "image/jpeg_segments.h"
#include "image/picture.h"

/* What there is to keep, and what was done to the pixels that it describes. */
typedef struct jpeg_notes {
    segment_range header; /* the segments before the pixels; later ones follow its `end` */
    int orientation;      /* by which the pixels were turned */
    bool was_cmyk;
} jpeg_notes;

/* From EXIF, or else from XMP; upright if neither says. */
int find_jpeg_orientation(segment_range header);

/* All but the resolution and a CMYK profile. It may edit the segments. */
bool keep_jpeg_metadata(const jpeg_notes *notes, picture *loaded, problem *why);

/* The part of that which concerns XMP. */
bool keep_jpeg_xmp(const jpeg_notes *notes, picture *loaded, problem *why);

#endif
