#include <fractile/bench.h>

#include <math.h>
#include <stdlib.h>

#include "api/reserved.h"
#include "bench/scene.h"
#include "bench/set.h"
#include "compute/compute.h"
#include "core/arithmetic.h"
#include "core/hash.h"
#include "core/image.h"
#include "format/colour.h"
#include "format/constants.h"

enum {
    MIN_RUNS = 3,
    MAX_RUNS = 31,
    SEARCH_SIDE = 512,
    CODED_SCENE_SIDE = 256, /* more would keep the scalar reference busy for too long */
    LOG_BLOCK = 3,
    BLOCK = 1 << LOG_BLOCK,
    STEP = 2,
    MAX_SECONDS = 3600,
    CHECKED_PROBES = 32, /* what even the slowest back end searches */
    ITERATIONS = 8       /* a run; too few to reach the fixed point, where a decoder would stop */
};

typedef struct run {
    double seconds, search_seconds;
    fr_compute_totals totals;
} run;

typedef struct bench {
    fractile_context *context;
    fractile_image image;
    double seconds_a_task;
    double first_run_excess; /* over later runs; it counts as start-up */
    run current;
    uint64_t digest;
    fr_search search;
    fractile_encoded *encoded;
} bench;

/* Calls start_clock() and stop_clock() round the part that counts, and sets the digest. */
typedef fractile_status task(bench *state);

static void start_clock(bench *state)
{
    state->current = (run){.totals = *fr_totals_of(state->context), .seconds = fr_seconds()};
}

static void stop_clock(bench *state, int repeats)
{
    run *current = &state->current;
    const double *now = fr_totals_of(state->context)->stages;
    current->seconds = (fr_seconds() - current->seconds) / repeats;
    for (int stage = 0; stage < FRACTILE_STAGE_COUNT; stage++)
        current->totals.stages[stage] = (now[stage] - current->totals.stages[stage]) / repeats;
}

/* 0 on the CPU, which is the back end with no start-up. */
static double kernel_seconds(const bench *state)
{
    double seconds = 0;
    for (int stage = 0; stage < FRACTILE_STAGE_COUNT; stage++)
        seconds += stage == FRACTILE_STAGE_TRANSFER ? 0 : state->current.totals.stages[stage];
    return fr_totals_of(state->context)->startup > 0 ? seconds : 0;
}

static int shorter_first(const void *first, const void *second)
{
    const double a = ((const run *)first)->seconds, b = ((const run *)second)->seconds;
    return (a > b) - (a < b);
}

/* Follows a warm-up, whose digest every run must repeat. Leaves the median run as the current. */
static fractile_status measure(bench *state, task *work, fractile_timing *timing)
{
    run runs[MAX_RUNS];
    size_t count = 0;
    const uint64_t digest = state->digest;
    const double end = fr_seconds() + state->seconds_a_task;
    while (count < MIN_RUNS || (count < MAX_RUNS && fr_seconds() < end)) {
        FR_TRY(work(state));
        if (state->digest != digest)
            return FR_FAIL(state->context, FRACTILE_ERROR_DEVICE,
                           "%s gives different results from run to run",
                           fr_compute_name(state->context));
        runs[count++] = state->current;
    }
    qsort(runs, count, sizeof *runs, shorter_first);
    const run median = state->current = runs[count / 2];
    *timing = (fractile_timing){
        .seconds = median.seconds,
        .spread = (runs[count - 1 - count / 4].seconds - runs[count / 4].seconds) / median.seconds,
        .runs = (uint32_t)count,
        .transfer_seconds = median.totals.stages[FRACTILE_STAGE_TRANSFER],
        .kernel_seconds = kernel_seconds(state),
        .digest = digest,
    };
    return FRACTILE_OK;
}

/* ---- The search ---- */

static fractile_status run_search(bench *state)
{
    start_clock(state);
    FR_TRY(fr_run_search(state->context, &state->search));
    stop_clock(state, 1);
    const size_t checked = (size_t)fr_min((int)state->search.probe_count, CHECKED_PROBES);
    state->digest = fr_hash(0, state->search.matches, checked * sizeof(fr_match));
    return FRACTILE_OK;
}

