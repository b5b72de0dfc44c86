#include "projected/rule.h"

enum { PARAMETER_UNIT = 96 };

/* Nearly the cubic's, but sharper: the offsets are then closer to independent, and quantise better.
 */
const int8_t fr_smooth_taps[FR_TAPS] = {-7, 59, 15, -3};
static const int8_t bilinear_taps[FR_TAPS] = {0, 48, 16, 0};

/* As seen from a lower right child, whose own parent is at [1][1]. */
typedef struct stencil {
    int weights[FR_TAPS][FR_TAPS];
} stencil;

static stencil product_of(const int8_t taps[FR_TAPS])
{
    stencil result;
    for (int j = 0; j < FR_TAPS; j++)
        for (int i = 0; i < FR_TAPS; i++)
            result.weights[j][i] = taps[j] * taps[i];
    return result;
}

/* Each parameter weighs how far one point lies from the plane through the three nearest. So
 * whatever their values, the weights add up to one and a plane stays a plane. */
static stencil fitted_stencil(const int8_t *parameters)
{
    stencil result = product_of(fr_smooth_taps);
    for (int down = -1; down <= 2; down++) {
        for (int right = -1; right <= 2; right++) {
            if (down >= 0 && right >= 0 && down + right <= 1)
                continue;
            const int weight = *parameters++ * PARAMETER_UNIT;
            result.weights[1 + down][1 + right] += weight;
            result.weights[1][1] -= weight * (1 - down - right);
            result.weights[1][2] -= weight * right;
            result.weights[2][1] -= weight * down;
        }
    }
    return result;
}

/* Opposite children share a stencil, turned by half a circle. */
static fr_rule arrange(const stencil diagonals[2], int orientation)
{
    fr_rule rule;
    for (int child = 0; child < 4; child++) {
        const int lower = child >> 1, right = child & 1;
        const stencil *source = &diagonals[lower ^ right ^ (orientation & FR_MIRRORED)];
        for (int j = 0; j < FR_TAPS; j++)
            for (int i = 0; i < FR_TAPS; i++)
                rule.weights[lower][right][lower ? j : 3 - j][right ? i : 3 - i] =
                    (int16_t)(orientation & FR_TRANSPOSED ? source->weights[i][j]
                                                          : source->weights[j][i]);
    }
    return rule;
}

static fr_rule separable_rule(const int8_t taps[FR_TAPS])
{
    const stencil diagonals[2] = {product_of(taps), product_of(taps)};
    return arrange(diagonals, 0);
}

fr_rule fr_rule_of_fit(const fr_fit *fit, int orientation)
{
    const stencil diagonals[2] = {fitted_stencil(fit->parameters),
                                  fitted_stencil(fit->parameters + FR_FIT_PARAMETERS / 2)};
    return arrange(diagonals, orientation);
}

void fr_list_rules(const fr_fit fits[FR_MAX_FITS], fr_rule rules[FR_MAX_RULES])
{
    rules[FR_RULE_SMOOTH] = separable_rule(fr_smooth_taps);
    rules[FR_RULE_BILINEAR] = separable_rule(bilinear_taps);
    for (int rule = FR_RULE_FITTED; rule < FR_MAX_RULES; rule++)
        rules[rule] = fr_rule_of_fit(&fits[fr_fit_of(rule)], fr_orientation_of(rule));
}
