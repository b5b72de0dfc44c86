/* Subdivision rules. A rule turns each control point into four, as weighted sums of the 4x4 points
 * nearest to them. Its four stencils are the columns of a patch's four subdivision matrices, each
 * column being a stencil in another place. They add up to one, so the columns are barycentric. */
#ifndef FR_PROJECTED_RULE_H
#define FR_PROJECTED_RULE_H

#include <stdbool.h>
#include <stdint.h>

enum {
    FR_TAPS = 4,
    FR_TAP_BITS = 6,
    FR_WEIGHT_BITS = 2 * FR_TAP_BITS,

    FR_MAX_FITS = 4,
    FR_FIT_PARAMETERS = 26,
    FR_MAX_PARAMETER = 14, /* keeps a weight within 16 bits, and a stencil's sum within 32 */

    /* A fit gives a rule for each orientation. */
    FR_MIRRORED = 1,
    FR_TRANSPOSED = 2,
    FR_ORIENTATIONS = 4,

    FR_RULE_SMOOTH = 0,
    FR_RULE_BILINEAR,
    FR_RULE_FITTED,
    FR_MAX_RULES = FR_RULE_FITTED + FR_MAX_FITS * FR_ORIENTATIONS
};

/* The child (2x + right, 2y + lower) has weights[lower][right], whose first weight is that of the
 * parent (x + right - 2, y + lower - 2). */
typedef struct fr_rule {
    int16_t weights[2][2][FR_TAPS][FR_TAPS];
} fr_rule;

/* A stored set of matrices, as its departures from the smooth rule. */
typedef struct fr_fit {
    bool present;
    int8_t parameters[FR_FIT_PARAMETERS];
} fr_fit;

/* The smooth rule along one axis, for a right or lower child. */
extern const int8_t fr_smooth_taps[FR_TAPS];

static inline int fr_fitted_rule(int fit, int orientation)
{
    return FR_RULE_FITTED + fit * FR_ORIENTATIONS + orientation;
}

/* Which fit a rule comes from, or -1. */
static inline int fr_fit_of(int rule)
{
    return rule < FR_RULE_FITTED ? -1 : (rule - FR_RULE_FITTED) / FR_ORIENTATIONS;
}

static inline int fr_orientation_of(int rule)
{
    return (rule - FR_RULE_FITTED) % FR_ORIENTATIONS;
}

static inline bool fr_rule_exists(const fr_fit fits[FR_MAX_FITS], int rule)
{
    return rule < FR_RULE_FITTED || fits[fr_fit_of(rule)].present;
}

fr_rule fr_rule_of_fit(const fr_fit *fit, int orientation);
void fr_list_rules(const fr_fit fits[FR_MAX_FITS], fr_rule rules[FR_MAX_RULES]);

#endif
