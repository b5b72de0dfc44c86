/* Which pixels of a picture are its shape. */
#ifndef FR_ATTRACTOR_SHAPE_FOREGROUND_H
#define FR_ATTRACTOR_SHAPE_FOREGROUND_H

#include <fractile/fit.h>

typedef struct fr_foreground {
    const fractile_image *image;
    fractile_foreground kind; /* never auto */
    int threshold;
} fr_foreground;

fr_foreground fr_find_foreground(const fractile_image *image, fractile_foreground kind);

bool fr_in_foreground(const fr_foreground *foreground, int x, int y);

#endif
