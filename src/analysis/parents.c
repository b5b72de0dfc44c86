/* Ranges overlap, and take their parents from a window round them at two scales. The plane is done
 * in tiles, each from a copy of its surroundings, mirrored at the edges. */
#include "analysis/parents.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "analysis/lanes.h"
#include "core/arithmetic.h"
#include "core/parallel.h"

enum {
    BLOCK = FR_FLOAT_LANES,
    AREA = BLOCK * BLOCK,
    STEP = 4,    /* between ranges */
    WINDOW = 24, /* places for a parent, across and down */
    PARENTS = 40,
    TILE = 96,
    LEAD = BLOCK - STEP, /* how far the first range begins before its tile */
    CANVAS = TILE + 2 * LEAD,
    PATCH = CANVAS + WINDOW
};

/* Errors and variances are in units of the noise's variance. */
#define STIFFNESS 1.0F   /* draws alpha towards 1, as much as a variance this large would */
#define HALF_WEIGHT 2.0F /* of a parent at the half scale, whose noise is less */

typedef struct tuning {
    float guide_noise; /* what noise adds to the variance of a block at the same scale */
    float tolerance;   /* the further error at which a parent's weight has fallen to 1/e */
} tuning;

static const tuning first_pass = {.guide_noise = 1, .tolerance = 0.6F};
static const tuning guided_pass = {.guide_noise = 0, .tolerance = 0.07F};

/* The surroundings of a tile at one scale, divided by sigma. */
typedef struct pool {
    float noisy[PATCH][PATCH], guide[PATCH][PATCH];
    /* Of the guide's block with its corner there. */
    float mean[PATCH][PATCH], variance[PATCH][PATCH];
} pool;

typedef struct workspace {
    pool pools[FR_SCALES];
    float sums[CANVAS][CANVAS], weights[CANVAS][CANVAS];
} workspace;

typedef struct pass {
    const fr_transform *transform;
    const tuning *tuned;
    workspace *workspaces; /* one for each worker */
    int tiles_across;
} pass;

typedef struct parent {
    float error, alpha;
    uint8_t scale, x, y;
} parent;

typedef struct range {
    float guide[AREA]; /* less its mean */
    float variance;
    int parent_count;
    parent parents[PARENTS]; /* the best first */
} range;

/* ---- A tile's surroundings ---- */

static int mirrored(int position, int length)
{
    const int folded = (position % (2 * length) + 2 * length) % (2 * length);
    return folded < length ? folded : 2 * length - 1 - folded;
}

static void load_patch(const fr_plane *plane, int left, int top, float gain, float (*patch)[PATCH])
{
    int columns[PATCH];
    for (int x = 0; x < PATCH; x++)
        columns[x] = mirrored(left + x, plane->width);
    for (int y = 0; y < PATCH; y++) {
        const int16_t *row = fr_row(plane, mirrored(top + y, plane->height));
        for (int x = 0; x < PATCH; x++)
            patch[y][x] = gain * (float)row[columns[x]];
    }
}

/* In doubles, since a variance is the small difference of two large sums. */
FR_VECTORISED static void measure_row(pool *blocks, int y)
{
    double sums[PATCH] = {0}, squares[PATCH] = {0};
    for (int row = y; row < y + BLOCK; row++) {
        for (int x = 0; x < PATCH; x++) {
            sums[x] += blocks->guide[row][x];
            squares[x] += (double)blocks->guide[row][x] * blocks->guide[row][x];
        }
    }
    for (int x = 0; x + BLOCK <= PATCH; x++) {
        double sum = 0, square = 0;
        for (int i = 0; i < BLOCK; i++) {
            sum += sums[x + i];
            square += squares[x + i];
        }
        blocks->mean[y][x] = (float)(sum / AREA);
        blocks->variance[y][x] = (float)((square - sum * sum / AREA) / AREA);
    }
}

