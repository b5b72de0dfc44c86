#include <math.h>
#include <string.h>

#include "attractor/systems.h"
#include "core/arithmetic.h"
#include "core/image.h"

SYSTEM_SUITE(render);

static fractile_render_settings small(int method)
{
    fractile_render_settings settings;
    fractile_render_defaults(&settings);
    settings.method = (fractile_render_method)method;
    settings.width = 97;
    settings.height = 61;
    settings.points = 200000;
    return settings;
}

static fractile_image draw(fractile_context *on, const fractile_render_settings *settings)
{
    fractile_image image;
    ASSERT_OK(on, fractile_render(on, parsed->systems, settings, &image));
    return image;
}

/* Frees the image. Escape time's glow is dimmer than any of the attractor. */
static int count_bright(fractile_image image)
{
    int count = 0;
    for (int y = 0; y < (int)image.height; y++)
        for (int x = 0; x < (int)image.width; x++)
            count += fr_image_get(&image, x, y, 1) > 48;
    fractile_image_free(&image);
    return count;
}

/* Frees both. */
static bool are_equal(fractile_image first, fractile_image second)
{
    const bool equal = test_images_equal(&first, &second);
    fractile_image_free(&first);
    fractile_image_free(&second);
    return equal;
}

static void assert_refused(const fractile_render_settings *settings, const char *reason)
{
    fractile_image image;
    cr_assert_neq(fractile_render(suite_context, parsed->systems, settings, &image), FRACTILE_OK);
    cr_assert_null(image.pixels);
    assert_detail(reason);
}

Test(render, pixels_depend_on_the_seed_but_not_on_threads)
{
    sample_system("fern");
    fractile_context *several = test_context_on(FRACTILE_DEVICE_CPU, FRACTILE_SIMD_AUTO, 3);
    for (int method = 0; method < 3; method++) {
        const fractile_render_settings settings = small(method);
        cr_assert(are_equal(draw(suite_context, &settings), draw(several, &settings)));
    }
    fractile_render_settings first = small(FRACTILE_RENDER_CHAOS), second = first;
    second.seed = 1;
    cr_assert_not(are_equal(draw(suite_context, &first), draw(suite_context, &second)));
    fractile_context_destroy(several);
}

Test(render, more_measure_is_brighter)
{
    system_of(".5 0 0 .5 0 0 .1\n.5 0 0 .5 0 1 .1\n.5 0 0 .5 1 0 .4\n.5 0 0 .5 1 1 .4");
    const fractile_render_settings settings = small(FRACTILE_RENDER_CHAOS);
    fractile_image image = draw(suite_context, &settings);
    for (int channel = 0; channel < 3; channel++)
        cr_assert_lt(fr_image_get(&image, 38, 30, channel), fr_image_get(&image, 66, 30, channel));
    fractile_image_free(&image);
}

Test(render, points_and_lines_in_pictures_of_any_shape)
{
    static const char *const systems[] = {
        "0 0 0 0 0 0",
        ".5 .1 -.1 .5 3e20 7",
        ".5 0 0 .5 0 0\n.5 0 0 .5 1e-12 0",
        "x (3D) {.5 0 0 0 .5 0 0 0 .5 0 0 0\n.5 0 0 0 .5 0 0 0 .5 0 0 1}",
    };
    static const uint32_t sizes[][2] = {{1, 1}, {1, 50}, {50, 1}, {33, 20}};
    for (size_t i = 0; i < FR_COUNT_OF(systems) * FR_COUNT_OF(sizes); i++) {
        system_of(systems[i / FR_COUNT_OF(sizes)]);
        for (int method = 0; method < 3; method++) {
            fractile_render_settings settings = small(method);
            settings.width = sizes[i % FR_COUNT_OF(sizes)][0];
            settings.height = sizes[i % FR_COUNT_OF(sizes)][1];
            settings.yaw = settings.pitch = 0;
            settings.points = 1000;
            const int count = count_bright(draw(suite_context, &settings));
            cr_assert(count >= 1 && count <= 120, "case %zu, method %d: %d", i, method, count);
        }
    }
}

