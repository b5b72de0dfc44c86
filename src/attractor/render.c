#include <math.h>
#include <stdlib.h>

#include "api/reserved.h"
#include "attractor/shade.h"

enum { POINTS_PER_PIXEL = 16, FEWEST_POINTS = 1 << 20 };

void fractile_render_defaults(fractile_render_settings *settings)
{
    *settings = (fractile_render_settings){.width = 1024,
                                           .height = 1024,
                                           .yaw = 20,
                                           .pitch = 25,
                                           .iterations = FRACTILE_RENDER_LIMIT_SET};
}

static fractile_status check_settings(fractile_context *context,
                                      const fractile_render_settings *settings)
{
    FR_TRY(FR_CHECK_RESERVED(context, settings->reserved));
    if ((unsigned)settings->method > FRACTILE_RENDER_ESCAPE)
        return FR_FAIL(context, FRACTILE_ERROR_ARGUMENT, "there is no method %d",
                       (int)settings->method);
    if (settings->iterations < FRACTILE_RENDER_LIMIT_SET ||
        settings->iterations > FRACTILE_MAX_ITERATIONS)
        return FR_FAIL(context, FRACTILE_ERROR_ARGUMENT, "iterations are from 0 to %d, not %d",
                       FRACTILE_MAX_ITERATIONS, settings->iterations);
    if (!isfinite(settings->yaw) || !isfinite(settings->pitch))
        return FR_FAIL(context, FRACTILE_ERROR_ARGUMENT, "the view's angles must be finite");
    return fr_check_size(context, settings->width, settings->height);
}

static fractile_status draw_measure(fractile_context *context, const fr_scene *scene,
                                    const fractile_render_settings *settings,
                                    const fractile_image *image)
{
    uint32_t *hits = calloc(image->height, image->width * sizeof *hits);
    if (!hits)
        return fr_out_of_memory(context);
    const uint64_t enough =
        (uint64_t)image->width * image->height * POINTS_PER_PIXEL + FEWEST_POINTS;
    const fractile_status status = fr_play_chaos(
        context, scene, settings->seed, settings->points ? settings->points : enough, hits);
    if (status == FRACTILE_OK)
        fr_shade_hits(hits, image);
    free(hits);
    return status;
}

static fractile_status draw_set(fractile_context *context, const fr_scene *scene,
                                const fractile_render_settings *settings,
                                const fractile_image *image)
{
    fr_spot *spots = calloc(image->height, image->width * sizeof *spots);
    if (!spots)
        return fr_out_of_memory(context);
    const fractile_status status =
        settings->method == FRACTILE_RENDER_ESCAPE
            ? fr_time_escapes(context, scene, spots)
            : fr_iterate_sets(context, scene, settings->iterations, spots);
    if (status == FRACTILE_OK)
        fr_shade_spots(scene, spots, image);
    free(spots);
    return status;
}

fractile_status fractile_render(fractile_context *context, const fractile_ifs *system,
                                const fractile_render_settings *settings, fractile_image *image)
{
    *image = (fractile_image){0};
    fractile_render_settings defaults;
    fractile_render_defaults(&defaults);
    settings = settings ? settings : &defaults;
    FR_TRY(check_settings(context, settings));

    fr_scene scene;
    fractile_status status = fr_scene_create(context, system, settings, &scene);
    if (status == FRACTILE_OK)
        status = fractile_image_create(context, settings->width, settings->height, 3, 8, image);
    if (status == FRACTILE_OK)
        status = settings->method == FRACTILE_RENDER_CHAOS
                     ? draw_measure(context, &scene, settings, image)
                     : draw_set(context, &scene, settings, image);
    if (status != FRACTILE_OK)
        fractile_image_free(image);
    fr_scene_free(&scene);
    return status;
}
