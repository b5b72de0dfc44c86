/* The random iteration algorithm. A fixed number of walks run side by side, and one thread counts
 * their points, so the picture is the same for any number of threads. */
#include <stdlib.h>

#include "attractor/methods.h"
#include "attractor/walk.h"

enum { WALKS = 16, STEPS_PER_ROUND = 8192 };

#define OUTSIDE SIZE_MAX

typedef struct game {
    const fr_scene *scene;
    fr_dice dice;
    fr_walk walks[WALKS];
    size_t landings[WALKS * STEPS_PER_ROUND]; /* the index of a pixel, or OUTSIDE */
} game;

static void play_round(void *argument, size_t index, int worker)
{
    (void)worker;
    game *job = argument;
    const int width = job->scene->width, height = job->scene->height;
    size_t *landings = &job->landings[index * STEPS_PER_ROUND];
    fr_walk walk = job->walks[index];
    for (int step = 0; step < STEPS_PER_ROUND; step++) {
        fr_walk_step(&walk, &job->dice);
        const double x = walk.point.x, y = walk.point.y;
        const bool inside = x >= 0 && x < width && y >= 0 && y < height;
        landings[step] = inside ? (size_t)((int64_t)y * width + (int64_t)x) : OUTSIDE;
    }
    job->walks[index] = walk;
}

static void count_landings(const size_t *landings, size_t count, uint32_t *hits)
{
    for (size_t i = 0; i < count; i++)
        if (landings[i] != OUTSIDE)
            hits[landings[i]] += hits[landings[i]] != UINT32_MAX;
}

fractile_status fr_play_chaos(fractile_context *context, const fr_scene *scene, uint64_t seed,
                              uint64_t points, uint32_t *hits)
{
    game *job = calloc(1, sizeof *job);
    if (!job)
        return fr_out_of_memory(context);
    job->scene = scene;
    fr_dice_prepare(&job->dice, &scene->system);
    for (int i = 0; i < WALKS; i++)
        job->walks[i] = fr_walk_start(&job->dice, fr_random(&seed));

    fractile_status status = FRACTILE_OK;
    for (uint64_t left = points; left > 0 && status == FRACTILE_OK;) {
        const size_t most = FR_COUNT_OF(job->landings), count = left < most ? (size_t)left : most;
        fr_parallel_for(context->threads, WALKS, play_round, job);
        count_landings(job->landings, count, hits);
        left -= count;
        status = fr_progress(context, 1 - (double)left / (double)points);
    }
    free(job);
    return status;
}
