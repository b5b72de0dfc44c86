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

/* The cells are not set. */
fractile_status fr_mosaic_create(fractile_context *context, int width, int height,
                                 fr_mosaic *mosaic);
void fr_mosaic_free(fr_mosaic *mosaic);

static inline fr_cell *fr_cell_at(const fr_mosaic *mosaic, int x, int y)
{
    return mosaic->cells + (y >> 1) * mosaic->stride + (x >> 1);
}

/* From a block's first cell to those that contexts look at. */
typedef struct fr_offsets {
    ptrdiff_t across[2], down[2]; /* a quarter and three quarters along its sides */
    ptrdiff_t right, below;       /* just past it */
} fr_offsets;

FR_INLINE fr_offsets fr_offsets_of(const fr_mosaic *mosaic, fr_block block)
{
    const int columns = 1 << (block.log_width - 1), rows = 1 << (block.log_height - 1);
    return (fr_offsets){{columns >> 2, 3 * columns >> 2},
                        {(rows >> 2) * mosaic->stride, (3 * rows >> 2) * mosaic->stride},
                        columns,
                        rows * mosaic->stride};
}

void fr_mosaic_paint_exactly(const fr_mosaic *mosaic, fr_block block, fr_cell cell);

/* Paints squares of 4x4 cells, which spares small leaves every branch. What spills over lies to
 * the right and below, where later leaves of the tile paint over it. */
FR_INLINE void fr_mosaic_paint(const fr_mosaic *mosaic, const fr_box *tile, fr_block block,
                               fr_cell *first, int mean)
{
    enum { BRUSH_CELLS = 4, BRUSH = 2 * BRUSH_CELLS };
    typedef uint32_t brush_row __attribute__((vector_size(BRUSH_CELLS * sizeof(fr_cell))));
    const union {
        fr_cell cell;
        uint32_t bits;
    } paint = {{(int16_t)mean, (uint8_t)block.log_width, (uint8_t)block.log_height}};
    if (block.x + BRUSH > tile->right || block.y + BRUSH > tile->bottom) {
        fr_mosaic_paint_exactly(mosaic, block, paint.cell);
        return;
    }
    const brush_row cells = (brush_row){0} + paint.bits;
    const ptrdiff_t stride = mosaic->stride;
    for (int i = 0; i < BRUSH_CELLS; i++)
        memcpy(first + i * stride, &cells, sizeof cells);
    if ((1 << block.log_width | 1 << block.log_height) < 2 * BRUSH)
        return;
    for (int y = 0; y < 1 << block.log_height; y += BRUSH, first += BRUSH_CELLS * stride)
        for (int x = 0; 2 * x < 1 << block.log_width; x += BRUSH_CELLS)
            for (int i = 0; i < BRUSH_CELLS; i++)
                memcpy(first + i * stride + x, &cells, sizeof cells);
}

#endif
