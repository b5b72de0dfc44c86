/* Judges a JPEG that lacks its end marker. An unfinished download or copy is often zeros from
 * some point on, and zeros decode without complaint. */
#ifndef CLI_IMAGE_JPEG_ENDING_H
#define CLI_IMAGE_JPEG_ENDING_H

#include "span.h"

typedef enum jpeg_ending {
    ENDING_WHOLE,
    ENDING_DOUBTFUL, /* a whole file and a cut one could both end so */
    ENDING_CUT
} jpeg_ending;

/* libjpeg had taken `taken` bytes of the file when it finished the last row. This may decode the
 * file several times more. */
jpeg_ending judge_jpeg_ending(span file, size_t taken, bool arithmetic);

#endif
