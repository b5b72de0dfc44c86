/* JPEG files to order. */
#ifndef TESTS_CLI_JPEG_FILES_H
#define TESTS_CLI_JPEG_FILES_H

#include <stdio.h>

#include <jpeglib.h>

#include "cli/png_files.h"

enum { WIDTH = 48, HEIGHT = 32, EXIF_SIZE = 400, ORIENTATION_AT = 19 };

typedef struct segment {
    int marker;
    const void *data;
    size_t size;
} segment;

#define APP(number, bytes)                                                                         \
    {                                                                                              \
        JPEG_APP0 + (number), bytes, sizeof(bytes) - 1                                             \
    }
#define COMMENT(bytes)                                                                             \
    {                                                                                              \
        JPEG_COM, bytes, sizeof(bytes) - 1                                                         \
    }

/* An XMP packet of one description. */
#define XMP(attributes, elements)                                                                  \
    "<x:xmpmeta xmlns:x='adobe:ns:meta/'><rdf:RDF "                                                \
    "xmlns:rdf='http://www.w3.org/1999/02/22-rdf-syntax-ns#'>"                                     \
    "<rdf:Description rdf:about='' " attributes ">" elements                                       \
    "</rdf:Description></rdf:RDF></x:xmpmeta>"

typedef struct jpeg_recipe {
    J_COLOR_SPACE space; /* in the file; 0 for the usual */
    bool progressive, arithmetic, scan_a_channel, without_adobe_marker;
    int restart_interval;
    int orientation, dpi;
    const char *xmp, *comment;
    const uint8_t *profile;
    unsigned profile_size;
    const segment *segments; /* NULL, or ending with one without a marker */
} jpeg_recipe;

/* An orientation, a resolution of 300 by 150, and padding that deflates well. */
void make_exif(uint8_t exif[EXIF_SIZE], int orientation);

/* Frees the image. Four channels are inverted CMYK. */
void save_jpeg(const char *path, fractile_image image, jpeg_recipe recipe);

/* Of WIDTH by HEIGHT pixels. */
fractile_image photo(int channels);

/* That photo in colour, as a camera stores it. */
fractile_image stored_as(int orientation);

/* Replaces the first such bytes in a file with others. */
#define PATCH(path, old, new) patch_file(path, old, sizeof(old) - 1, new, sizeof(new) - 1)
void patch_file(const char *path, const void *old, size_t old_size, const void *new,
                size_t new_size);

#endif
