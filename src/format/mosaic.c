#include "format/mosaic.h"

#include <stdlib.h>

#include "core/bytes.h"
#include "core/pages.h"

fractile_status fr_mosaic_create(fractile_context *context, int width, int height,
                                 fr_mosaic *mosaic)
{
    const ptrdiff_t stride = width / 2;
    const size_t size = fr_array_size((uint64_t)stride * (uint64_t)(height / 2), sizeof(fr_cell));
    *mosaic = (fr_mosaic){malloc(size), stride};
    fr_prefer_huge_pages(mosaic->cells, size);
    return mosaic->cells ? FRACTILE_OK : fr_out_of_memory(context);
}

void fr_mosaic_free(fr_mosaic *mosaic)
{
    free(mosaic->cells);
    *mosaic = (fr_mosaic){0};
}

void fr_mosaic_paint_exactly(const fr_mosaic *mosaic, fr_block block, fr_cell cell)
{
    for (int y = 0; y < 1 << block.log_height; y += 2)
        for (int x = 0; x < 1 << block.log_width; x += 2)
            *fr_cell_at(mosaic, block.x + x, block.y + y) = cell;
}
