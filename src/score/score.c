/* Both pictures are halved five times in linear light. At each scale, three maps of error are taken
 * of X, Y and B; the score follows from a weighted sum of their 1-norms and 4-norms. */
#include "score/score.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "core/arithmetic.h"
#include "core/image.h"
#include "core/parallel.h"
#include "core/portable_math.h"
#include "score/errors.h"
#include "score/light.h"

enum { MAX_SCALES = 6, LEAST_SIDE = 8, CHANNELS = FR_LIGHT_CHANNELS, PICTURES = 2 };

/* The metric's published weights, a row for each channel and scale. A picture that is too small for
 * all the scales takes the rows in turn all the same, as the reference implementation does. */
static const double weights[CHANNELS * MAX_SCALES][FR_NORMS][FR_ERROR_MAPS] = {
    /* X */
    {{0, 0.00074, 0}, {0, 0.00078, 0}},
    {{0, 0.00044, 0}, {1.10417, 0.00066, 0.00015}},
    {{0, 0.00164, 0}, {1.84225, 11.44117, 0}},
    {{0.0008, 0.00018, 0}, {1.87876, 10.94907, 0}},
    {{0.00073, 0.96779, 0}, {0.00014, 0.99818, 0.00032}},
    {{0.00046, 0, 0}, {0.00136, 0, 0}},
    /* Y */
    {{0, 0, 0}, {7.46689, 0, 17.44583}},
    {{0.00062, 0, 0}, {6.68368, 0.00038, 1.02789}},
    {{225.20515, 0, 0}, {19.21324, 0.00114, 0.00124}},
    {{176.39318, 0, 0}, {24.43301, 0.28521, 0.00045}},
    {{0, 0, 0}, {34.77906, 44.83563, 0}},
    {{0, 0, 0}, {0, 0, 0}},
    /* B */
    {{0, 0.00087, 0}, {0, 0, 0}},
    {{0, 0.00053, 0}, {0.00017, 0, 0}},
    {{0, 0, 0}, {0.00042, 0.00173, 0}},
    {{0.00208, 0, 0}, {8.82698, 23.19243, 0}},
    {{95.10805, 0.9864, 0.98344}, {0.00123, 171.26673, 0.98079}},
    {{0, 0, 0}, {0.00051, 0, 0.00011}},
};

/* A picture with alpha is judged on the worse of these. */
static const float dark_background = 0.1F, light_background = 0.9F;

typedef struct tile_pair {
    fr_tile_channel channels[PICTURES][CHANNELS];
} tile_pair;

typedef struct scoring {
    fr_light pictures[PICTURES], halves[PICTURES];
    int scale, scale_count;
    int tiles_across;
    tile_pair *tiles;                /* for each worker */
    fr_error_sums (*sums)[CHANNELS]; /* for each tile */
} scoring;

typedef struct tile_box {
    int x, y, width, height;
} tile_box;

static void read_tile(const fr_light *picture, tile_box box, fr_tile_channel channels[CHANNELS],
                      const fr_light *half)
{
    const int left = fr_max(box.x - FR_TILE_HALO, 0), indent = left - (box.x - FR_TILE_HALO);
    const int count = fr_min(box.x + box.width + FR_TILE_HALO, picture->width) - left;
    for (int row = 0; row < box.height + 2 * FR_TILE_HALO; row++) {
        const int y = box.y + row - FR_TILE_HALO;
        float *rows[CHANNELS];
        for (int c = 0; c < CHANNELS; c++)
            rows[c] = (float *)memset(channels[c][row], 0, sizeof channels[c][row]) + indent;
        if (y < 0 || y >= picture->height)
            continue;
        fr_light_read(picture, left, y, count, rows);
        for (int c = 0; c < CHANNELS && y >= box.y && y < box.y + box.height; c++)
            fr_light_add_to_half(picture, box.x, y, box.width, &channels[c][row][FR_TILE_HALO],
                                 fr_light_row(half, y / 2, c));
        fr_linear_to_xyb(rows[0], rows[1], rows[2], count);
    }
}

