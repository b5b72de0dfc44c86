/* The mosaic is a plane's leaves, each filled with its mean: T's first iterate. A file holds it
 * ahead of the maps, so that the maps can be coded knowing what lies on every side of them. */
#ifndef FR_FORMAT_MOSAIC_H
#define FR_FORMAT_MOSAIC_H

#include <string.h>

#include "format/geometry.h"

enum { FR_MOSAIC_SPARE = 4 }; /* cells past the last column and row, for fr_mosaic_paint() */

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

/* Paints squares of 4x4 cells, which spares small leaves every branch. What spills over lies to
 * the right and below, where leaves that come later in the file paint over it. */
FR_INLINE void fr_mosaic_paint(const fr_mosaic *mosaic, fr_block block, int mean)
{
    typedef uint32_t four_cells __attribute__((vector_size(4 * sizeof(fr_cell))));
    const union {
        fr_cell cell;
        uint32_t bits;
    } paint = {{(int16_t)mean, (uint8_t)block.log_width, (uint8_t)block.log_height}};
    const four_cells cells = (four_cells){0} + paint.bits;
    const ptrdiff_t stride = mosaic->stride;
    fr_cell *row = fr_cell_at(mosaic, block.x, block.y);
    for (int y = 0; y < 1 << block.log_height; y += 8, row += 4 * stride)
        for (int x = 0; 2 * x < 1 << block.log_width; x += 4)
            for (int i = 0; i < 4; i++)
                memcpy(row + i * stride + x, &cells, sizeof cells);
}

#endif