/* In a scattered order, so that the first few stand for the whole picture. */
static void fill_probes(const fr_plane *plane, fr_probe *probes, int count)
{
    enum { PRIME = 7919 }; /* above any count of blocks, so every block comes up once */
    const int across = plane->width / BLOCK;
    for (int i = 0; i < count; i++) {
        const int block = i / 2 * PRIME % (count / 2);
        probes[i] = (fr_probe){
            .x = block % across * BLOCK, .y = block / across * BLOCK, .transposed = i % 2};
    }
}

/* Doubles the probes until a run takes its share of the time. These runs are the warm-up. */
static fractile_status size_search(bench *state, int available)
{
    int count = fr_min(available, CHECKED_PROBES);
    state->search.probe_count = (size_t)count;
    FR_TRY(run_search(state));
    const double first = state->current.seconds;
    FR_TRY(run_search(state));
    state->first_run_excess += fmax(first - state->current.seconds, 0);
    while (count < available && state->current.seconds * 2 * MIN_RUNS < state->seconds_a_task) {
        count = fr_min(2 * count, available);
        state->search.probe_count = (size_t)count;
        FR_TRY(run_search(state));
    }
    return FRACTILE_OK;
}

static fractile_status time_probes(bench *state, const fr_plane *plane, int count,
                                   fractile_bench_result *result)
{
    FR_TRY(fr_set_search_plane(state->context, plane));
    FR_TRY(size_search(state, count));
    const uint64_t before = fr_totals_of(state->context)->comparisons;
    FR_TRY(measure(state, run_search, &result->search));
    result->comparisons =
        (fr_totals_of(state->context)->comparisons - before) / result->search.runs;
    return FRACTILE_OK;
}

static fractile_status time_search_in(bench *state, const fr_plane *plane,
                                      fractile_bench_result *result)
{
    const int count = 2 * (plane->width / BLOCK) * (plane->height / BLOCK);
    fr_probe *probes = malloc((size_t)count * sizeof *probes);
    fr_match *matches = malloc((size_t)count * sizeof *matches);
    if (probes)
        fill_probes(plane, probes, count);
    state->search = (fr_search){.flips = true,
                                .log_side = LOG_BLOCK,
                                .step = STEP,
                                .columns = (plane->width - 2 * BLOCK) / STEP + 1,
                                .rows = (plane->height - 2 * BLOCK) / STEP + 1,
                                .probes = probes,
                                .matches = matches};
    const fractile_status status = probes && matches ? time_probes(state, plane, count, result)
                                                     : fr_out_of_memory(state->context);
    free(matches);
    free(probes);
    return status;
}

/* It shares the image's pixels. */
static fractile_image middle_of(const fractile_image *image, int side)
{
    fractile_image middle = *image;
    middle.width = (uint32_t)fr_min((int)image->width, side);
    middle.height = (uint32_t)fr_min((int)image->height, side);
    middle.pixels = (uint8_t *)fr_image_row(image, (int)(image->height - middle.height) / 2) +
                    (size_t)(image->width - middle.width) / 2 * image->channels * image->depth / 8;
    return middle;
}

/* In luma, extended to a whole number of domains. */
static fractile_status time_search(bench *state, fractile_bench_result *result)
{
    fractile_context *context = state->context;
    const fractile_image middle = middle_of(&state->image, SEARCH_SIDE);
    const int width = (int)middle.width, height = (int)middle.height;
    fr_picture picture;
    FR_TRY(fr_picture_from_image(context, &middle, fr_image_value_range(&middle), true, &picture));
    fr_plane plane;
    fractile_status status = fr_plane_create(context, fr_round_up(width, 2 * BLOCK),
                                             fr_round_up(height, 2 * BLOCK), &plane);
    if (status == FRACTILE_OK) {
        fr_plane_copy(&picture.planes[0], &plane);
        status = time_search_in(state, &plane, result);
    }
    fr_plane_free(&plane);
    fr_picture_free(&picture);
    return status;
}

/* ---- The codec ---- */