Test(render, the_view_turns_a_system_in_space)
{
    system_of("flat (3D) {.5 0 0 0 .5 0 0 0 .5 0 0 0\n.5 0 0 0 .5 0 0 0 .5 1 0 0\n"
              ".5 0 0 0 .5 0 0 0 .5 0 1 0}");
    fractile_render_settings settings = small(FRACTILE_RENDER_CHAOS);
    settings.yaw = settings.pitch = 0;
    cr_assert_gt(count_bright(draw(suite_context, &settings)), 500);
    settings.yaw = 90;
    cr_assert_leq(count_bright(draw(suite_context, &settings)), 61);
}

Test(render, a_solid_is_drawn_whole_with_coarser_cells)
{
    fractile_ifs_map maps[8];
    for (int i = 0; i < 8; i++)
        maps[i] = (fractile_ifs_map){.matrix = {{0.5, 0, 0}, {0, 0.5, 0}, {0, 0, 0.5}},
                                     .offset = {i & 1, i >> 1 & 1, i >> 2},
                                     .probability = NAN};
    const fractile_ifs cube = {.dimensions = 3, .maps = maps, .map_count = 8};
    fractile_render_settings settings = small(FRACTILE_RENDER_DETERMINISTIC);
    settings.width = settings.height = 125;
    settings.yaw = settings.pitch = 0;
    fractile_image image;
    ASSERT_OK(suite_context, fractile_render(suite_context, &cube, &settings, &image));
    const double side = sqrt(count_bright(image));
    cr_assert_float_eq(side, 116, 2);
}

Test(render, a_system_that_diverges_is_refused_with_the_reason)
{
    static const char *const cases[][2] = {
        {".5 0 0 .5 0 0\n2 0 0 2 1 0", "diverges: map 2 is not contractive"},
        {"1 0 0 1 1 0", "diverges: map 1 is not contractive"},
        {"0 0 0 .2 0 0 .1\n0 -1.5 1.5 0 0 1 .9", "by up to 1.5"},
        {"0 2 0 0 1 0\n0 0 2 0 0 1", "diverges"}, /* each map alone ends in a point */
    };
    for (size_t i = 0; i < FR_COUNT_OF(cases) * 3; i++) {
        system_of(cases[i / 3][0]);
        const fractile_render_settings settings = small((int)(i % 3));
        assert_refused(&settings, cases[i / 3][1]);
    }
}

Test(render, contraction_on_average_is_enough_for_chaos_alone)
{
    system_of(".3 0 0 .3 1 0 .3\n0 -1 1 0 0 0 .7");
    fractile_render_settings settings = small(FRACTILE_RENDER_CHAOS);
    cr_assert_gt(count_bright(draw(suite_context, &settings)), 100);
    cr_assert_not_null(strstr(last_warning, "map 2 is not contractive"));
    settings.method = FRACTILE_RENDER_ESCAPE;
    assert_refused(&settings, "the chaos method can draw them");
}

Test(render, escape_warns_where_it_cannot_try_every_choice)
{
    const fractile_render_settings settings = small(FRACTILE_RENDER_ESCAPE);
    sample_system("twin-dragon");
    cr_assert_gt(count_bright(draw(suite_context, &settings)), 1000);
    cr_assert_str_empty(last_warning);
    system_of(".9 -.1 .1 .9 1 0\n.9 .1 -.1 .9 -1 0\n.9 0 0 .9 0 1");
    cr_assert_gt(count_bright(draw(suite_context, &settings)), 1000);
    cr_assert_not_null(strstr(last_warning, "may have missed parts"));
}

Test(render, bad_settings_are_refused)
{
    system_of(".9995 0 0 .9995 0 0\n.1 0 0 .1 1 1");
    fractile_render_settings settings = small(FRACTILE_RENDER_ESCAPE);
    assert_refused(&settings, "too slowly");
    settings.width = settings.height = 1 << 20;
    assert_refused(&settings, "over the limit");
    settings.pitch = NAN;
    assert_refused(&settings, "finite");
    settings = small(3);
    assert_refused(&settings, "no method 3");
}

static bool refuse_to_go_on(void *user, double done)
{
    (void)user;
    cr_assert(done >= 0 && done <= 1);
    return false;
}

Test(render, every_method_can_be_cancelled)
{
    sample_system("gasket");
    suite_context->settings.progress = refuse_to_go_on;
    for (int method = 0; method < 3; method++) {
        const fractile_render_settings settings = small(method);
        assert_refused(&settings, "cancelled");
    }
}
