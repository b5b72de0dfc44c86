/* What the methods find, before it is shaded. */
#include <math.h>
#include <stdlib.h>

#include "attractor/methods.h"
#include "attractor/shift.h"
#include "attractor/systems.h"

enum { SIDE = 256, PIXELS = SIDE * SIDE, METHODS = 3 };

typedef bool mask[SIDE][SIDE];

static fr_scene scene;
static uint32_t hits[PIXELS];
static fr_spot spots[PIXELS];
static mask masks[METHODS];

static void tear_down(void)
{
    fr_scene_free(&scene);
    close_systems();
}

TestSuite(methods, .init = open_systems, .fini = tear_down);

static void place_in(const fractile_ifs *system, uint32_t width)
{
    fractile_render_settings settings;
    fractile_render_defaults(&settings);
    settings.width = width;
    settings.height = PIXELS / width;
    fr_scene_free(&scene);
    ASSERT_OK(suite_context, fr_scene_create(suite_context, system, &settings, &scene));
}

static void place(const fractile_ifs *system)
{
    place_in(system, SIDE);
}

/* Returns how many pixels are covered. */
static int cover(int method, int iterations)
{
    for (int i = 0; i < PIXELS; i++) {
        hits[i] = 0;
        spots[i] = (fr_spot){0};
    }
    if (method == FRACTILE_RENDER_CHAOS)
        ASSERT_OK(suite_context, fr_play_chaos(suite_context, &scene, 1, 2000000, hits));
    else if (method == FRACTILE_RENDER_DETERMINISTIC)
        ASSERT_OK(suite_context, fr_iterate_sets(suite_context, &scene, iterations, spots));
    else
        ASSERT_OK(suite_context, fr_time_escapes(suite_context, &scene, spots));
    int count = 0;
    for (int i = 0; i < PIXELS; i++)
        count += masks[method][i / SIDE][i % SIDE] = hits[i] > 0 || spots[i].quarters;
    return count;
}

static bool is_within_two_pixels(mask of, int x, int y)
{
    for (int v = y - 2; v <= y + 2; v++)
        for (int u = x - 2; u <= x + 2; u++)
            if (u >= 0 && u < SIDE && v >= 0 && v < SIDE && of[v][u] && hypot(u - x, v - y) <= 2)
                return true;
    return false;
}

static void assert_methods_agree(const fractile_ifs *system)
{
    place(system);
    for (int method = 0; method < METHODS; method++)
        cr_assert_gt(cover(method, FRACTILE_RENDER_LIMIT_SET), 500);
    for (int pair = 0; pair < METHODS * METHODS; pair++) {
        int strays = 0;
        for (int i = 0; i < PIXELS; i++)
            strays += masks[pair / METHODS][i / SIDE][i % SIDE] &&
                      !is_within_two_pixels(masks[pair % METHODS], i % SIDE, i / SIDE);
        cr_assert_eq(strays, 0, "%s: %d pixels of method %d are far from method %d", system->name,
                     strays, pair / METHODS, pair % METHODS);
    }
}

Test(methods, agree_on_the_gasket_and_the_twin_dragon)
{
    assert_methods_agree(sample_system("gasket"));
    assert_methods_agree(sample_system("twin-dragon"));
}

Test(methods, agree_where_a_map_is_singular)
{
    assert_methods_agree(sample_system("fern"));
    assert_methods_agree(sample_system("tree"));
}

Test(methods, agree_in_space)
{
    assert_methods_agree(system_of("twist (3D) {\n"
                                   ".5 0 0  0 .5 0  0 0 .5  0 0 0\n"
                                   "0 0 .5  0 .4 0  -.5 0 0  1 0 0\n"
                                   ".4 0 0  0 .3 -.3  0 .3 .3  0 1 1\n}"));
}

Test(methods, agree_where_only_runs_of_maps_contract)
{
    assert_methods_agree(system_of("shear { .4 1 0 .4 0 0\n .4 0 0 .4 1 1\n .4 0 0 -.4 3 0 }"));
    cr_assert(scene.system.bounded);
    cr_assert_gt(fr_stretch(scene.system.maps), 1);
}

Test(methods, stretch_and_growth_of_known_matrices)
{
    const fr_affine shear = {.rows = {{1, 1, 0}, {0, 1, 0}}};
    const fr_affine cycle = {.rows = {{0, 2, 0}, {0, 0, -0.5}, {0.125, 0, 0}}};
    cr_assert_float_eq(fr_stretch(&shear), (1 + sqrt(5)) / 2, 1e-7);
    cr_assert_float_eq(fr_growth(&shear), 1, 1e-5);
    cr_assert_float_eq(fr_stretch(&cycle), 2, 1e-7);
    cr_assert_float_eq(fr_growth(&cycle), 0.5, 1e-5);
}