static fractile_status run_encode(bench *state)
{
    fractile_encode_settings settings;
    fractile_encode_defaults(&settings);
    fractile_encoded_free(state->encoded);
    start_clock(state);
    FR_TRY(fractile_encode(state->context, &state->image, &settings, &state->encoded));
    stop_clock(state, 1);
    state->current.search_seconds = state->encoded->search_seconds;
    state->digest = fr_hash(0, state->encoded->data, state->encoded->size);
    return FRACTILE_OK;
}

static fractile_status step_decoder(bench *state, fractile_decoder *decoder)
{
    FR_TRY(fractile_decoder_step(decoder, 1, NULL)); /* sends the code to a device */
    start_clock(state);
    FR_TRY(fractile_decoder_step(decoder, ITERATIONS, NULL));
    stop_clock(state, ITERATIONS);
    fractile_image image;
    FR_TRY(fractile_decoder_image(decoder, &image));
    state->digest = fr_hash(0, image.pixels, image.stride * image.height);
    fractile_image_free(&image);
    return FRACTILE_OK;
}

static fractile_status run_iterations(bench *state)
{
    fractile_decode_settings settings;
    fractile_decode_defaults(&settings);
    settings.start = FRACTILE_START_NOISE;
    fractile_decoder *decoder;
    FR_TRY(fractile_decoder_open(state->context, state->encoded->data, state->encoded->size,
                                 &settings, &decoder));
    const fractile_status status = step_decoder(state, decoder);
    fractile_decoder_close(decoder);
    return status;
}

static fractile_status time_codec(bench *state, fractile_bench_result *result)
{
    FR_TRY(run_encode(state));
    const double first = state->current.seconds;
    FR_TRY(measure(state, run_encode, &result->encode));
    state->first_run_excess += fmax(first - state->current.seconds, 0);
    result->host_share = 1 - state->current.search_seconds / state->current.seconds;

    state->seconds_a_task /= 4; /* iterations are so short that this is plenty */
    FR_TRY(run_iterations(state));
    return measure(state, run_iterations, &result->iteration);
}

static fractile_status time_tasks(bench *state, const fractile_bench_settings *settings,
                                  fractile_bench_result *result)
{
    FR_TRY(fr_check_image(state->context, &state->image));
    FR_TRY(fractile_context_prepare(state->context));
    const double opening = fr_totals_of(state->context)->startup;
    FR_TRY(time_search(state, result));
    if (!settings->image)
        state->image = middle_of(&state->image, CODED_SCENE_SIDE);
    if (!settings->search_only)
        FR_TRY(time_codec(state, result));
    result->startup_seconds = opening > 0 ? opening + state->first_run_excess : 0;
    return settings->with_set && !settings->search_only
               ? fr_time_set(state->context, settings->image, result)
               : FRACTILE_OK;
}

void fractile_bench_defaults(fractile_bench_settings *settings)
{
    *settings = (fractile_bench_settings){.seconds = 1};
}

fractile_status fractile_bench(fractile_context *context, const fractile_bench_settings *settings,
                               fractile_bench_result *result)
{
    *result = (fractile_bench_result){0};
    fractile_bench_settings defaults;
    fractile_bench_defaults(&defaults);
    settings = settings ? settings : &defaults;
    FR_TRY(FR_CHECK_RESERVED(context, settings->reserved));
    if (!(settings->seconds >= 0 && settings->seconds <= MAX_SECONDS))
        return FR_FAIL(context, FRACTILE_ERROR_ARGUMENT, "a task's time is from 0 to %d seconds",
                       MAX_SECONDS);
    fractile_image scene = {0};
    if (!settings->image)
        FR_TRY(fr_paint_scene(context, SEARCH_SIDE, &scene));
    bench state = {.context = context,
                   .image = settings->image ? *settings->image : scene,
                   .seconds_a_task = settings->seconds};
    const fractile_status status = time_tasks(&state, settings, result);
    fractile_encoded_free(state.encoded);
    fractile_image_free(&scene);
    if (status != FRACTILE_OK)
        *result = (fractile_bench_result){0};
    return status;
}
