#include "projected/window.h"

#include <math.h>

#include "projected/lanes.h"

fr_real_rule fr_real_rule_of(const fr_rule *rule)
{
    fr_real_rule real;
    for (int lower = 0; lower < 2; lower++)
        for (int right = 0; right < 2; right++)
            for (int j = 0; j < FR_TAPS; j++)
                for (int i = 0; i < FR_TAPS; i++)
                    real.weights[lower][right][j][i] =
                        (float)rule->weights[lower][right][j][i] / (1 << FR_WEIGHT_BITS);
    return real;
}

/* The rim is odd, so the first child of each row and column is a right or lower one. */
void fr_subdivide_window(const fr_real_rule *rule, const fr_window *restrict parents, int side,
                         fr_window *restrict children)
{
    for (int y = 0; y < 2 * (side + FR_RIM); y++) {
        const float(*weights)[FR_TAPS][FR_TAPS] = rule->weights[1 - y % 2];
        for (ptrdiff_t x = 0; x < side + FR_RIM; x += FR_LANES) {
            fr_lanes right = {0}, left = {0};
            for (int j = 0; j < FR_TAPS; j++) {
                for (int i = 0; i < FR_TAPS; i++) {
                    const fr_lanes points = fr_load_lanes(&parents->points[y / 2 + j][x + i]);
                    right += weights[1][j][i] * points;
                    left += weights[0][j][i] * points;
                }
            }
            float *pairs = &children->points[y][2 * x];
            fr_store_lanes(pairs, (fr_lanes){right[0], left[0], right[1], left[1]});
            fr_store_lanes(pairs + FR_LANES, (fr_lanes){right[2], left[2], right[3], left[3]});
        }
    }
}

/* Contraction is shown for the smallest patch, of one point and its rim. Larger ones follow, being
 * made of such patches that overlap. */
enum {
    SIDE = 1 + 2 * FR_RIM,
    ORDER = SIDE * SIDE,
    GROUPS = (ORDER + FR_LANES - 1) / FR_LANES,
    LONGEST_PRODUCT = 7
};

/* For each point of a control grid, a column of its barycentric coordinates. */
typedef struct matrix {
    fr_lanes columns[ORDER][GROUPS];
} matrix;

/* product = factor T, where T is the subdivision matrix of one quarter. */
static void multiply(const matrix *restrict factor, const fr_real_rule *rule, int quarter,
                     matrix *restrict product)
{
    for (int point = 0; point < ORDER; point++) {
        const int x = point % SIDE + quarter % 2, y = point / SIDE + quarter / 2;
        const float(*weights)[FR_TAPS] = rule->weights[1 - y % 2][1 - x % 2];
        for (int k = 0; k < GROUPS; k++) {
            fr_lanes sum = {0};
            for (int j = 0; j < FR_TAPS; j++)
                for (int i = 0; i < FR_TAPS; i++)
                    sum += weights[j][i] * factor->columns[(y / 2 + j) * SIDE + x / 2 + i][k];
            product->columns[point][k] = sum;
        }
    }
}

static float distance_between(const fr_lanes *first, const fr_lanes *second)
{
    fr_lanes sum = {0};
    for (int k = 0; k < GROUPS; k++) {
        const fr_lanes d = first[k] - second[k];
        sum += (fr_lanes){fabsf(d[0]), fabsf(d[1]), fabsf(d[2]), fabsf(d[3])};
    }
    return fr_sum_lanes(sum);
}

/* A barycentric matrix's Lipschitz constant in the 1-norm is half the greatest distance between two
 * of its columns (Dobrushin's coefficient). The margin covers rounding. */
static bool contracts(const matrix *product)
{
    for (int first = ORDER - 1; first > 0; first--)
        for (int second = 0; second < first; second++)
            if (distance_between(product->columns[first], product->columns[second]) / 2 > 0.95F)
                return false;
    return true;
}

static bool all_products_contract(const matrix *factor, const fr_real_rule *rule, int length)
{
    if (contracts(factor))
        return true;
    if (length == LONGEST_PRODUCT)
        return false;
    /* Every rule looks the same upside down, so the upper quarters speak for the lower ones. */
    for (int quarter = 0; quarter < (length == 0 ? 2 : 4); quarter++) {
        matrix product;
        multiply(factor, rule, quarter, &product);
        if (!all_products_contract(&product, rule, length + 1))
            return false;
    }
    return true;
}

bool fr_is_contractive(const fr_rule *rule)
{
    const fr_real_rule real = fr_real_rule_of(rule);
    matrix identity = {0};
    for (int i = 0; i < ORDER; i++)
        identity.columns[i][i / FR_LANES][i % FR_LANES] = 1;
    return all_products_contract(&identity, &real, 0);
}