/* The range at (x, y) of the canvas then has its window at (x, y) >> scale of each pool. */
static void load_pools(const fr_transform *transform, int left, int top, pool *pools)
{
    const float gain = (float)(1 / transform->sigma);
    for (int scale = 0; scale < FR_SCALES; scale++) {
        const int before = BLOCK / 2 + WINDOW / 2;
        const int x = ((left - LEAD + BLOCK / 2) >> scale) - before;
        const int y = ((top - LEAD + BLOCK / 2) >> scale) - before;
        load_patch(transform->noisy[scale], x, y, gain, pools[scale].noisy);
        load_patch(transform->guide[scale], x, y, gain, pools[scale].guide);
        for (int row = 0; row < ((CANVAS - BLOCK) >> scale) + WINDOW; row++)
            measure_row(&pools[scale], row);
    }
}

/* ---- Finding parents ---- */

/* With the blocks at one row of the window. */
FR_VECTORISED static void find_covariances(const float *restrict block,
                                           const float *restrict corner, float level,
                                           float *restrict covariances)
{
    enum { VECTORS = WINDOW / FR_FLOAT_LANES };
    fr_floats sums[VECTORS] = {0};
    for (int y = 0; y < BLOCK; y++, block += BLOCK, corner += PATCH)
        for (int x = 0; x < BLOCK; x++)
            for (int i = 0; i < VECTORS; i++)
                sums[i] += block[x] * (((const fr_floats *)&corner[x])[i] - level);
    for (int i = 0; i < VECTORS; i++)
        ((fr_floats *)covariances)[i] = sums[i] / (float)AREA;
}

static void adopt(range *child, parent candidate)
{
    int place = child->parent_count < PARENTS ? child->parent_count++ : PARENTS - 1;
    for (; place > 0 && child->parents[place - 1].error > candidate.error; place--)
        child->parents[place] = child->parents[place - 1];
    child->parents[place] = candidate;
}

/* Fits alpha by least squares, and takes off the error what noise alone would give. */
static void search_row(const tuning *tuned, const pool *blocks, parent first, range *child)
{
    float covariances[WINDOW], alphas[WINDOW], errors[WINDOW];
    const float *variances = &blocks->variance[first.y][first.x];
    const float noise = tuned->guide_noise * (first.scale == FR_HALF_SCALE ? 0.25F : 1);
    find_covariances(child->guide, &blocks->guide[first.y][first.x], blocks->mean[first.y][first.x],
                     covariances);
    for (int i = 0; i < WINDOW; i++) {
        const float alpha = (covariances[i] + STIFFNESS) / (variances[i] + STIFFNESS);
        alphas[i] = alpha;
        errors[i] = child->variance - 2 * alpha * covariances[i] +
                    alpha * alpha * (variances[i] - noise) - tuned->guide_noise +
                    STIFFNESS * (alpha - 1) * (alpha - 1);
    }
    for (int i = 0; i < WINDOW; i++) {
        if (child->parent_count < PARENTS || errors[i] < child->parents[PARENTS - 1].error)
            adopt(child, (parent){errors[i], alphas[i], first.scale, first.x + i, first.y});
    }
}

static void find_parents(const tuning *tuned, const pool *pools, int x, int y, range *child)
{
    const int own_x = x + WINDOW / 2, own_y = y + WINDOW / 2;
    for (int i = 0; i < AREA; i++)
        child->guide[i] =
            pools->guide[own_y + i / BLOCK][own_x + i % BLOCK] - pools->mean[own_y][own_x];
    child->variance = pools->variance[own_y][own_x];
    child->parent_count = 0;
    /* From the middle outwards: the likeliest come first, and fewer are then displaced. */
    for (int i = 0; i < WINDOW; i++) {
        const int row = WINDOW / 2 + (i % 2 ? -(i + 1) / 2 : i / 2);
        for (int scale = 0; scale < FR_SCALES; scale++)
            search_row(tuned, &pools[scale],
                       (parent){.scale = scale, .x = x >> scale, .y = (y >> scale) + row}, child);
    }
}

