/* Decides on a PNG's ancillary chunks. Those that are kept are carried as they are, so that every
 * reader makes of them what it did. */
#ifndef CLI_IMAGE_PNG_CHUNKS_H
#define CLI_IMAGE_PNG_CHUNKS_H

#include "image/picture.h"

/* What has been read of the file before a chunk. */
typedef struct png_place {
    int depth;
    bool indexed, colour;
    span palette; /* three bytes an entry */
    bool after_pixels;
} png_place;

/* Keeps it, or says that it is left out. */
bool take_png_chunk(const png_place *place, const char tag[4], span bytes, picture *loaded,
                    problem *why);

/* Warns of a profile that readers ignore. */
bool check_png_profile(picture *loaded, problem *why);

#endif
