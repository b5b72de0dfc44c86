/* Rectangles. */
#ifndef FR_CORE_BOX_H
#define FR_CORE_BOX_H

#include "core/arithmetic.h"

/* `right` and `bottom` lie just outside. */
typedef struct fr_box {
    int left, top, right, bottom;
} fr_box;

static inline fr_box fr_box_at(int x, int y, int width, int height)
{
    return (fr_box){x, y, x + width, y + height};
}

static inline size_t fr_box_area(fr_box box)
{
    if (box.right <= box.left || box.bottom <= box.top)
        return 0;
    return (size_t)(box.right - box.left) * (size_t)(box.bottom - box.top);
}

static inline fr_box fr_box_common(fr_box a, fr_box b)
{
    return (fr_box){fr_max(a.left, b.left), fr_max(a.top, b.top), fr_min(a.right, b.right),
                    fr_min(a.bottom, b.bottom)};
}

static inline fr_box fr_box_around(fr_box a, fr_box b)
{
    return (fr_box){fr_min(a.left, b.left), fr_min(a.top, b.top), fr_max(a.right, b.right),
                    fr_max(a.bottom, b.bottom)};
}

#endif
