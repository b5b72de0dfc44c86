/* The pool picture, reduced by 2, 4, 8 and 16 along each axis apart. Level (0, 0) is what T makes
 * of a domain. A plane's 16 levels fit into the plane's own place in an array of a picture's size.
 */
#ifndef FR_STAGES_PYRAMID_H
#define FR_STAGES_PYRAMID_H

#include "compute/stages/arrays.h"

enum { FR_PYRAMID_LEVELS = FR_ROOT_LOG - FR_NEAR_PLACES_LOG + 1 };

FR_INLINE FR_GLOBAL int16_t *
fr_pyramid_level(const fr_work *work, FR_GLOBAL const fr_plane_layout *layout, int across, int down)
{
    return work->arrays.pyramid + fr_sample_index(layout, layout->width - (layout->width >> across),
                                                  layout->height - (layout->height >> down));
}

/* A level is the mean of 2x2 samples of the picture, or of two of the level before. */
FR_INLINE void fr_reduce_level(const fr_site *site, int across, int down)
{
    FR_GLOBAL const fr_plane_layout *layout = &site->plane->layout;
    const bool is_first = across + down == 0;
    const int halves_x = is_first || down == 0, halves_y = is_first || down > 0;
    FR_GLOBAL const int16_t *source =
        is_first ? fr_pool_picture(site->work) + layout->start
                 : fr_pyramid_level(site->work, layout, across - halves_x, down - halves_y);
    FR_GLOBAL int16_t *level = fr_pyramid_level(site->work, layout, across, down);
    const int64_t stride = layout->stride, below = halves_y * stride;
    const int left = site->root.x >> (across + 1), right = layout->width >> (across + 1);
    const int top = site->root.y >> (down + 1), bottom = layout->height >> (down + 1);
    FR_EACH_IN_GRID (column, row, FR_ROOT_LOG - 1 - across, FR_ROOT_LOG - 1 - down) {
        const int x = left + column, y = top + row;
        if (x >= right || y >= bottom)
            continue;
        FR_GLOBAL const int16_t *at = source + (y << halves_y) * stride + (x << halves_x);
        level[y * stride + x] =
            (int16_t)((at[0] + at[halves_x] + at[below] + at[below + halves_x] + 2) >> 2);
    }
}

/* Moves the iterate towards the target, since the next code will not repeat all of its errors. */
FR_INLINE void fr_lean_to_target(const fr_site *site)
{
    enum { LEAN_BITS = 8 };
    const fr_work *work = site->work;
    const int lean = (int)(work->launch.lean * (1 << LEAN_BITS));
    FR_EACH_IN_GRID (column, row, FR_ROOT_LOG, FR_ROOT_LOG) {
        const int x = site->root.x + column, y = site->root.y + row;
        if (x >= site->geometry.width || y >= site->geometry.height)
            continue;
        const int64_t index = fr_sample_index(&site->plane->layout, x, y);
        const int sample = work->arrays.iterate[index];
        work->arrays.iterate[index] =
            (int16_t)(sample +
                      fr_round_shift(lean * (work->arrays.target[index] - sample), LEAN_BITS));
    }
}

FR_INLINE void fr_stage_reduce(const fr_work *work)
{
    const fr_site site = fr_site_of(work, work->index);
    if (work->launch.from_iterate)
        fr_lean_to_target(&site);
    for (int level = 0; level < FR_PYRAMID_LEVELS * FR_PYRAMID_LEVELS; level++) {
        FR_SYNC();
        fr_reduce_level(&site, level / FR_PYRAMID_LEVELS, level % FR_PYRAMID_LEVELS);
    }
}

#endif
