/* Leaves visit their root's rows in no order that a processor could foresee. In a picture larger
 * than the caches, each row would cost a wait of its own. */
#ifndef FR_COMPUTE_CPU_PREFETCH_H
#define FR_COMPUTE_CPU_PREFETCH_H

#include "core/plane.h"
#include "format/leaf.h"

FR_INLINE bool fr_starts_root(const fr_leaf *leaf)
{
    return ((leaf->x | leaf->y) & (FR_ROOT_SIDE - 1)) == 0;
}

/* As much of the square as lies in the plane. */
FR_INLINE void fr_prefetch_square(const fr_plane *plane, int left, int top, int side)
{
    enum { LINE_SAMPLES = 32 };
    const int right = fr_min(left + side, plane->width), bottom = fr_min(top + side, plane->height);
    for (int x = left; x < right; x += LINE_SAMPLES)
        for (int y = top; y < bottom; y++)
            __builtin_prefetch(fr_row(plane, y) + x, 0, 2);
}

#endif
