#include "core/resample.h"

#include <string.h>

#include "core/arithmetic.h"
#include "core/image.h"
#include "core/parallel.h"

/* A pass reduces by at most MAX_REDUCTION, which bounds the taps and so keeps the weights precise
 * and a tile's scratch memory on the stack. Stronger reductions take several passes. */
enum {
    MAX_REDUCTION = 8,
    MAX_TAPS = 4 * MAX_REDUCTION + 1,
    MAX_CHANNELS = 4,
    TILE_SIDE = 128,
    MAX_SPAN = TILE_SIDE * MAX_REDUCTION + MAX_TAPS,
    WEIGHT_BITS = 14,
    DISTANCE_BITS = 14
};

/* The source samples that make one target sample. The weights add up to exactly 2^WEIGHT_BITS. */
typedef struct taps {
    int first, count;
    int16_t weights[MAX_TAPS];
} taps;

typedef struct pass {
    const fractile_image *source, *target;
    int peak;
    int extra_bits; /* of precision, between the two directions */
    int tiles_across;
} pass;

/* Twice the Catmull-Rom kernel, for a distance from 0 to 2. Both have DISTANCE_BITS of fraction. */
static int64_t cubic(int64_t distance)
{
    const int64_t one = 1 << DISTANCE_BITS, d = distance;
    const int64_t value = d < one ? (3 * d - 5 * one) * d * d + 2 * one * one * one
                                  : (one - d) * (2 * one - d) * (2 * one - d);
    return value >> (2 * DISTANCE_BITS);
}

/* Taps beyond an edge are dropped, and the others scaled up. */
static void find_taps(int64_t source_size, int64_t target_size, int position, taps *result)
{
    /* Lengths are in units of half a source sample divided by target_size. */
    const int64_t pitch = 2 * target_size;
    const int64_t unit = source_size > target_size ? 2 * source_size : pitch;
    const int64_t centre = (2 * (int64_t)position + 1) * source_size - target_size;
    const int first = centre < 2 * unit ? 0 : (int)((centre - 2 * unit) / pitch) + 1;
    const int last = fr_min((int)((centre + 2 * unit - 1) / pitch), (int)source_size - 1);

    int64_t sums[MAX_TAPS], total = 0;
    result->first = first;
    result->count = last - first + 1;
    for (int i = 0; i < result->count; i++) {
        const int64_t offset = (first + i) * pitch - centre;
        total += cubic(((offset < 0 ? -offset : offset) << DISTANCE_BITS) / unit);
        sums[i] = total;
    }
    int64_t given = 0;
    for (int i = 0; i < result->count; i++) {
        const int64_t due = (sums[i] * (1 << WEIGHT_BITS) + total / 2) / total;
        result->weights[i] = (int16_t)(due - given);
        given = due;
    }
}

/* Fills `line` with a weighted sum of rows, over `length` samples from `start`. */
static void blend_rows(const pass *job, const taps *rows, size_t start, int length,
                       int32_t *restrict line)
{
    memset(line, 0, (size_t)length * sizeof *line);
    for (int tap = 0; tap < rows->count; tap++) {
        const void *row = fr_image_row(job->source, rows->first + tap);
        const int16_t weight = rows->weights[tap];
        if (job->source->depth == 16)
            for (int i = 0; i < length; i++)
                line[i] += weight * ((const uint16_t *)row)[start + (size_t)i];
        else
            for (int i = 0; i < length; i++)
                line[i] += weight * ((const uint8_t *)row)[start + (size_t)i];
    }
    const int shift = WEIGHT_BITS - job->extra_bits;
    for (int i = 0; i < length; i++)
        line[i] = fr_round_shift(line[i], shift);
}

/* `line` begins at the first tap of the first of `count` target pixels, which lies at (x, y). */
FR_INLINE void blend_columns(const pass *job, const int32_t *line, const taps *columns, int count,
                             int x, int y, int channels)
{
    const fractile_image target = *job->target;
    const int shift = WEIGHT_BITS + job->extra_bits, peak = job->peak;
    for (int i = 0; i < count; i++) {
        const int32_t *pixel = line + (ptrdiff_t)(columns[i].first - columns[0].first) * channels;
        int32_t sums[MAX_CHANNELS] = {0};
        for (int tap = 0; tap < columns[i].count; tap++)
            for (int c = 0; c < channels; c++)
                sums[c] += columns[i].weights[tap] * pixel[tap * channels + c];
        for (int c = 0; c < channels; c++)
            fr_image_set(&target, x + i, y, c, fr_clamp(fr_round_shift(sums[c], shift), 0, peak));
    }
}

