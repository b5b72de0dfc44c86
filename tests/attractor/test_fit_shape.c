#include <math.h>
#include <stdlib.h>

#include "attractor/shape/field.h"
#include "attractor/shape/foreground.h"
#include "attractor/systems.h"
#include "core/image.h"

SYSTEM_SUITE(fit_shape);

/* On the unit square, with a turn, a shear and a mirroring. */
static const fractile_ifs_map known_maps[] = {
    {.matrix = {{0.45, 0.12}, {-0.05, 0.4}}, .offset = {0.02, 0.08}},
    {.matrix = {{0.1, -0.42}, {0.48, 0.08}}, .offset = {0.88, 0.05}},
    {.matrix = {{-0.5, 0.1}, {0.15, 0.42}}, .offset = {0.62, 0.45}},
};

static fractile_image blank(int side, uint32_t channels, uint32_t depth, const int *colour)
{
    fractile_image image;
    ASSERT_OK(suite_context, fractile_image_create(suite_context, (uint32_t)side, (uint32_t)side,
                                                   channels, depth, &image));
    for (int i = 0; i < side * side; i++)
        for (int channel = 0; channel < (int)channels; channel++)
            fr_image_set(&image, i % side, i / side, channel, colour[channel]);
    return image;
}

static fractile_image known_attractor(int side)
{
    const fractile_image image = blank(side, 1, 8, (const int[]){255});
    uint64_t random = 1;
    double x = 0.3, y = 0.3;
    for (int i = 0; i < 100000; i++) {
        const fractile_ifs_map *map = &known_maps[fr_random(&random) % FR_COUNT_OF(known_maps)];
        const double next_x = map->matrix[0][0] * x + map->matrix[0][1] * y + map->offset[0];
        y = map->matrix[1][0] * x + map->matrix[1][1] * y + map->offset[1];
        x = next_x;
        if (i > 20)
            fr_image_set(&image, (int)(x * side), side - 1 - (int)(y * side), 0, 0);
    }
    return image;
}

static fractile_shape_fit *fit_of(fractile_context *context, const fractile_image *image, int maps,
                                  int attempts, uint64_t seed)
{
    fractile_shape_fit_settings settings;
    fractile_shape_fit_defaults(&settings);
    settings.maps = maps;
    settings.attempts = attempts;
    settings.seed = seed;
    fractile_shape_fit *fit;
    ASSERT_OK(context, fractile_fit_shape(context, image, &settings, &fit));
    return fit;
}

static bool has_map(const fractile_ifs *system, const fractile_ifs_map *known, int side)
{
    for (size_t i = 0; i < system->map_count; i++) {
        const fractile_ifs_map *map = &system->maps[i];
        double worst = 0;
        for (int row = 0; row < 2; row++) {
            worst = fmax(worst, fabs(map->offset[row] / side - known->offset[row]));
            for (int column = 0; column < 2; column++)
                worst = fmax(worst, fabs(map->matrix[row][column] - known->matrix[row][column]));
        }
        if (worst < 0.02)
            return true;
    }
    return false;
}

Test(fit_shape, an_attractor_gives_back_its_maps_at_any_size)
{
    for (int side = 160; side <= 800; side *= 5) {
        fractile_image image = known_attractor(side);
        fractile_shape_fit *fit = fit_of(suite_context, &image, 3, 1, 0);
        for (size_t i = 0; i < FR_COUNT_OF(known_maps); i++)
            cr_assert(has_map(&fit->system, &known_maps[i], side), "map %zu at %d", i, side);
        cr_assert_lt(fit->attractor_distance_95, 1.5 + side / 400.0);
        cr_assert_leq(fit->attractor_distance_95, fit->attractor_distance);
        cr_assert_leq(fit->attractor_distance, fit->bound);
        fractile_shape_fit_free(fit);
        fractile_image_free(&image);
    }
}

Test(fit_shape, the_seed_matters_and_the_threads_do_not)
{
    fractile_image image = known_attractor(24);
    fractile_context *threaded = test_context_on(FRACTILE_DEVICE_CPU, FRACTILE_SIMD_AUTO, 3);
    fractile_shape_fit *fits[] = {fit_of(suite_context, &image, 2, 2, 7),
                                  fit_of(threaded, &image, 2, 2, 7),
                                  fit_of(threaded, &image, 2, 2, 8)};
    const size_t size = 2 * sizeof(fractile_ifs_map);
    cr_assert_arr_eq(fits[0]->system.maps, fits[1]->system.maps, size);
    cr_assert_arr_neq(fits[0]->system.maps, fits[2]->system.maps, size);
    for (size_t i = 0; i < FR_COUNT_OF(fits); i++)
        fractile_shape_fit_free(fits[i]);
    fractile_context_destroy(threaded);
    fractile_image_free(&image);
}

