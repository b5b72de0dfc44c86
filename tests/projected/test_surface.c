/* That the decoder's surface is the method's: barycentric matrices, their products, no cracks. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "projected/window.h"
#include "random_code.h"
#include "support/support.h"

enum { SIDE = FR_CONTROL_SIDE, ORDER = SIDE * SIDE };

Test(surface, stencils_are_barycentric_and_keep_planes)
{
    for (uint64_t seed = 0; seed < 40; seed++) {
        uint64_t state = seed;
        fr_fit fits[FR_MAX_FITS];
        for (int i = 0; i < FR_MAX_FITS; i++)
            fits[i] = random_fit(&state, FR_MAX_PARAMETER);
        fr_rule rules[FR_MAX_RULES];
        fr_list_rules(fits, rules);
        for (int i = 0; i < 4 * FR_MAX_RULES; i++) {
            const int lower = i / 2 % 2, right = i % 2, one = 1 << FR_WEIGHT_BITS;
            int sum = 0, across = 0, down = 0;
            for (int tap = 0; tap < FR_TAPS * FR_TAPS; tap++) {
                const int weight = rules[i / 4].weights[lower][right][tap / 4][tap % 4];
                sum += weight;
                across += weight * (tap % 4 + right - 2);
                down += weight * (tap / 4 + lower - 2);
            }
            cr_assert_eq(sum, one);
            cr_assert_eq(across, (right ? one : -one) / 4);
            cr_assert_eq(down, (lower ? one : -one) / 4);
        }
    }
}

/* grid = grid T, with the quarter's matrix written out in full. */
static void times_matrix(double grid[ORDER], const fr_rule *rule, int right_half, int lower_half)
{
    double product[ORDER] = {0};
    for (int point = 0; point < ORDER; point++) {
        /* The child's place, counted from the first child of the control grid's first point. */
        const int x = point % SIDE + FR_RIM + right_half * FR_PATCH_SIDE;
        const int y = point / SIDE + FR_RIM + lower_half * FR_PATCH_SIDE;
        double column[ORDER] = {0};
        for (int j = 0; j < FR_TAPS; j++)
            for (int i = 0; i < FR_TAPS; i++)
                column[(y / 2 + y % 2 - 2 + j) * SIDE + x / 2 + x % 2 - 2 + i] =
                    ldexp(rule->weights[y % 2][x % 2][j][i], -FR_WEIGHT_BITS);
        for (int k = 0; k < ORDER; k++)
            product[point] += grid[k] * column[k];
    }
    memcpy(grid, product, sizeof product);
}

Test(surface, tabulation_is_the_control_grid_times_the_matrices)
{
    enum { LEVEL = 3, PATCH = 1 };
    fractile_context *context = test_context();
    fr_projected_code code = random_code(context, 128, 128, LEVEL + 1, 8, 1);
    const int number = fr_fitted_rule(2, FR_TRANSPOSED);
    for (int l = 1; l <= LEVEL; l++) {
        const fr_level *level = &code.surfaces[0].levels[l];
        for (int i = 0; i < level->columns * level->rows; i++)
            level->patches[i].rule = (uint8_t)number;
    }
    const fr_rule rule = fr_rule_of_fit(&code.fits[2], FR_TRANSPOSED);
    fr_grid control = grid_at_level(context, &code, LEVEL), fine = grid_at_level(context, &code, 0);
    for (int address = 0; address < 1 << 2 * LEVEL; address++) {
        const int column = address % (1 << LEVEL), row = address >> LEVEL;
        const int first = PATCH * FR_PATCH_SIDE - FR_RIM;
        double grid[ORDER];
        for (int j = 0; j < SIDE; j++)
            for (int i = 0; i < SIDE; i++)
                grid[j * SIDE + i] = fr_row(&control.points, first + j)[first + i];
        for (int digit = LEVEL - 1; digit >= 0; digit--)
            times_matrix(grid, &rule, column >> digit & 1, row >> digit & 1);
        const int x = ((PATCH << LEVEL) + column) * FR_PATCH_SIDE;
        const int y = ((PATCH << LEVEL) + row) * FR_PATCH_SIDE;
        cr_assert_float_eq(fr_row(&fine.points, y)[x], grid[FR_RIM * SIDE + FR_RIM], 1.5);
    }
    fr_grid_free(&control);
    fr_grid_free(&fine);
    fr_projected_code_free(&code);
    fractile_context_destroy(context);
}

static int greatest_step(fractile_context *context, const fr_projected_code *code, int level)
{
    fr_grid grid = grid_at_level(context, code, level);
    int greatest = 0;
    for (int y = 0; y < grid.points.height; y++) {
        const int16_t *row = fr_row(&grid.points, y), *next = fr_row(&grid.points, y + 1);
        for (int x = 0; x < grid.points.width; x++)
            greatest = fr_max(greatest, fr_max(abs(row[x + 1] - row[x]), abs(next[x] - row[x])));
    }
    fr_grid_free(&grid);
    return greatest;
}

/* A crack would be a step that stays however finely the surface is tabulated. */
Test(surface, patches_of_all_sizes_and_types_join_without_cracks)
{
    fractile_context *context = test_context();
    for (uint64_t seed = 0; seed < 4; seed++) {
        fr_projected_code code = random_code(context, 29, 22, 1, 1, seed);
        int step = greatest_step(context, &code, 0);
        cr_assert_gt(step, 1000);
        for (int level = -3; level >= -6; level -= 3) {
            const int finer = greatest_step(context, &code, level);
            cr_assert_lt(finer, step / 2, "level %d: %d after %d", level, finer, step);
            step = finer;
        }
        fr_projected_code_free(&code);
    }
    fractile_context_destroy(context);
}

/* How far apart the values of a random control grid lie after many random subdivisions. */
static double final_spread(const fr_rule *rule, uint64_t seed)
{
    double grid[ORDER], spread = 0;
    for (int k = 0; k < ORDER; k++)
        grid[k] = random_within(&seed, 1000) / 1000.0;
    for (int i = 0; i < 40; i++)
        times_matrix(grid, rule, (int)(fr_random(&seed) % 2), (int)(fr_random(&seed) % 2));
    for (int k = 0; k < ORDER; k++)
        spread = fmax(spread, fabs(grid[k] - grid[0]));
    return spread;
}

Test(surface, what_is_called_contractive_converges)
{
    int accepted = 0, diverging = 0;
    for (uint64_t seed = 0; seed < 28; seed++) {
        uint64_t state = seed;
        const fr_fit fit = random_fit(&state, (int)seed / 2);
        const fr_rule rule = fr_rule_of_fit(&fit, (int)seed % FR_ORIENTATIONS);
        const bool contractive = fr_is_contractive(&rule);
        const double spread = final_spread(&rule, seed);
        cr_assert(!contractive || spread < 1e-3, "seed %d", (int)seed);
        accepted += contractive;
        diverging += spread > 1;
    }
    cr_assert(accepted >= 5 && diverging >= 2, "%d accepted, %d diverging", accepted, diverging);
}

Test(surface, the_fixed_rules_are_contractive)
{
    const fr_fit fits[FR_MAX_FITS] = {0};
    fr_rule rules[FR_MAX_RULES];
    fr_list_rules(fits, rules);
    cr_assert(fr_is_contractive(&rules[FR_RULE_SMOOTH]));
    cr_assert(fr_is_contractive(&rules[FR_RULE_BILINEAR]));
}