static void sum_tile(void *argument, size_t index, int worker)
{
    const scoring *job = argument;
    tile_pair *tile = &job->tiles[worker];
    tile_box box = {.x = (int)(index % job->tiles_across) * FR_TILE_WIDTH,
                    .y = (int)(index / job->tiles_across) * FR_TILE_HEIGHT};
    box.width = fr_min(job->pictures->width - box.x, FR_TILE_WIDTH);
    box.height = fr_min(job->pictures->height - box.y, FR_TILE_HEIGHT);
    for (int p = 0; p < PICTURES; p++)
        read_tile(&job->pictures[p], box, tile->channels[p], &job->halves[p]);
    for (int c = 0; c < CHANNELS; c++) {
        const double(*row)[FR_ERROR_MAPS] = weights[c * job->scale_count + job->scale];
        job->sums[index][c] =
            fr_sum_errors(tile->channels[0][c], tile->channels[1][c], box.width, box.height,
                          row[FR_NORM_1][FR_DISSIMILARITY] + row[FR_NORM_4][FR_DISSIMILARITY] > 0);
    }
}

static size_t tile_count(const fr_light *picture)
{
    return (size_t)fr_divide_up(picture->width, FR_TILE_WIDTH) *
           (size_t)fr_divide_up(picture->height, FR_TILE_HEIGHT);
}

static double weigh_norms(const scoring *job)
{
    const double pixels = (double)job->pictures->width * job->pictures->height;
    double total = 0;
    for (int c = 0; c < CHANNELS; c++) {
        for (int norm = 0; norm < FR_NORMS; norm++) {
            for (int map = 0; map < FR_ERROR_MAPS; map++) {
                double mean = 0;
                for (size_t tile = 0; tile < tile_count(job->pictures); tile++)
                    mean += job->sums[tile][c].sums[norm][map] / pixels;
                total += weights[c * job->scale_count + job->scale][norm][map] *
                         (norm == FR_NORM_4 ? sqrt(sqrt(mean)) : mean);
            }
        }
    }
    return total;
}

/* Adds this scale's error, and moves on to the next scale. */
static fractile_status add_scale(fractile_context *context, scoring *job, double *error)
{
    bool allocated = true;
    for (int p = 0; p < PICTURES; p++)
        allocated &= fr_light_create_half(&job->pictures[p], &job->halves[p]);
    job->tiles_across = fr_divide_up(job->pictures->width, FR_TILE_WIDTH);
    const fractile_status status =
        allocated ? fr_parallel_work(context, tile_count(job->pictures), sum_tile, job)
                  : fr_out_of_memory(context);
    if (status == FRACTILE_OK)
        *error += weigh_norms(job);
    for (int p = 0; p < PICTURES; p++)
        free(job->pictures[p].samples);
    memcpy(job->pictures, job->halves, sizeof job->pictures);
    return status;
}

static int count_scales(int shorter_side)
{
    int count = 1;
    for (; count < MAX_SCALES && shorter_side >= LEAST_SIDE; count++)
        shorter_side = fr_divide_up(shorter_side, 2);
    return count;
}

static double score_of_error(double error)
{
    const double x = 0.9562382616834844 * error;
    const double bent =
        x * (2.326765642916932 + x * (-0.020884521182843837 + x * 6.248496625763138e-05));
    return bent > 0 ? 100 - 10 * fr_portable_power(bent, 0.6276336467831387) : 100;
}

static fractile_status score_on(fractile_context *context, const fractile_image *original,
                                const fractile_image *distorted, float background, double *score)
{
    fr_light_curve curve;
    fr_light_curve_fill(&curve);
    const int width = fr_max((int)original->width, LEAST_SIDE);
    const int height = fr_max((int)original->height, LEAST_SIDE);
    scoring job = {.pictures = {{width, height, original, &curve, background, NULL},
                                {width, height, distorted, &curve, background, NULL}},
                   .scale_count = count_scales(fr_min(width, height))};
    job.tiles = calloc((size_t)fr_thread_count(context->threads), sizeof *job.tiles);
    job.sums = calloc(tile_count(job.pictures), sizeof *job.sums);
    fractile_status status = job.tiles && job.sums ? FRACTILE_OK : fr_out_of_memory(context);
    double error = 0;
    for (; status == FRACTILE_OK && job.scale < job.scale_count; job.scale++)
        status = add_scale(context, &job, &error);
    for (int p = 0; p < PICTURES; p++)
        free(job.pictures[p].samples);
    free(job.tiles);
    free(job.sums);
    *score = score_of_error(error);
    return status;
}

fractile_status fr_score(fractile_context *context, const fractile_image *original,
                         const fractile_image *distorted, double *score)
{
    FR_TRY(score_on(context, original, distorted, dark_background, score));
    if (!fr_has_alpha(original->channels) && !fr_has_alpha(distorted->channels))
        return FRACTILE_OK;
    double on_light;
    FR_TRY(score_on(context, original, distorted, light_background, &on_light));
    *score = fmin(*score, on_light);
    return FRACTILE_OK;
}