Test(fit_shape, a_line_is_a_shape_but_a_dot_is_not)
{
    fractile_image image = blank(40, 1, 8, (const int[]){0});
    fractile_shape_fit *fit;
    cr_assert_eq(fractile_fit_shape(suite_context, &image, NULL, &fit), FRACTILE_ERROR_ARGUMENT);
    assert_detail("no shape");
    fr_image_set(&image, 0, 9, 0, 255);
    cr_assert_eq(fractile_fit_shape(suite_context, &image, NULL, &fit), FRACTILE_ERROR_ARGUMENT);
    assert_detail("too small");
    for (int x = 0; x < 40; x++)
        fr_image_set(&image, x, 9, 0, 255);
    fit = fit_of(suite_context, &image, 2, 1, 0);
    cr_assert_lt(fit->attractor_distance, 2);
    fractile_shape_fit_free(fit);
    fractile_image_free(&image);
}

/* The square fills most of the picture, so only the border tells what is behind it. */
Test(fit_shape, the_foreground_is_dark_light_or_opaque)
{
    static const struct {
        uint32_t channels, depth;
        int behind[4], square[4];
        fractile_foreground kind;
    } cases[] = {
        {1, 8, {230}, {120}, FRACTILE_FOREGROUND_DARK},
        {1, 16, {100}, {9000}, FRACTILE_FOREGROUND_LIGHT},
        {3, 8, {255, 255, 255}, {255, 255, 0}, FRACTILE_FOREGROUND_DARK},
        {4, 8, {0, 0, 0, 255}, {0, 0, 90, 255}, FRACTILE_FOREGROUND_LIGHT},
        {2, 8, {0, 0}, {0, 200}, FRACTILE_FOREGROUND_OPAQUE},
    };
    for (size_t i = 0; i < FR_COUNT_OF(cases); i++) {
        fractile_image image = blank(12, cases[i].channels, cases[i].depth, cases[i].behind);
        for (int at = 0; at < 100; at++)
            for (int channel = 0; channel < (int)cases[i].channels; channel++)
                fr_image_set(&image, 1 + at % 10, 1 + at / 10, channel, cases[i].square[channel]);
        const fr_foreground found = fr_find_foreground(&image, FRACTILE_FOREGROUND_AUTO);
        cr_assert_eq(found.kind, cases[i].kind, "case %zu", i);
        cr_assert(fr_in_foreground(&found, 1, 1) && !fr_in_foreground(&found, 0, 1), "case %zu", i);
        fractile_image_free(&image);
    }
}

Test(fit_shape, the_colour_under_a_transparent_corner_does_not_count)
{
    fractile_image image = blank(20, 2, 8, (const int[]){255, 255});
    fr_image_set(&image, 10, 10, 0, 220);
    fr_image_set(&image, 0, 0, 0, 0);
    fr_image_set(&image, 0, 0, 1, 0);
    const fr_foreground found = fr_find_foreground(&image, FRACTILE_FOREGROUND_AUTO);
    cr_assert_eq(found.kind, FRACTILE_FOREGROUND_DARK);
    cr_assert(fr_in_foreground(&found, 10, 10));
    cr_assert_not(fr_in_foreground(&found, 0, 0));
    fractile_image_free(&image);
}

Test(fit_shape, progress_rises_to_one_and_can_cancel)
{
    fractile_image image = known_attractor(24);
    progress_log log = {.cancel_at = INFINITY};
    log_progress(suite_context, &log);
    fractile_shape_fit_free(fit_of(suite_context, &image, 2, 1, 0));
    cr_assert_eq(log.done, 1);

    log = (progress_log){.cancel_at = 0};
    fractile_shape_fit *fit;
    cr_assert_eq(fractile_fit_shape(suite_context, &image, NULL, &fit), FRACTILE_CANCELLED);
    cr_assert_null(fit);
    fractile_image_free(&image);
}

Test(fit_shape, the_field_agrees_with_a_full_search)
{
    enum { REACH = 20, SIDE = 2 * REACH + 1 };
    uint64_t random = 3;
    fr_xy points[30];
    for (size_t i = 0; i < FR_COUNT_OF(points); i++)
        points[i] = (fr_xy){(float)(fr_random(&random) % 400) / 10 - REACH,
                            (float)(fr_random(&random) % 400) / 10 - REACH};
    fr_field field;
    cr_assert(fr_field_create(&(fr_xy_set){.points = points, .count = FR_COUNT_OF(points)}, REACH,
                              &field));
    for (int cell = 0; cell < SIDE * SIDE; cell++) {
        const int row = cell / SIDE;
        const fr_xy centre = {cell % SIDE - REACH, row - REACH};
        float least = INFINITY;
        for (size_t i = 0; i < FR_COUNT_OF(points); i++)
            least = fminf(least, fr_xy_squared_distance(centre, points[i]));
        cr_assert_float_eq(sqrtf(fr_xy_squared_distance(centre, fr_nearest(&field, centre))),
                           sqrtf(least), 0.5);
    }
    free(field.nearest);
}
