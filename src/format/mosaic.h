/* The mosaic is a plane's leaves, each filled with its mean: T's first iterate. A file holds it
 * ahead of the maps, so that the maps can be coded knowing what lies on every side of them. */
#ifndef FR_FORMAT_MOSAIC_H
#define FR_FORMAT_MOSAIC_H

#include "format/geometry.h"

/* 2x2 samples, and the leaf that they belong to. */
typedef struct fr_cell {
    int16_t mean;
    uint8_t log_width, log_height;
} fr_cell;

typedef struct fr_mosaic {
    fr_cell *cells;
    ptrdiff_t stride;
    int left, top; /* the sample where the first cell lies: 0, 0 unless this is a cutting */
} fr_mosaic;

fractile_status fr_mosaic_create(fractile_context *context, int width, int height,
                                 fr_mosaic *mosaic);
void fr_mosaic_free(fr_mosaic *mosaic);

static inline fr_cell *fr_cell_at(const fr_mosaic *mosaic, int x, int y)
{
    return mosaic->cells + ((y - mosaic->top) >> 1) * mosaic->stride + ((x - mosaic->left) >> 1);
}

void fr_mosaic_paint(const fr_mosaic *mosaic, fr_block block, int mean);

#endif