static void resample_tile(void *argument, size_t index, int worker)
{
    (void)worker;
    const pass *job = argument;
    const fractile_image *source = job->source, *target = job->target;
    const int left = (int)(index % (size_t)job->tiles_across) * TILE_SIDE;
    const int top = (int)(index / (size_t)job->tiles_across) * TILE_SIDE;
    const int width = fr_min(TILE_SIDE, (int)target->width - left);
    const int bottom = fr_min(top + TILE_SIDE, (int)target->height);
    const int channels = (int)source->channels;

    taps columns[TILE_SIDE] = {0}, rows;
    for (int i = 0; i < width; i++)
        find_taps(source->width, target->width, left + i, &columns[i]);
    const int span = columns[width - 1].first + columns[width - 1].count - columns[0].first;

    int32_t line[MAX_SPAN * MAX_CHANNELS];
    for (int y = top; y < bottom; y++) {
        find_taps(source->height, target->height, y, &rows);
        blend_rows(job, &rows, (size_t)columns[0].first * source->channels, span * channels, line);
        /* Constant channel counts let the compiler unroll the common cases. */
        if (channels == 1)
            blend_columns(job, line, columns, width, left, y, 1);
        else if (channels == 3)
            blend_columns(job, line, columns, width, left, y, 3);
        else
            blend_columns(job, line, columns, width, left, y, channels);
    }
}

static fractile_status run_pass(fractile_context *context, const fractile_image *source,
                                const fractile_image *target, int peak)
{
    if (source->width == target->width && source->height == target->height) {
        const size_t row_size = (size_t)source->width * source->channels * (source->depth / 8);
        for (int y = 0; y < (int)source->height; y++)
            memcpy(fr_image_row(target, y), fr_image_row(source, y), row_size);
        return FRACTILE_OK;
    }
    pass job = {.source = source,
                .target = target,
                .peak = peak,
                .extra_bits = 16 - (int)source->depth,
                .tiles_across = fr_divide_up((int)target->width, TILE_SIDE)};
    const int tiles_down = fr_divide_up((int)target->height, TILE_SIDE);
    return fr_parallel_work(context, (size_t)job.tiles_across * (size_t)tiles_down, resample_tile,
                            &job);
}

static bool needs_halfway(uint32_t source_side, uint32_t target_side)
{
    return source_side > target_side * MAX_REDUCTION;
}

static uint32_t halfway_side(uint32_t source_side, uint32_t target_side)
{
    if (needs_halfway(source_side, target_side))
        return (uint32_t)fr_divide_up((int)source_side, MAX_REDUCTION);
    return source_side < target_side ? source_side : target_side;
}

static fractile_status resample(fractile_context *context, const fractile_image *source,
                                const fractile_image *target, int peak)
{
    if (!needs_halfway(source->width, target->width) &&
        !needs_halfway(source->height, target->height))
        return run_pass(context, source, target, peak);
    fractile_image halfway;
    FR_TRY(fractile_image_create(context, halfway_side(source->width, target->width),
                                 halfway_side(source->height, target->height), source->channels,
                                 source->depth, &halfway));
    fractile_status status = run_pass(context, source, &halfway, peak);
    if (status == FRACTILE_OK)
        status = resample(context, &halfway, target, peak);
    fractile_image_free(&halfway);
    return status;
}

static fractile_image plane_as_image(const fr_plane *plane)
{
    return (fractile_image){.width = (uint32_t)plane->width,
                            .height = (uint32_t)plane->height,
                            .channels = 1,
                            .depth = 16,
                            .stride = (size_t)plane->stride * sizeof *plane->samples,
                            .pixels = plane->samples};
}

fractile_status fr_resample_plane(fractile_context *context, const fr_plane *source,
                                  const fr_plane *target)
{
    const fractile_image from = plane_as_image(source), to = plane_as_image(target);
    return resample(context, &from, &to, FR_SAMPLE_MAX);
}

fractile_status fr_resample_image(fractile_context *context, const fractile_image *source,
                                  const fractile_image *target)
{
    return resample(context, source, target, fr_image_peak(target));
}
