#include "encode/filter_fit.h"

#include <math.h>
#include <string.h>

#include "decode/filter.h"
#include "format/payload.h"

enum {
    TERMS = FR_FILTER_TERMS,
    ERROR_TERM = TERMS,
    SPAN = 8,
    BATCH = 128,
    PARTS = 16,
    ENOUGH_SAMPLES = 60000,
    RIDGE_BITS = 60
};

/* For each class, the sums of products of the terms, with the error as one more term. Only
 * the upper triangle is kept. */
typedef double normal_equations[FR_FILTER_CLASSES][TERMS][TERMS + 1];

typedef struct gathering {
    const fr_plane_work *work;
    const fr_plane *decoded;
    int clip, pace; /* one sample in `pace` is looked at */
    normal_equations parts[PARTS];
} gathering;

typedef float span __attribute__((vector_size(4 * SPAN)));

/* Terms of up to BATCH samples of one class, each term's side by side. */
typedef struct batch {
    int count;
    union {
        float values[TERMS + 1][BATCH];
        span spans[TERMS + 1][BATCH / SPAN];
    };
} batch;

FR_VECTORISED static void add_batch(batch *samples, double sums[TERMS][TERMS + 1])
{
    for (int i = 0; i <= TERMS; i++)
        memset(&samples->values[i][samples->count], 0,
               (size_t)(BATCH - samples->count) * sizeof(float));
    samples->count = 0;
    for (int i = 0; i < TERMS; i++) {
        for (int j = i; j <= TERMS; j++) {
            span sum = {0};
            for (int k = 0; k < BATCH / SPAN; k++)
                sum += samples->spans[i][k] * samples->spans[j][k];
            sums[i][j] +=
                sum[0] + sum[1] + (sum[2] + sum[3]) + (sum[4] + sum[5] + (sum[6] + sum[7]));
        }
    }
}

FR_VECTORISED static void gather_row(const gathering *job, int y, batch *batches,
                                     normal_equations sums)
{
    const int16_t *rows[FR_FILTER_ROWS], *wanted = fr_row(job->work->target, y);
    for (int i = 0; i < FR_FILTER_ROWS; i++)
        rows[i] =
            fr_row(job->decoded, fr_clamp(y + i - FR_FILTER_REACH, 0, job->decoded->height - 1));
    uint64_t seed = (uint64_t)y; /* a regular offset would fall in step with regular patterns */
    const int first = FR_FILTER_REACH + (int)(fr_random(&seed) % (uint64_t)job->pace);
    for (int x = first; x < job->decoded->width - FR_FILTER_REACH; x += job->pace) {
        int terms[TERMS + 1];
        fr_filter_terms(rows, x, job->clip, terms);
        terms[ERROR_TERM] = wanted[x] - rows[FR_FILTER_REACH][x];
        const int class = fr_filter_class(*fr_cell_at(job->work->syntax.mosaic, x, y));
        batch *samples = &batches[class];
        for (int i = 0; i <= TERMS; i++)
            samples->values[i][samples->count] = (float)terms[i];
        if (++samples->count == BATCH)
            add_batch(samples, sums[class]);
    }
}

static void gather_part(void *argument, size_t part, int worker)
{
    (void)worker;
    gathering *job = argument;
    const int rows = fr_divide_up(job->decoded->height, PARTS), first = (int)part * rows;
    batch batches[FR_FILTER_CLASSES] = {{0}};
    for (int y = first; y < fr_min(first + rows, job->decoded->height); y++)
        gather_row(job, y, batches, job->parts[part]);
    for (int class = 0; class < FR_FILTER_CLASSES; class ++)
        add_batch(&batches[class], job->parts[part][class]);
}

/* Gaussian elimination. Each weight is rounded as it is found, so that the rest make up for it.
 * The ridge keeps weights small, and so cheap, where they hardly matter. */
static void solve(double equations[TERMS][TERMS + 1], double ridge, int weights[TERMS])
{
    double rows[TERMS][TERMS + 1];
    memcpy(rows, equations, sizeof rows);
    for (int i = 0; i < TERMS; i++)
        rows[i][i] += ridge + 1e-5 * rows[i][i];
    for (int pivot = TERMS - 1; pivot > 0; pivot--) {
        for (int i = 0; i < pivot; i++) {
            const double factor = rows[i][pivot] / rows[pivot][pivot];
            for (int j = 0; j <= TERMS; j++)
                rows[i][j] -= factor * rows[pivot][j];
        }
    }
    for (int i = 0; i < TERMS; i++) {
        double rest = rows[i][ERROR_TERM] * (1 << FR_FILTER_SHIFT);
        for (int j = 0; j < i; j++)
            rest -= rows[i][j] * weights[j];
        weights[i] =
            (int)round(fmin(fmax(rest / rows[i][i], -FR_FILTER_MAX_WEIGHT), FR_FILTER_MAX_WEIGHT));
    }
}

static double error_saved(double equations[TERMS][TERMS + 1], const int weights[TERMS])
{
    double saved = 0;
    for (int i = 0; i < TERMS; i++) {
        double rest = 2 * equations[i][ERROR_TERM];
        for (int j = 0; j < TERMS; j++)
            rest -= equations[i][j] * weights[j] / (1 << FR_FILTER_SHIFT);
        saved += rest * weights[i] / (1 << FR_FILTER_SHIFT);
    }
    return saved;
}

static void fit_class(const gathering *job, int class, fr_filter *filter)
{
    double equations[TERMS][TERMS + 1] = {{0}};
    for (int part = 0; part < PARTS; part++)
        for (int i = 0; i < TERMS; i++)
            for (int j = 0; j <= TERMS; j++)
                equations[i][j] += job->parts[part][class][fr_min(i, j)][fr_max(i, j)] * job->pace /
                                   (FR_LEVEL * FR_LEVEL);
    int weights[TERMS];
    solve(equations, RIDGE_BITS * job->work->lambda, weights);
    fr_coder coder = {.mode = FR_ESTIMATE};
    for (int i = 0; i < TERMS; i++)
        fr_code_filter_weight(&coder, weights[i]);
    const bool repays = error_saved(equations, weights) > fr_rate_cost(job->work, &coder);
    for (int i = 0; i < TERMS; i++)
        filter->weights[i][class] = (int16_t)(repays ? weights[i] : 0);
}

fractile_status fr_fit_filter(const fr_plane_work *work, const fr_plane *decoded,
                              fr_plane_code *code)
{
    gathering *job = calloc(1, sizeof *job);
    if (!job)
        return fr_out_of_memory(work->context);
    job->work = work;
    job->decoded = decoded;
    job->clip = fr_filter_clip(code);
    /* Odd, so that every place within a leaf is seen. */
    job->pace = (int)fmin((double)decoded->width * decoded->height / ENOUGH_SAMPLES + 1, 31) | 1;
    fr_parallel_for(work->context->threads, PARTS, gather_part, job);
    for (int class = 0; class < FR_FILTER_CLASSES; class ++)
        fit_class(job, class, &code->filter);
    free(job);
    return FRACTILE_OK;
}
