/* Where a plane lies in the one array that holds a picture. Also compiled as OpenCL C. */
#ifndef FR_COMPUTE_LAYOUT_H
#define FR_COMPUTE_LAYOUT_H

#include "core/language.h"

/* In samples. */
typedef struct fr_plane_layout {
    int64_t start, stride;
    int64_t first_mosaic_cell; /* of its 2x2 cells, which have no gaps between rows */
    int32_t width, height;
} fr_plane_layout;

FR_INLINE int64_t fr_sample_index(FR_GLOBAL const fr_plane_layout *layout, int x, int y)
{
    return layout->start + y * layout->stride + x;
}

FR_INLINE int64_t fr_mosaic_index(FR_GLOBAL const fr_plane_layout *layout, int x, int y)
{
    return layout->first_mosaic_cell + (int64_t)(y >> 1) * (layout->width >> 1) + (x >> 1);
}

#endif
