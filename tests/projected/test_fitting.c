#include <math.h>

#include "projected/fit.h"
#include "projected/marquardt.h"
#include "random_code.h"
#include "support/support.h"

/* Rosenbrock's valley, in each pair of unknowns. Its one minimum is where all are 1. */
static void valleys(void *user, const double *unknowns, bool derivatives, fr_quadratic *result)
{
    (void)user;
    (void)derivatives;
    *result = (fr_quadratic){0};
    for (int i = 0; i < FR_UNKNOWNS; i += 2) {
        const double x = unknowns[i], y = unknowns[i + 1];
        const double misses[2] = {10 * (x * x - y), 1 - x}, slopes[2][2] = {{-20 * x, 10}, {1, 0}};
        for (int m = 0; m < 2; m++) {
            result->error += misses[m] * misses[m];
            for (int a = 0; a < 2; a++) {
                result->pull[i + a] += slopes[m][a] * misses[m];
                for (int b = 0; b < 2; b++)
                    result->curvature[i + a][i + b] += slopes[m][a] * slopes[m][b];
            }
        }
    }
}

Test(fitting, marquardt_follows_a_curved_valley)
{
    double unknowns[FR_UNKNOWNS];
    for (int i = 0; i < FR_UNKNOWNS; i++)
        unknowns[i] = i % 2 ? 1 : -1.2 + i / 40.0;
    fr_quadratic end;
    fr_marquardt(valleys, NULL, 100, unknowns, &end);
    cr_assert_lt(end.error, 1e-12);
    for (int i = 0; i < FR_UNKNOWNS; i++)
        cr_assert_float_eq(unknowns[i], 1, 1e-5);
}

/* A random code, and as its target the picture that it gives. */
typedef struct scene {
    fractile_context *context;
    fr_projected_code code;
    fr_rule rules[FR_MAX_RULES];
    fr_grid target;
    fr_plane_search search;
} scene;

static void open_scene(scene *s)
{
    s->target = grid_at_level(s->context, &s->code, 0);
    const fr_plane *points = &s->target.points;
    for (int y = 0; y < points->height; y++)
        for (int x = 0; x < points->width; x++)
            fr_row(points, y)[x] = (int16_t)fr_sample_of(fr_row(points, y)[x]);
    fr_list_rules(s->code.fits, s->rules);
    s->search = (fr_plane_search){.surface = &s->code.surfaces[0], .lambda = 100};
    ASSERT_OK(s->context, fr_gradient_create(s->context, points, s->search.surface, s->rules,
                                             &s->search.gradient));
}

static void close_scene(scene *s)
{
    fr_gradient_free(&s->search.gradient);
    fr_grid_free(&s->target);
    fr_projected_code_free(&s->code);
    fractile_context_destroy(s->context);
}

/* The pull is exact for any rules, so it must give the slope of the true error. */
Test(fitting, the_pull_is_the_gradient_of_the_error)
{
    scene s = {.context = test_context()};
    s.code = random_code(s.context, 45, 27, 1, 1, 2);
    open_scene(&s);
    fr_gradient *gradient = &s.search.gradient;
    for (int l = 1; l <= 4; l++) {
        const fr_level *level = &s.search.surface->levels[l];
        const fr_motion motion = {&gradient->stages[l - 1], 0, 0,
                                  (fr_offset_kind)(l % FR_OFFSET_KINDS)};
        int16_t *offset = &fr_offsets_at(level, 0, 0)->band[motion.band];
        fr_patch_at(level, 0, 0)->split = true;
        *offset += 2;
        fr_gradient_measure(gradient);
        const fr_parabola parabola = fr_motion_error(&motion);
        *offset += 1;
        const double beyond = fr_gradient_tabulate(gradient);
        *offset -= 2;
        const double before = fr_gradient_tabulate(gradient);
        *offset -= 1;
        const int step = fr_dequantise(1, fr_step(s.search.surface, l, motion.band));
        const double slope = (beyond - before) / (2 * step);
        cr_assert_float_eq(-2 * parabola.best * parabola.stiffness, slope, slope / 50, "%d", l);
    }
    close_scene(&s);
}

Test(fitting, the_matrices_that_made_a_surface_are_found_again)
{
    enum { LEVEL = 2, COLUMNS = 8, COUNT = (COLUMNS - 2) * (COLUMNS - 2) };
    scene s = {.context = test_context()};
    s.code = random_code(s.context, 128, 128, LEVEL + 1, 2, 3);
    uint64_t seed = 4;
    const fr_fit truth = s.code.fits[0] = random_fit(&seed, 2);
    for (int l = 1; l <= LEVEL; l++) {
        const fr_level *level = &s.code.surfaces[0].levels[l];
        for (int i = 0; i < level->columns * level->rows; i++)
            level->patches[i].rule = (uint8_t)fr_fitted_rule(0, FR_MIRRORED);
    }
    open_scene(&s);
    fr_gradient_measure(&s.search.gradient);
    fr_member members[COUNT];
    for (int i = 0; i < COUNT; i++)
        members[i] = (fr_member){{&s.search, LEVEL, 1 + i % (COLUMNS - 2), 1 + i / (COLUMNS - 2)},
                                 FR_MIRRORED};
    fr_fit found = {.present = true};
    ASSERT_OK(s.context, fr_fit_matrices(s.context, members, COUNT, 1, &found));
    cr_assert_gt(fr_fit_bits(&truth), fr_fit_bits(&(fr_fit){0}));
    cr_assert_arr_eq(found.parameters, truth.parameters, sizeof truth.parameters);
    close_scene(&s);
}
