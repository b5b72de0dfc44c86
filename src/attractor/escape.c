/* The escape-time algorithm: the orbit of every pixel under the shift. */
#include <math.h>
#include <stdlib.h>

#include "attractor/methods.h"
#include "attractor/shift.h"
#include "core/arithmetic.h"
#include "core/parallel.h"

#define RESOLUTION 0.9 /* pixels */

enum { TILE = 16, LONGEST_ORBIT = 2000 };

typedef struct escape_job {
    const fr_scene *scene;
    fr_spot *spots;
    fr_shift *shifts; /* one for each worker */
    int tiles_across;
    _Atomic size_t in_doubt; /* pixels */
} escape_job;

static double address_of(const fr_shift *shift, const fr_piece *piece)
{
    double address = 0.5;
    for (; piece != shift->pieces; piece = &shift->pieces[piece->parent])
        address = fr_address_under(fr_last_map(shift, piece), shift->map_count, address);
    return address;
}

static fr_spot follow_pixel(escape_job *job, fr_shift *shift, int x, int y)
{
    const fr_scene *scene = job->scene;
    const fr_orbit orbit = fr_shift_follow(shift, x + 0.5, y + 0.5);
    if (orbit.in_doubt)
        job->in_doubt++;
    if (orbit.escaped) {
        const double longest = log(2 + scene->radius / RESOLUTION);
        return (fr_spot){.time = (float)(log(scene->radius / orbit.last->size) / longest)};
    }
    return (fr_spot){.depth = (float)orbit.last->map.offset.z,
                     .address = (float)address_of(shift, orbit.last),
                     .quarters = FR_ALL_QUARTERS};
}

static void follow_tile(void *argument, size_t index, int worker)
{
    escape_job *job = argument;
    const fr_scene *scene = job->scene;
    const int left = (int)(index % (size_t)job->tiles_across) * TILE;
    const int top = (int)(index / (size_t)job->tiles_across) * TILE;
    fr_shift shift = job->shifts[worker]; /* a copy, or workers would share lines of the cache */
    fr_shift_forget(&shift);
    for (int y = top; y < fr_min(top + TILE, scene->height); y++)
        for (int x = left; x < fr_min(left + TILE, scene->width); x++)
            job->spots[(size_t)y * (size_t)scene->width + (size_t)x] =
                follow_pixel(job, &shift, x, y);
}

static fractile_status follow_all(fractile_context *context, escape_job *job)
{
    const fr_scene *scene = job->scene;
    for (int i = 0; i < fr_thread_count(context->threads); i++)
        FR_TRY(fr_shift_create(context, &scene->system, scene->centre, scene->radius, RESOLUTION,
                               &job->shifts[i]));
    const size_t tiles = (size_t)job->tiles_across * (size_t)fr_divide_up(scene->height, TILE);
    FR_TRY(fr_parallel_progress(context, tiles, follow_tile, job, 0, 1));
    if ((double)job->in_doubt > 0.05 * scene->width * scene->height)
        fr_warn(context, "the copies overlap so much that the escape method may have missed parts "
                         "of the attractor; the deterministic method does not");
    return FRACTILE_OK;
}

fractile_status fr_time_escapes(fractile_context *context, const fr_scene *scene, fr_spot *spots)
{
    if (fr_steps_to_shrink(&scene->system, 2 + scene->radius / RESOLUTION) > LONGEST_ORBIT)
        return FR_FAIL(context, FRACTILE_ERROR_ARGUMENT,
                       "a map that scales by %.4f contracts too slowly for the escape method; the "
                       "other methods can draw it",
                       scene->system.rate);
    const int workers = fr_thread_count(context->threads);
    escape_job job = {.scene = scene,
                      .spots = spots,
                      .shifts = calloc((size_t)workers, sizeof(fr_shift)),
                      .tiles_across = fr_divide_up(scene->width, TILE)};
    if (!job.shifts)
        return fr_out_of_memory(context);
    const fractile_status status = follow_all(context, &job);
    for (int i = 0; i < workers; i++)
        fr_shift_free(&job.shifts[i]);
    free(job.shifts);
    return status;
}
