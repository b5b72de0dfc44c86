/* Searches for a collage several times, and keeps the one whose attractor is nearest. */
#include <stdlib.h>

#include "api/reserved.h"
#include "attractor/shape/distance.h"
#include "attractor/system.h"
#include "core/image.h"

/* Attempts run in batches of one size, so that the result does not depend on the threads. */
enum { DEFAULT_MAPS = 4, DEFAULT_ATTEMPTS = 32, BATCH = 4 };

#define EXACT_DISTANCE 2.5F /* in cells; the pixel grid alone explains this much, so stop */

typedef struct attempt {
    fr_shape_maps system;
    fr_set_distance distance; /* of the attractor */
    bool done;
} attempt;

typedef struct batch {
    const fr_shape *shape;
    const fractile_shape_fit_settings *settings;
    int first;
    attempt attempts[BATCH];
} batch;

typedef struct owned_fit {
    fractile_shape_fit shown;
    fractile_ifs_map maps[FRACTILE_SHAPE_MAX_MAPS];
} owned_fit;

void fractile_shape_fit_defaults(fractile_shape_fit_settings *settings)
{
    *settings = (fractile_shape_fit_settings){.maps = DEFAULT_MAPS, .attempts = DEFAULT_ATTEMPTS};
}

static fractile_status check_settings(fractile_context *context,
                                      const fractile_shape_fit_settings *settings)
{
    FR_TRY(FR_CHECK_RESERVED(context, settings->reserved));
    if (settings->maps < 2 || settings->maps > FRACTILE_SHAPE_MAX_MAPS)
        return FR_FAIL(context, FRACTILE_ERROR_ARGUMENT, "a shape takes 2 to %d maps, not %d",
                       FRACTILE_SHAPE_MAX_MAPS, settings->maps);
    if (settings->attempts < 1)
        return FR_FAIL(context, FRACTILE_ERROR_ARGUMENT, "there must be at least one attempt");
    if ((unsigned)settings->foreground > FRACTILE_FOREGROUND_OPAQUE)
        return FR_FAIL(context, FRACTILE_ERROR_ARGUMENT, "there is no foreground %d",
                       (int)settings->foreground);
    return FRACTILE_OK;
}

static void make_attempt(void *job, size_t index, int worker)
{
    (void)worker;
    batch *work = job;
    attempt *made = &work->attempts[index];
    const int number = work->first + (int)index;
    uint64_t seed = work->settings->seed;
    made->system.count = work->settings->maps;
    made->done = fr_search_collage(work->shape, number, fr_random(&seed) + (uint64_t)number,
                                   &made->system) &&
                 fr_attractor_distance(work->shape, &made->system, &made->distance);
}

static fractile_status find_best(fractile_context *context, const fr_shape *shape,
                                 const fractile_shape_fit_settings *settings, attempt *best)
{
    *best = (attempt){.distance = {INFINITY, INFINITY, INFINITY}};
    batch work = {.shape = shape, .settings = settings};
    while (work.first < settings->attempts && best->distance.hausdorff > EXACT_DISTANCE) {
        FR_TRY(fr_progress(context, (double)work.first / settings->attempts));
        const int count = fr_min(BATCH, settings->attempts - work.first);
        fr_parallel_for(context->threads, (size_t)count, make_attempt, &work);
        for (int i = 0; i < count; i++) {
            if (!work.attempts[i].done)
                return fr_out_of_memory(context);
            if (work.attempts[i].distance.mean < best->distance.mean)
                *best = work.attempts[i];
        }
        work.first += count;
    }
    return fr_progress(context, 1);
}

static fractile_ifs_map in_pixels(const fr_shape *shape, fr_xy_map map)
{
    const fr_matrix m = map.matrix;
    const double x = shape->origin_x, y = shape->origin_y;
    return (fractile_ifs_map){.matrix = {{m.a, m.b}, {m.c, m.d}},
                              .offset = {shape->cell_size * map.offset.x + x - m.a * x - m.b * y,
                                         shape->cell_size * map.offset.y + y - m.c * x - m.d * y},
                              .probability = NAN};
}

static void describe(const fr_shape *shape, const attempt *best, fr_set_distance collage,
                     owned_fit *fit)
{
    const size_t count = (size_t)best->system.count;
    double contractivity = 0;
    for (size_t i = 0; i < count; i++) {
        fit->maps[i] = in_pixels(shape, best->system.maps[i]);
        contractivity = fmax(contractivity, fr_matrix_stretch(best->system.maps[i].matrix));
    }
    fr_settle_probabilities(fit->maps, count, 2);
    fit->shown = (fractile_shape_fit){
        .system = {.name = "", .dimensions = 2, .maps = fit->maps, .map_count = count},
        .collage_distance = shape->cell_size * collage.hausdorff,
        .attractor_distance = shape->cell_size * best->distance.hausdorff,
        .attractor_distance_95 = shape->cell_size * best->distance.percentile_95,
        .contractivity = contractivity,
        .bound = shape->cell_size * collage.hausdorff / (1 - contractivity),
    };
}

static fractile_status fit_shape(fractile_context *context, const fr_shape *shape,
                                 const fractile_shape_fit_settings *settings,
                                 fractile_shape_fit **fit)
{
    attempt best;
    FR_TRY(find_best(context, shape, settings, &best));
    fr_set_distance collage;
    if (!fr_collage_distance(shape, &best.system, &collage))
        return fr_out_of_memory(context);
    owned_fit *owned = malloc(sizeof *owned);
    if (!owned)
        return fr_out_of_memory(context);
    describe(shape, &best, collage, owned);
    *fit = &owned->shown;
    return FRACTILE_OK;
}

fractile_status fractile_fit_shape(fractile_context *context, const fractile_image *image,
                                   const fractile_shape_fit_settings *settings,
                                   fractile_shape_fit **fit)
{
    *fit = NULL;
    fractile_shape_fit_settings defaults;
    fractile_shape_fit_defaults(&defaults);
    settings = settings ? settings : &defaults;
    FR_TRY(check_settings(context, settings));
    FR_TRY(fr_check_image(context, image));

    const fr_foreground foreground = fr_find_foreground(image, settings->foreground);
    fr_shape shape;
    fractile_status status = fr_shape_create(context, &foreground, &shape);
    if (status == FRACTILE_OK)
        status = fit_shape(context, &shape, settings, fit);
    if (status == FRACTILE_OK)
        (*fit)->foreground = foreground.kind;
    fr_shape_free(&shape);
    return status;
}

void fractile_shape_fit_free(fractile_shape_fit *fit)
{
    free(fit);
}