/* ---- Averaging them ---- */

FR_VECTORISED static void add_block(const float *restrict corner, float gain, float offset,
                                    float *restrict sums)
{
    for (int y = 0; y < BLOCK; y++, corner += PATCH, sums += BLOCK)
        *(fr_floats *)sums += gain * *(const fr_floats *)corner + offset;
}

static void rebuild_range(const tuning *tuned, workspace *space, int x, int y)
{
    static const float taper[BLOCK] = {0.4F, 0.7F, 0.9F, 1, 1, 0.9F, 0.7F, 0.4F};
    range child;
    find_parents(tuned, space->pools, x, y, &child);

    const float mean = space->pools->mean[y + WINDOW / 2][x + WINDOW / 2];
    const float best = fmaxf(child.parents[0].error, 0);
    float sums[AREA] = {0}, total = 0, squares = 0;
    for (int i = 0; i < child.parent_count; i++) {
        const parent *from = &child.parents[i];
        const pool *blocks = &space->pools[from->scale];
        const float weight = expf(-fmaxf(from->error - best, 0) / tuned->tolerance) *
                             (from->scale == FR_HALF_SCALE ? HALF_WEIGHT : 1);
        const float beta = mean - from->alpha * blocks->mean[from->y][from->x];
        add_block(&blocks->noisy[from->y][from->x], weight * from->alpha, weight * beta, sums);
        total += weight;
        squares += weight * weight;
    }
    /* Where ranges overlap, those with more good parents count for more. */
    const float trust = total / sqrtf(squares);
    for (int i = 0; i < AREA; i++) {
        const float weight = trust * taper[i / BLOCK] * taper[i % BLOCK];
        space->sums[y + i / BLOCK][x + i % BLOCK] += weight / total * sums[i];
        space->weights[y + i / BLOCK][x + i % BLOCK] += weight;
    }
}

static void rebuild_tile(void *argument, size_t index, int worker)
{
    const pass *job = argument;
    const fr_plane *result = job->transform->result;
    const int left = (int)(index % (size_t)job->tiles_across) * TILE;
    const int top = (int)(index / (size_t)job->tiles_across) * TILE;
    const int width = fr_min(TILE, result->width - left);
    const int height = fr_min(TILE, result->height - top);

    workspace *space = &job->workspaces[worker];
    load_pools(job->transform, left, top, space->pools);
    memset(space->sums, 0, sizeof space->sums);
    memset(space->weights, 0, sizeof space->weights);
    for (int y = 0; y < LEAD + height; y += STEP)
        for (int x = 0; x < LEAD + width; x += STEP)
            rebuild_range(job->tuned, space, x, y);

    for (int y = 0; y < height; y++) {
        for (int x = 0; x < width; x++) {
            const double mean =
                space->sums[LEAD + y][LEAD + x] / space->weights[LEAD + y][LEAD + x];
            fr_row(result, top + y)[left + x] =
                (int16_t)fr_clamp((int)(job->transform->sigma * mean + 0.5), 0, FR_SAMPLE_MAX);
        }
    }
}

fractile_status fr_average_parents(fractile_context *context, const fr_transform *transform,
                                   double from, double to)
{
    pass job = {
        .transform = transform,
        .tuned = transform->guide[0] == transform->noisy[0] ? &first_pass : &guided_pass,
        .workspaces = calloc((size_t)fr_thread_count(context->threads), sizeof(workspace)),
        .tiles_across = fr_divide_up(transform->result->width, TILE),
    };
    if (!job.workspaces)
        return fr_out_of_memory(context);
    const size_t tiles_down = (size_t)fr_divide_up(transform->result->height, TILE);
    const fractile_status status = fr_parallel_progress(
        context, (size_t)job.tiles_across * tiles_down, rebuild_tile, &job, from, to);
    free(job.workspaces);
    return status;
}
