#include "attractor/scene.h"

#include <math.h>
#include <stdlib.h>

#include "attractor/outline.h"
#include "core/arithmetic.h"

#define FILLED_SHARE 0.92 /* of the picture's width or height */
#define BALL_MARGIN 1.04  /* for what an outline misses between its directions */

typedef struct bounds {
    fr_vector low, high;
} bounds;

/* Rows: right, down and towards the viewer. */
static fr_affine orientation(int dimensions, const fractile_render_settings *settings)
{
    const double radians = dimensions == 3 ? FR_PI / 180 : 0;
    const double yaw = fmod(settings->yaw, 360) * radians;
    const double pitch = fmod(settings->pitch, 360) * radians;
    return (fr_affine){.rows = {{cos(yaw), 0, -sin(yaw)},
                                {sin(pitch) * sin(yaw), -cos(pitch), sin(pitch) * cos(yaw)},
                                {cos(pitch) * sin(yaw), sin(pitch), cos(pitch) * cos(yaw)}}};
}

static bounds bounds_under(const fr_affine *map, const fr_outline *outline)
{
    bounds all = {{INFINITY, INFINITY, INFINITY}, {-INFINITY, -INFINITY, -INFINITY}};
    for (int i = 0; i < outline->count; i++) {
        const fr_vector p = fr_apply(map, outline->points[i]), low = all.low, high = all.high;
        all.low = (fr_vector){fmin(low.x, p.x), fmin(low.y, p.y), fmin(low.z, p.z)};
        all.high = (fr_vector){fmax(high.x, p.x), fmax(high.y, p.y), fmax(high.z, p.z)};
    }
    return all;
}

static fr_vector middle(bounds box)
{
    return fr_scaled(fr_sum(box.low, box.high), 0.5);
}

static fr_affine fitting_view(const fr_scene *scene, const fr_affine *turn,
                              const fr_outline *outline)
{
    const bounds seen = bounds_under(turn, outline);
    const fr_vector size = fr_difference(seen.high, seen.low), centre = middle(seen);
    /* A point, or a line seen end on, is not enlarged until rounding errors fill the picture. */
    const double least = 1e-9 * (sqrt(fr_dot(centre, centre)) + 1e-30) + 1e-3 * size.z;
    const double scale = FILLED_SHARE * fmin(scene->width / fmax(size.x, least),
                                             scene->height / fmax(size.y, least));
    /* The middle of a pixel, so that an attractor that is a line does not straddle two rows. */
    const fr_vector target = {floor(0.5 * scene->width) + 0.5, floor(0.5 * scene->height) + 0.5, 0};
    const fr_affine zoom = {.rows = {{scale, 0, 0}, {0, scale, 0}, {0, 0, scale}},
                            .offset = fr_difference(target, fr_scaled(centre, scale))};
    return fr_compose(&zoom, turn);
}

static fr_vector farthest(const fr_outline *outline, fr_vector from)
{
    fr_vector found = from;
    for (int i = 0; i < outline->count; i++)
        if (fr_squared_distance(outline->points[i], from) > fr_squared_distance(found, from))
            found = outline->points[i];
    return found;
}

/* Ever shorter steps towards the farthest point lead to the centre of the smallest ball. */
static void fit_ball(fr_scene *scene, const fr_outline *outline)
{
    enum { STEPS = 200 };
    fr_vector centre = outline->points[0];
    for (int step = 2; step < STEPS; step++)
        centre =
            fr_sum(centre, fr_scaled(fr_difference(farthest(outline, centre), centre), 1.0 / step));
    const fr_vector rim = fr_apply(&scene->from_world, farthest(outline, centre));
    scene->centre = fr_apply(&scene->from_world, centre);
    scene->radius = fmax(BALL_MARGIN * sqrt(fr_squared_distance(rim, scene->centre)), 0.01);
}

static void fit_box(fr_scene *scene, const fr_outline *outline)
{
    const bounds own = bounds_under(&FR_IDENTITY, outline);
    const fr_vector size = fr_difference(own.high, own.low);
    const fr_affine box = {.rows = {{size.x, 0, 0}, {0, size.y, 0}, {0, 0, size.z}},
                           .offset = own.low};
    scene->box = fr_compose(&scene->from_world, &box);
}

/* The steps of the set operator begin with the box, so then that must be in view. */
static void add_box_corners(fr_outline *outline)
{
    const bounds own = bounds_under(&FR_IDENTITY, outline);
    for (int corner = 0; corner < 8; corner++)
        outline->points[outline->count++] =
            (fr_vector){corner & 1 ? own.high.x : own.low.x, corner & 2 ? own.high.y : own.low.y,
                        corner & 4 ? own.high.z : own.low.z};
}

static void move_maps_into_view(fr_scene *scene)
{
    const fr_affine to_world = fr_inverse(&scene->from_world);
    for (int i = 0; i < scene->system.count; i++) {
        const fr_affine from_view = fr_compose(&scene->system.maps[i], &to_world);
        scene->system.maps[i] = fr_compose(&scene->from_world, &from_view);
    }
}

fractile_status fr_scene_create(fractile_context *context, const fractile_ifs *given,
                                const fractile_render_settings *settings, fr_scene *scene)
{
    *scene = (fr_scene){.width = (int)settings->width, .height = (int)settings->height};
    FR_TRY(fr_system_create(context, given, settings->method != FRACTILE_RENDER_CHAOS,
                            &scene->system));
    fr_outline *outline = malloc(sizeof *outline);
    if (!outline)
        return fr_out_of_memory(context);
    const fr_affine turn = orientation(given->dimensions, settings);
    fr_find_outline(&scene->system, outline);
    if (settings->method == FRACTILE_RENDER_DETERMINISTIC && settings->iterations >= 0)
        add_box_corners(outline);
    scene->from_world = fitting_view(scene, &turn, outline);
    fit_ball(scene, outline);
    fit_box(scene, outline);
    move_maps_into_view(scene);
    free(outline);
    return FRACTILE_OK;
}

void fr_scene_free(fr_scene *scene)
{
    fr_system_free(&scene->system);
}
