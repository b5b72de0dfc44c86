#include "bench/set.h"

#include <stdlib.h>

#include "bench/scene.h"
#include "compute/compute.h"

enum {
    SCENE_SIDE = 1280, /* about one whole batch of roots, which fills a GPU */
    PICTURES_A_WORKER = 2
};

typedef struct worker {
    fractile_context *context;
    fractile_status status;
    fr_compute_totals before;
    double seconds;
} worker;

typedef struct set {
    const fractile_image *image;
    worker *workers;
    int worker_count, pictures_a_worker;
} set;

static void encode_pictures(void *argument, size_t index, int thread)
{
    (void)thread;
    const set *job = argument;
    worker *own = &job->workers[index];
    fractile_encode_settings settings;
    fractile_encode_defaults(&settings);
    settings.measure = false;
    own->before = *fr_totals_of(own->context);
    const double start = fr_seconds();
    for (int i = 0; i < job->pictures_a_worker && own->status == FRACTILE_OK; i++) {
        fractile_encoded *encoded;
        own->status = fractile_encode(own->context, job->image, &settings, &encoded);
        fractile_encoded_free(encoded);
    }
    own->seconds = fr_seconds() - start;
}

/* `pool` only lends its threads, one to each worker. */
static fractile_status run_workers(fractile_context *context, fractile_context *pool, set *job,
                                   int pictures_a_worker)
{
    job->pictures_a_worker = pictures_a_worker;
    fr_parallel_for(pool->threads, (size_t)job->worker_count, encode_pictures, job);
    for (const worker *own = job->workers; own < job->workers + job->worker_count; own++)
        if (own->status != FRACTILE_OK)
            return FR_FAIL(context, own->status, "%s", own->context->detail);
    return FRACTILE_OK;
}

static void add_up(const set *job, double seconds, fractile_bench_result *result)
{
    const int pictures = job->worker_count * job->pictures_a_worker;
    result->pictures_a_second = pictures / seconds;
    for (const worker *own = job->workers; own < job->workers + job->worker_count; own++) {
        const fr_compute_totals *now = fr_totals_of(own->context);
        for (int stage = 0; stage < FRACTILE_STAGE_COUNT; stage++)
            result->stage_seconds[stage] +=
                (now->stages[stage] - own->before.stages[stage]) / pictures;
        result->host_seconds += (own->seconds - (now->seconds - own->before.seconds)) / pictures;
    }
}

static fractile_status create_like(fractile_context *context, int threads, fractile_context **made)
{
    fractile_context_settings settings = context->settings;
    settings.threads = threads;
    settings.partner = context;
    settings.progress = NULL;
    settings.warning = NULL;
    return fractile_context_create(&settings, made) == FRACTILE_OK ? FRACTILE_OK
                                                                   : fr_out_of_memory(context);
}

static fractile_status time_workers(fractile_context *context, fractile_context *pool, set *job,
                                    fractile_bench_result *result)
{
    for (int i = 0; i < job->worker_count; i++)
        FR_TRY(create_like(context, 1, &job->workers[i].context));
    /* A device first makes its buffers. */
    if (context->settings.device != FRACTILE_DEVICE_CPU)
        FR_TRY(run_workers(context, pool, job, 1));
    const double start = fr_seconds();
    FR_TRY(run_workers(context, pool, job, PICTURES_A_WORKER));
    add_up(job, fr_seconds() - start, result);
    return FRACTILE_OK;
}

static fractile_status time_set_of(fractile_context *context, const fractile_image *image,
                                   fractile_bench_result *result)
{
    /* With two, the host's work on one picture overlaps the device's on another. */
    const int least = context->settings.device == FRACTILE_DEVICE_CPU ? 1 : 2;
    set job = {.image = image, .worker_count = fr_max(context->settings.threads, least)};
    job.workers = calloc((size_t)job.worker_count, sizeof *job.workers);
    if (!job.workers)
        return fr_out_of_memory(context);
    fractile_context *pool;
    fractile_status status = create_like(context, job.worker_count, &pool);
    if (status == FRACTILE_OK)
        status = time_workers(context, pool, &job, result);
    for (int i = 0; i < job.worker_count; i++)
        fractile_context_destroy(job.workers[i].context);
    fractile_context_destroy(pool);
    free(job.workers);
    return status;
}

fractile_status fr_time_set(fractile_context *context, const fractile_image *image,
                            fractile_bench_result *result)
{
    fractile_image scene = {0};
    if (!image)
        FR_TRY(fr_paint_scene(context, SCENE_SIDE, &scene));
    const fractile_status status = time_set_of(context, image ? image : &scene, result);
    fractile_image_free(&scene);
    return status;
}
