/* libjpeg on a file in memory. Left to itself, it makes up the pixels that it cannot read, and
 * gives up on files that have all of theirs. Here it does neither. */
#ifndef CLI_IMAGE_JPEG_DECODER_H
#define CLI_IMAGE_JPEG_DECODER_H

#include <setjmp.h>
#include <stdio.h>

#include <jpeglib.h>

#include <jerror.h>

#include "metadata/omissions.h"
#include "span.h"

typedef struct jpeg_decoder {
    struct jpeg_decompress_struct jpeg;
    struct jpeg_error_mgr errors;
    struct jpeg_source_mgr source;
    jmp_buf escape; /* the caller sets it; a failure explains itself and jumps there */
    span file;
    omission_list *omissions;
    problem *why;
    bool in_pixels;
    int fillers;       /* how often the decoder was given bytes beyond the file's end */
    bool data_ran_out; /* an arithmetic scan's data ended before its last row */
    uint8_t warnings[JMSG_LASTMSGCODE];
} jpeg_decoder;

/* Cannot fail. */
void prepare_jpeg_decoder(jpeg_decoder *decoder, span file, omission_list *omissions, problem *why);
void close_jpeg_decoder(jpeg_decoder *decoder);

/* These jump to `escape` on failure. Every APPn and COM segment is saved in `jpeg.marker_list`. */
void read_jpeg_header(jpeg_decoder *decoder);
void start_jpeg_rows(jpeg_decoder *decoder);
void read_jpeg_row(jpeg_decoder *decoder, JSAMPROW row);

/* After the last row. Sets `size` to how much of the file the picture takes. Returns false if the
 * file turns out to lack rows. */
bool finish_jpeg(jpeg_decoder *decoder, size_t *size);

#endif
