/* Tabulation: the surface's values on a grid, by one subdivision for each level, in integers.
 *
 * All the patches of a level share one grid. A patch's control grid is its own square and a rim of
 * its neighbours' points, so that no two patches can disagree about a point. That is the joining
 * condition, and the reason why there are no cracks. */
#ifndef FR_PROJECTED_TABULATE_H
#define FR_PROJECTED_TABULATE_H

#include "projected/surface.h"

/* The points have a margin, which repeats the nearest point. */
typedef struct fr_grid {
    fr_plane points, storage;
} fr_grid;

fractile_status fr_grid_create(fractile_context *context, int width, int height, fr_grid *grid);
void fr_grid_free(fr_grid *grid);

/* A grid that will not be subdivided, and so needs no margin. */
fractile_status fr_last_grid_create(fractile_context *context, int width, int height,
                                    fr_grid *grid);

/* Sets the grid of the top level. */
void fr_place_root(const fr_surface *surface, const fr_grid *grid);

/* Makes the grid of level - 1 from that of `level`. Levels below 1 enlarge the picture. Its
 * progress fills the current phase. */
fractile_status fr_subdivide(fractile_context *context, const fr_surface *surface,
                             const fr_rule *rules, int level, const fr_grid *parents,
                             const fr_grid *children);

/* The same by one rule, without offsets. */
fractile_status fr_subdivide_plainly(fractile_context *context, const fr_rule *rule,
                                     const fr_grid *parents, const fr_grid *children);

static inline int fr_point_of(int sample)
{
    return (sample - FR_SAMPLE_MIDDLE) * (1 << FR_POINT_FRACTION);
}

static inline int fr_sample_of(int point)
{
    return fr_clamp(fr_round_shift(point, FR_POINT_FRACTION) + FR_SAMPLE_MIDDLE, 0, FR_SAMPLE_MAX);
}

#endif
