/* The shift dynamics of a system, after Valantinas and Zumbakis: a point is moved by inverse maps,
 * chosen by looking two steps ahead, and lies in the attractor if it never leaves a ball round it.
 *
 * The orbit of P after the maps i, j, ... is the point that w_i w_j ... takes to P. It is solved
 * for by damped least squares, the damping being the width of a pixel. For an invertible map far
 * larger than a pixel that is simply the inverse; but it also serves for a singular map, for the
 * projection of a system in space, and for strokes too thin to hit the middle of any pixel. */
#ifndef FR_ATTRACTOR_SHIFT_H
#define FR_ATTRACTOR_SHIFT_H

#include "attractor/system.h"

/* The image of the ball under a run of maps: the points whose orbits can follow that run. */
typedef struct fr_piece {
    double form[3];  /* xx, xy and yy of the quadratic form that is 1 on its outline */
    double size;     /* its longest radius */
    fr_affine map;   /* from the unit ball */
    int parent;      /* an index among the pieces; the ball itself is the first */
    int first_child; /* one for each map follows in order; 0 until they are needed */
} fr_piece;

/* One thread's state. Nearby points share pieces, so these are kept from one orbit to the next. */
typedef struct fr_shift {
    int dimensions, map_count;
    fr_affine *maps;   /* in the coordinates of the unit ball */
    double resolution; /* an orbit has lasted long enough when its piece is this small */
    fr_piece *pieces;
    int piece_count, capacity;
    struct fr_choice *choices;
} fr_shift;

typedef struct fr_orbit {
    bool escaped;
    bool in_doubt; /* it escaped, but too many choices were open to try them all */
    /* The smallest piece that held the point; valid until the next orbit. The escape time is how
     * far the orbit has magnified, so a step counts for more the more its map contracts. */
    const fr_piece *last;
} fr_orbit;

/* Free the shift whether or not this succeeds. */
fractile_status fr_shift_create(fractile_context *context, const fr_system *system,
                                fr_vector centre, double radius, double resolution,
                                fr_shift *shift);
void fr_shift_free(fr_shift *shift);

/* Drops the pieces that earlier orbits made. */
void fr_shift_forget(fr_shift *shift);

/* The longest orbit of a point. Where looking ahead misleads, other choices are tried too. */
fr_orbit fr_shift_follow(fr_shift *shift, double x, double y);

/* The index of the map that leads to a piece from its parent. */
static inline int fr_last_map(const fr_shift *shift, const fr_piece *piece)
{
    return (int)(piece - shift->pieces) - shift->pieces[piece->parent].first_child;
}

#endif
