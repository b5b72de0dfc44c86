#include "format/mosaic.h"

#include <stdlib.h>
#include <string.h>

fractile_status fr_mosaic_create(fractile_context *context, int width, int height,
                                 fr_mosaic *mosaic)
{
    const ptrdiff_t stride = width / 2 + (width % 256 ? 0 : 16); /* as for planes */
    *mosaic = (fr_mosaic){.cells = calloc((size_t)height / 2, (size_t)stride * sizeof(fr_cell)),
                          .stride = stride};
    return mosaic->cells ? FRACTILE_OK : fr_out_of_memory(context);
}

void fr_mosaic_free(fr_mosaic *mosaic)
{
    free(mosaic->cells);
    *mosaic = (fr_mosaic){0};
}

FR_INLINE void fill_rows(fr_cell *row, ptrdiff_t stride, int rows, int columns, fr_cell cell)
{
    uint32_t word;
    memcpy(&word, &cell, sizeof word);
    for (int y = 0; y < rows; y++, row += stride)
        for (int x = 0; x < columns; x++)
            memcpy(&row[x], &word, sizeof word);
}

void fr_mosaic_paint(const fr_mosaic *mosaic, fr_block block, int mean)
{
    const fr_cell cell = {(int16_t)mean, (uint8_t)block.log_width, (uint8_t)block.log_height};
    fr_cell *corner = fr_cell_at(mosaic, block.x, block.y);
    const int columns = 1 << (block.log_width - 1), rows = 1 << (block.log_height - 1);
    if (columns == 1)
        fill_rows(corner, mosaic->stride, rows, 1, cell);
    else if (columns == 2)
        fill_rows(corner, mosaic->stride, rows, 2, cell);
    else
        for (int x = 0; x < columns; x += 4)
            fill_rows(corner + x, mosaic->stride, rows, 4, cell);
}
