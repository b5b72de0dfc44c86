#include "decode/residual.h"

#include <stdlib.h>

#include "core/parallel.h"
#include "core/portable_math.h"
#include "format/model.h"

enum {
    BASIS_SHIFT = 12,
    AMPLITUDE_SHIFT = 5,
    MAX_AMPLITUDE = 1 << 17,
    MAX_LOG_SIDE = FR_ROOT_LOG + FR_MAX_ZOOM,
    SPAN = 8, /* samples of a row that are rendered together */
    CHUNK_LEAVES = 256
};

typedef struct rendering {
    const fr_plane_code *code;
    const fr_plane *residual;
    int zoom;
    int steps[FR_FREQUENCIES];
    const int32_t *bases[MAX_LOG_SIDE + 1]; /* by the zoomed side: a row for each frequency */
} rendering;

/* A leaf's nonzero coefficients, row by row. */
typedef struct spectrum {
    int row_count;
    struct {
        int frequency, end;
    } rows[FR_MAX_FREQUENCIES];
    struct {
        int32_t frequency, amplitude;
    } terms[FR_MAX_FREQUENCIES * FR_MAX_FREQUENCIES];
} spectrum;

double fr_dct_basis(int frequency, int x, int side)
{
    return frequency ? 1.4142135623730951 * fr_portable_cos((2 * x + 1) * frequency, 2 * side) : 1;
}

/* A coefficient times the step, over the root of the area. */
static int32_t amplitude_of(int coefficient, int step, int log_area)
{
    const int shift = 16 + log_area / 2 - AMPLITUDE_SHIFT;
    const int64_t product = (int64_t)abs(coefficient) * step * (log_area % 2 ? 46341 : 65536);
    const int64_t size = (product + (1 << (shift - 1))) >> shift;
    const int32_t limited = size < MAX_AMPLITUDE ? (int32_t)size : MAX_AMPLITUDE;
    return coefficient < 0 ? -limited : limited;
}

/* A reduced leaf drops the frequencies that it cannot show. */
FR_INLINE void gather(const rendering *job, const fr_leaf *leaf, spectrum *found)
{
    const int columns = fr_frequencies(leaf->log_width + fr_min(job->zoom, 0));
    const int rows = fr_frequencies(leaf->log_height + fr_min(job->zoom, 0));
    int count = 0;
    found->row_count = 0;
    for (int v = 0; v < rows; v++) {
        const int16_t *row = fr_row(&job->code->coefficients, leaf->y + v) + leaf->x;
        int16_t any = 0;
        for (int u = 0; u < columns; u++)
            any = (int16_t)(any | row[u]);
        if (!any)
            continue;
        for (int u = 0; u < columns; u++) {
            if (row[u] == 0)
                continue;
            found->terms[count].frequency = u;
            found->terms[count++].amplitude = amplitude_of(
                row[u], job->steps[fr_frequency(u, v, leaf->log_width, leaf->log_height)],
                fr_log_area(leaf));
        }
        found->rows[found->row_count].frequency = v;
        found->rows[found->row_count++].end = count;
    }
}

typedef uint32_t wrapping_span __attribute__((vector_size(4 * SPAN)));
typedef int32_t signed_span __attribute__((vector_size(4 * SPAN)));

/* Sums wrap at 32 bits, which no residual of a real picture reaches. */
FR_INLINE void render_columns(const spectrum *found, const int32_t *across, const int32_t *down,
                              int log_width, int log_height, int16_t *target, ptrdiff_t stride)
{
    wrapping_span rows[FR_MAX_FREQUENCIES];
    for (int r = 0, i = 0; r < found->row_count; r++) {
        wrapping_span sum = (wrapping_span){0} + (1U << (BASIS_SHIFT - 1));
        for (; i < found->rows[r].end; i++) {
            wrapping_span basis;
            memcpy(&basis, across + (found->terms[i].frequency << log_width), sizeof basis);
            sum += basis * (uint32_t)found->terms[i].amplitude;
        }
        rows[r] = (wrapping_span)((signed_span)sum >> BASIS_SHIFT);
    }
    for (int y = 0; y < 1 << log_height; y++, target += stride) {
        wrapping_span sum = (wrapping_span){0} + (1U << (BASIS_SHIFT + AMPLITUDE_SHIFT - 1));
        for (int r = 0; r < found->row_count; r++)
            sum += rows[r] * (uint32_t)down[(found->rows[r].frequency << log_height) + y];
        const signed_span values = (signed_span)sum >> (BASIS_SHIFT + AMPLITUDE_SHIFT);
        int16_t samples[SPAN];
        for (int x = 0; x < SPAN; x++)
            samples[x] = (int16_t)fr_clamp(values[x], -FR_SAMPLE_MAX, FR_SAMPLE_MAX);
        if (log_width >= 3)
            memcpy(target, samples, sizeof samples);
        else if (log_width == 2)
            memcpy(target, samples, sizeof samples / 2);
        else
            memcpy(target, samples, sizeof *samples << log_width);
    }
}

FR_VECTORISED static void render_leaf(const rendering *job, const fr_leaf *leaf)
{
    const int log_width = leaf->log_width + job->zoom, log_height = leaf->log_height + job->zoom;
    if (log_width < 0 || log_height < 0)
        return;
    spectrum found;
    gather(job, leaf, &found);
    int16_t *corner =
        fr_row(job->residual, fr_zoomed(leaf->y, job->zoom)) + fr_zoomed(leaf->x, job->zoom);
    for (int x = 0; x < 1 << log_width; x += SPAN)
        render_columns(&found, job->bases[log_width] + x, job->bases[log_height], log_width,
                       log_height, corner + x, job->residual->stride);
}

static void render_chunk(void *argument, size_t chunk, int worker)
{
    (void)worker;
    const rendering *job = argument;
    for (size_t i = chunk * CHUNK_LEAVES;
         i < (chunk + 1) * CHUNK_LEAVES && i < job->code->list.count; i++)
        if (job->code->list.leaves[i].has_residual)
            render_leaf(job, &job->code->list.leaves[i]);
}

fractile_status fr_render_residuals(fractile_context *context, const fr_plane_code *code, int zoom,
                                    const fr_plane *residual)
{
    rendering job = {.code = code, .residual = residual, .zoom = zoom};
    int32_t *table = calloc((size_t)FR_MAX_FREQUENCIES << (FR_ROOT_LOG + zoom + 1), sizeof *table);
    if (!table)
        return fr_out_of_memory(context);
    for (int frequency = 0; frequency < FR_FREQUENCIES; frequency++)
        job.steps[frequency] = fr_frequency_step(&code->steps, frequency);
    int32_t *entry = table;
    for (int log_side = 0; log_side <= FR_ROOT_LOG + zoom; log_side++) {
        job.bases[log_side] = entry;
        for (int frequency = 0; frequency < fr_frequencies(log_side); frequency++)
            for (int x = 0; x < 1 << log_side; x++)
                *entry++ =
                    (int32_t)(fr_dct_basis(frequency, x, 1 << log_side) * (1 << BASIS_SHIFT) +
                              8192.5) -
                    8192;
    }
    const fractile_status status = fr_parallel_work(
        context, (code->list.count + CHUNK_LEAVES - 1) / CHUNK_LEAVES, render_chunk, &job);
    free(table);
    return status;
}
