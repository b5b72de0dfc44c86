/* A surface's squared error as a function of its control points, on every level at once.
 *
 * Control points alone are a linear least-squares problem. Its gradient is the residual, carried up
 * through the transposed rules. Its Hessian on each level is a Gram matrix, which is taken from the
 * smooth rule so that it is the product of one band matrix for each axis. */
#ifndef FR_PROJECTED_GRADIENT_H
#define FR_PROJECTED_GRADIENT_H

#include "core/pace.h"
#include "projected/tabulate.h"

enum { FR_GRAM_REACH = 3 };

/* How much a point's blending function overlaps those from FR_GRAM_REACH before it to as many
 * after. */
typedef struct fr_gram_row {
    float overlap[2 * FR_GRAM_REACH + 1];
} fr_gram_row;

typedef struct fr_stage {
    fr_grid grid;
    float *pull; /* for each point, the residual times its blending function */
    fr_gram_row *across, *down;
} fr_stage;

typedef struct fr_gradient {
    fr_pace pace; /* once it is cancelled, the functions below do nothing of use */
    const fr_plane *target;
    const fr_surface *surface;
    const fr_rule *rules;
    /* For luma, which the decoder clamps: the targets for black and white lie `overshoot` points
     * beyond the limit, and going further is no error. Then ripples do not show on them. */
    bool saturates;
    int overshoot;
    fr_stage stages[FR_MAX_LEVELS + 1];
    fr_plane earlier; /* scratch */
    float *line;      /* scratch */
} fr_gradient;

/* It keeps the three pointers. Free the gradient whatever the outcome. */
fractile_status fr_gradient_create(fractile_context *context, const fr_plane *target,
                                   const fr_surface *surface, const fr_rule *rules,
                                   fr_gradient *gradient);
void fr_gradient_free(fr_gradient *gradient);

/* Makes every grid, and returns the squared error in points. */
double fr_gradient_tabulate(fr_gradient *gradient);

/* Tabulates the surface, and finds the exact pull on every level. */
void fr_gradient_measure(fr_gradient *gradient);

/* Subdivides `level` again, after its offsets or those above it have changed. With `adjust`, the
 * pull on the children follows what that does to them. */
void fr_gradient_subdivide(fr_gradient *gradient, int level, bool adjust);

/* The children of the point (x, y), moving in the pattern of one band. */
typedef struct fr_motion {
    fr_stage *children;
    int x, y;
    fr_offset_kind band;
} fr_motion;

/* The squared error grows by `stiffness` times the square of the distance from `best`. */
typedef struct fr_parabola {
    float best, stiffness;
} fr_parabola;

fr_parabola fr_motion_error(const fr_motion *motion);

/* Adjusts the pull for a motion by `distance`. */
void fr_motion_make(const fr_motion *motion, float distance);

static inline float *fr_pull_row(const fr_stage *stage, int y)
{
    return stage->pull + (ptrdiff_t)y * stage->grid.points.width;
}

/* How far the point would best move, if it moved alone. */
static inline float fr_point_error(const fr_stage *stage, int x, int y)
{
    return fr_pull_row(stage, y)[x] /
           (stage->across[x].overlap[FR_GRAM_REACH] * stage->down[y].overlap[FR_GRAM_REACH]);
}

#endif
