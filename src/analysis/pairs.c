#include "analysis/pairs.h"

#include <math.h>
#include <stdlib.h>

#include "analysis/distribution.h"
#include "analysis/lanes.h"
#include "core/parallel.h"

enum {
    LANES = 32, /* domains that are compared at once */
    LARGEST_AREA = FR_LARGEST_BLOCK * FR_LARGEST_BLOCK
};

typedef uint64_t histogram[FRACTILE_HISTOGRAM_BINS];

typedef struct measurement {
    const fr_pairs *pairs;
    int area;
    float *domain_samples; /* [group][sample][lane] */
    fr_block_moments *domain_moments;
    fr_sums *range_sums;   /* added up in order, so that threads do not change the rounding */
    histogram *histograms; /* one for each worker */
} measurement;

fr_tiling fr_tile(const fr_plane *plane, int side)
{
    const uint64_t count = (uint64_t)(plane->width / side) * (uint64_t)(plane->height / side);
    return (fr_tiling){.plane = plane, .side = side, .count = count, .used = count};
}

/* One from each run of blocks, at random: a fixed step could keep to a few columns. */
static uint64_t sampled_block(const fr_tiling *blocks, uint64_t index)
{
    const double run = (double)blocks->count / (double)blocks->used;
    const uint64_t first = (uint64_t)(run * (double)index);
    const uint64_t end = (uint64_t)(run * (double)(index + 1));
    return first + fr_random(&index) % (end > first ? end - first : 1);
}

fr_block_moments fr_read_block(const fr_tiling *blocks, uint64_t index, float *samples)
{
    const int side = blocks->side, area = side * side;
    const uint64_t block = sampled_block(blocks, index), across = blocks->plane->width / side;
    const int left = (int)(block % across) * side, top = (int)(block / across) * side;
    int64_t sum = 0, squares = 0;
    for (int i = 0; i < area; i++) {
        const int64_t sample = fr_row(blocks->plane, top + i / side)[left + i % side];
        samples[i] = (float)sample;
        sum += sample;
        squares += sample * sample;
    }
    const double mean = (double)sum / area;
    for (int i = 0; i < area; i++)
        samples[i] = (float)(samples[i] - mean);
    return (fr_block_moments){.mean = mean,
                              .variance = (double)(area * squares - sum * sum) / area / area};
}

static void load_domains(const measurement *job)
{
    float samples[LARGEST_AREA] = {0};
    for (size_t index = 0; index < job->pairs->domains.used; index++) {
        job->domain_moments[index] = fr_read_block(&job->pairs->domains, index, samples);
        float *lane = job->domain_samples + index / LANES * LANES * job->area + index % LANES;
        for (size_t i = 0; i < (size_t)job->area; i++)
            lane[i * LANES] = samples[i];
    }
}

static void apply_isometry(const float *block, int side, int isometry, float *turned)
{
    for (int y = 0; y < side; y++) {
        for (int x = 0; x < side; x++) {
            const int u = isometry & 1 ? side - 1 - x : x, v = isometry & 2 ? side - 1 - y : y;
            turned[y * side + x] = block[isometry & 4 ? u * side + v : v * side + u];
        }
    }
}

FR_VECTORISED static void inner_products(const float *restrict range, const float *restrict group,
                                         int area, float *restrict products)
{
    enum { VECTORS = LANES / FR_FLOAT_LANES };
    fr_floats sums[VECTORS] = {0};
    for (int i = 0; i < area; i++, group += LANES)
        for (int part = 0; part < VECTORS; part++)
            sums[part] += range[i] * ((const fr_floats *)group)[part];
    for (int part = 0; part < VECTORS; part++)
        ((fr_floats *)products)[part] = sums[part];
}

/* The least that the mean of (range - alpha domain - beta)^2 can be. */
static double mean_squared_error(fractile_similarity similarity, fr_block_moments range,
                                 fr_block_moments domain, double covariance)
{
    if (similarity >= FRACTILE_SIMILARITY_AFFINE)
        return range.variance -
               (domain.variance > 0 ? covariance * covariance / domain.variance : 0);
    const double shift = similarity == FRACTILE_SIMILARITY_SHIFT ? 0 : range.mean - domain.mean;
    return range.variance - 2 * covariance + domain.variance + shift * shift;
}

static fr_sums measure_against_domains(const measurement *job, const float *samples,
                                       fr_block_moments range, fr_sums sums, uint64_t *counts)
{
    const fr_pairs *pairs = job->pairs;
    const size_t domains = pairs->domains.used;
    const double unit = pairs->unit, per_sample = 1.0 / job->area;
    for (size_t first = 0; first < domains; first += LANES) {
        float products[LANES];
        inner_products(samples, job->domain_samples + first * job->area, job->area, products);
        for (size_t lane = 0; lane < LANES && first + lane < domains; lane++) {
            const double error =
                mean_squared_error(pairs->similarity, range, job->domain_moments[first + lane],
                                   products[lane] * per_sample);
            fr_tally(error > 0 ? unit * sqrt(error) : 0, &sums, counts);
        }
    }
    return sums;
}

/* Turning the range gives the same errors as turning each domain back. */
static void measure_range(void *argument, size_t index, int worker)
{
    const measurement *job = argument;
    const fr_pairs *pairs = job->pairs;
    float samples[LARGEST_AREA], turned[LARGEST_AREA];
    const fr_block_moments range = fr_read_block(&pairs->ranges, index, samples);
    fr_sums sums = {0};
    for (int isometry = 0; isometry < pairs->isometries; isometry++) {
        apply_isometry(samples, pairs->ranges.side, isometry, turned);
        sums = measure_against_domains(job, turned, range, sums, job->histograms[worker]);
    }
    job->range_sums[index] = sums;
}

static fractile_status measure(fractile_context *context, measurement *job,
                               fractile_distribution *errors)
{
    if (!job->domain_samples || !job->domain_moments || !job->range_sums || !job->histograms)
        return fr_out_of_memory(context);
    load_domains(job);
    const size_t ranges = job->pairs->ranges.used;
    FR_TRY(fr_parallel_progress(context, ranges, measure_range, job, 0, 1));

    fr_sums total = {0};
    for (size_t i = 0; i < ranges; i++) {
        total.values += job->range_sums[i].values;
        total.squares += job->range_sums[i].squares;
    }
    for (int worker = 0; worker < fr_thread_count(context->threads); worker++)
        for (int bin = 0; bin < FRACTILE_HISTOGRAM_BINS; bin++)
            errors->histogram[bin] += job->histograms[worker][bin];
    fr_summarise(total, errors);
    return FRACTILE_OK;
}

fractile_status fr_measure_pairs(fractile_context *context, const fr_pairs *pairs,
                                 fractile_distribution *errors)
{
    const int area = pairs->ranges.side * pairs->ranges.side;
    measurement job = {
        .pairs = pairs,
        .area = area,
        .domain_samples = calloc(pairs->domains.used + LANES, (size_t)area * sizeof(float)),
        .domain_moments = calloc(pairs->domains.used, sizeof(fr_block_moments)),
        .range_sums = calloc(pairs->ranges.used, sizeof(fr_sums)),
        .histograms = calloc((size_t)fr_thread_count(context->threads), sizeof(histogram)),
    };
    const fractile_status status = measure(context, &job, errors);
    free(job.domain_samples);
    free(job.domain_moments);
    free(job.range_sums);
    free(job.histograms);
    return status;
}