Test(methods, the_two_map_example_fills_its_rectangle)
{
    place(system_of(RECTANGLE_SYSTEM));
    const fr_vector low = fr_apply(&scene.from_world, (fr_vector){0, 100 * sqrt(2), 0});
    const fr_vector high = fr_apply(&scene.from_world, (fr_vector){200, 0, 0});
    cr_assert(low.x > 0 && high.x < SIDE && high.x - low.x > 0.9 * SIDE);
    for (int method = 0; method < METHODS; method++) {
        cover(method, FRACTILE_RENDER_LIMIT_SET);
        int wrong = 0;
        for (int y = 0; y < SIDE; y++) {
            for (int x = 0; x < SIDE; x++) {
                const double inside = fmin(fmin(x + 0.5 - low.x, high.x - x - 0.5),
                                           fmin(y + 0.5 - low.y, high.y - y - 0.5));
                wrong += masks[method][y][x] ? inside < -1.5 : inside > 0.5;
            }
        }
        cr_assert_eq(wrong, 0, "method %d", method);
    }
}

/* The paper's ball has a radius of 400. */
Test(methods, the_example_point_takes_maps_2_2_1_1_and_escapes_at_step_11)
{
    fr_system system;
    fr_shift shift;
    ASSERT_OK(suite_context,
              fr_system_create(suite_context, system_of(RECTANGLE_SYSTEM), true, &system));
    ASSERT_OK(suite_context, fr_shift_create(suite_context, &system,
                                             (fr_vector){100, 50 * sqrt(2), 0}, 400, 0.1, &shift));
    const fr_orbit orbit = fr_shift_follow(&shift, 208, 100 * sqrt(2));
    cr_assert(orbit.escaped);

    char backwards[64] = {0};
    size_t steps = 0;
    for (const fr_piece *at = orbit.last; at != shift.pieces; at = &shift.pieces[at->parent])
        backwards[steps++] = (char)('1' + fr_last_map(&shift, at));
    cr_assert_eq(steps, 10);
    cr_assert_str_eq(backwards + steps - 4, "1122");

    cr_assert_not(fr_shift_follow(&shift, 199, 100 * sqrt(2)).escaped);
    fr_shift_free(&shift);
    fr_system_free(&system);
}

Test(methods, the_measure_of_the_quarters)
{
    place_in(system_of("0.5 0 0 0.5 0 0 0.4\n0.5 0 0 0.5 0.5 0 0.6"), PIXELS);
    cover(FRACTILE_RENDER_CHAOS, 0);
    const fr_affine to_world = fr_inverse(&scene.from_world);
    double quarters[4] = {0};
    for (int i = 0; i < PIXELS; i++) {
        const double x = fr_apply(&to_world, (fr_vector){i + 0.5, 0, 0}).x;
        quarters[(x > 0.25) + (x > 0.5) + (x > 0.75)] += hits[i] / 2e6;
    }
    const double expected[] = {0.16, 0.24, 0.24, 0.36};
    for (int i = 0; i < 4; i++)
        cr_assert_float_eq(quarters[i], expected[i], 0.002, "%g", quarters[i]);
}

Test(methods, each_step_of_the_gasket_keeps_three_quarters)
{
    place(sample_system("gasket"));
    const double box = cover(FRACTILE_RENDER_DETERMINISTIC, 0);
    cr_assert_float_eq(box / (0.92 * SIDE * 0.92 * SIDE), 0.866, 0.02);
    for (int step = 1; step <= 3; step++) {
        const double share = cover(FRACTILE_RENDER_DETERMINISTIC, step) / box;
        cr_assert_float_eq(share, pow(0.75, step), 0.03);
    }
    cr_assert_eq(cover(FRACTILE_RENDER_DETERMINISTIC, FRACTILE_MAX_ITERATIONS),
                 cover(FRACTILE_RENDER_DETERMINISTIC, FRACTILE_RENDER_LIMIT_SET));
}

Test(methods, escape_time_grows_towards_the_attractor)
{
    place(system_of(RECTANGLE_SYSTEM));
    cover(FRACTILE_RENDER_ESCAPE, 0);
    int rises = 0;
    for (const fr_spot *spot = &spots[SIDE / 2]; !spot[SIDE].quarters; spot += SIDE) {
        cr_assert_geq(spot[SIDE].time, spot->time);
        rises += spot[SIDE].time > spot->time;
    }
    cr_assert_geq(rises, 3);
}

Test(methods, the_view_holds_a_tip_that_chance_never_reaches)
{
    place(system_of(".5 0 0 .5 0 0 1\n.5 0 0 .5 1 0 1\n.5 0 0 .5 0 4 1e-9"));
    cr_assert_float_eq(fr_apply(&scene.from_world, (fr_vector){0, 8, 0}).y, 0.04 * SIDE, 1);
}
