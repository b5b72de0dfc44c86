/* One patch by itself, in floating point: P T1 ... Tn for a control grid P, as the encoder tries
 * matrices on it. */
#ifndef FR_PROJECTED_WINDOW_H
#define FR_PROJECTED_WINDOW_H

#include "projected/surface.h"

enum {
    FR_RIM = FR_TAPS - 1, /* the neighbours' points that reach a patch, after any subdivisions */
    FR_CONTROL_SIDE = FR_PATCH_SIDE + 2 * FR_RIM,
    FR_WINDOW_SIDE = 4 * FR_PATCH_SIDE + 2 * FR_RIM + 2 /* rows are whole vectors */
};

typedef struct fr_window {
    float points[FR_WINDOW_SIDE][FR_WINDOW_SIDE];
} fr_window;

typedef struct fr_real_rule {
    float weights[2][2][FR_TAPS][FR_TAPS];
} fr_real_rule;

fr_real_rule fr_real_rule_of(const fr_rule *rule);

/* Turns a square of `side` points and its rim into one of twice that side and its rim. */
void fr_subdivide_window(const fr_real_rule *rule, const fr_window *parents, int side,
                         fr_window *children);

/* Whether every long enough product of the rule's four matrices is a contraction of the
 * barycentric space, so that they have an attractor and the patch is continuous. */
bool fr_is_contractive(const fr_rule *rule);

#endif
