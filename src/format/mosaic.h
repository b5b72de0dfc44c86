/* The mosaic is a plane's leaves, each filled with its mean: T's first iterate. A file holds it
 * ahead of the maps, so that the maps can be coded knowing what lies on every side of them. */
#ifndef FR_FORMAT_MOSAIC_H
#define FR_FORMAT_MOSAIC_H

#include <string.h>

#include "core/box.h"
#include "core/plane.h"
#include "format/geometry.h"

typedef struct fr_mosaic {
    fr_cell *cells;
    ptrdiff_t stride;
} fr_mosaic;

fractile_status fr_mosaic_create(fractile_context *context, int width, int height,
                                 fr_mosaic *mosaic);
void fr_mosaic_free(fr_mosaic *mosaic);

static inline fr_cell *fr_cell_at(const fr_mosaic *mosaic, int x, int y)
{
    return mosaic->cells + (y >> 1) * mosaic->stride + (x >> 1);
}

void fr_mosaic_paint_exactly(const fr_mosaic *mosaic, fr_block block, fr_cell cell);

/* Paints squares of 4x4 cells, which spares small leaves every branch. What spills over lies to
 * the right and below, where later leaves of the tile paint over it. */
FR_INLINE void fr_mosaic_paint(const fr_mosaic *mosaic, fr_box tile, fr_block block, int mean)
{
    enum { BRUSH_CELLS = 4, BRUSH = 2 * BRUSH_CELLS };
    typedef uint32_t brush_row __attribute__((vector_size(BRUSH_CELLS * sizeof(fr_cell))));
    const union {
        fr_cell cell;
        uint32_t bits;
    } paint = {{(int16_t)mean, (uint8_t)block.log_width, (uint8_t)block.log_height}};
    if (block.x + BRUSH > tile.right || block.y + BRUSH > tile.bottom) {
        fr_mosaic_paint_exactly(mosaic, block, paint.cell);
        return;
    }
    const brush_row cells = (brush_row){0} + paint.bits;
    const ptrdiff_t stride = mosaic->stride;
    fr_cell *row = fr_cell_at(mosaic, block.x, block.y);
    for (int y = 0; y < 1 << block.log_height; y += BRUSH, row += BRUSH_CELLS * stride)
        for (int x = 0; 2 * x < 1 << block.log_width; x += BRUSH_CELLS)
            for (int i = 0; i < BRUSH_CELLS; i++)
                memcpy(row + i * stride + x, &cells, sizeof cells);
}

#endif
