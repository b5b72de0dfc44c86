#include "format/mosaic.h"

#include <stdlib.h>

fractile_status fr_mosaic_create(fractile_context *context, int width, int height,
                                 fr_mosaic *mosaic)
{
    const ptrdiff_t stride = width / 2 + FR_MOSAIC_SPARE;
    *mosaic = (fr_mosaic){
        .cells = calloc((size_t)height / 2 + FR_MOSAIC_SPARE, (size_t)stride * sizeof(fr_cell)),
        .stride = stride};
    return mosaic->cells ? FRACTILE_OK : fr_out_of_memory(context);
}

void fr_mosaic_free(fr_mosaic *mosaic)
{
    free(mosaic->cells);
    *mosaic = (fr_mosaic){0};
}
