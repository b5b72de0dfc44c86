/* A JPEG's APPn and COM segments, told apart by their signatures. */
#ifndef CLI_IMAGE_JPEG_SEGMENTS_H
#define CLI_IMAGE_JPEG_SEGMENTS_H

#include <stdio.h>

#include <jpeglib.h>

#include "span.h"

typedef enum segment_kind {
    SEGMENT_UNKNOWN,
    SEGMENT_CODING, /* only says how this file is made: nothing to keep */
    SEGMENT_THUMBNAIL,
    SEGMENT_EXIF,
    SEGMENT_XMP,
    SEGMENT_XMP_EXTENSION,
    SEGMENT_PROFILE,
    SEGMENT_PHOTOSHOP,
    SEGMENT_COMMENT
} segment_kind;

/* From `first` up to, and without, `end`, which may be NULL. */
typedef struct segment_range {
    jpeg_saved_marker_ptr first, end;
} segment_range;

/* `payload` is what follows the signature. */
segment_kind identify_segment(jpeg_saved_marker_ptr segment, span *payload);

/* Steps the range past its next segment of that kind. Returns false if there is none. */
bool next_segment(segment_range *rest, segment_kind kind, span *payload);

/* From the parts that are spread over segments. The caller frees it. Returns false if out of
 * memory. */
bool gather_profile(segment_range segments, span *profile);

#endif
