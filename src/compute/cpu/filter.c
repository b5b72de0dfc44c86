#include "compute/cpu/filter.h"

#include <string.h>

#include "compute/filter_row.h"
#include "core/rounds.h"

enum {
    BAND_ROWS = 64,
    MARGIN = FR_ROW_ALIGNMENT,
    HALO_ROWS = 2 * FR_FILTER_REACH,
    WORKER_ROWS = FR_FILTER_ROWS + 1
};

typedef struct filtering {
    fr_filter_function *function;
    const fr_plane_code *code;
    const fr_plane *plane;
    fr_plane halos; /* for each band, the rows just outside it, which its neighbours will change */
    fr_plane lines; /* for each worker, the last rows as they were, and the classes */
} filtering;

static const int16_t *pad_row(const fr_plane *plane, int y, int16_t *line)
{
    int16_t *first = line + MARGIN;
    memcpy(first, fr_row(plane, fr_clamp(y, 0, plane->height - 1)),
           (size_t)plane->width * sizeof *first);
    for (int i = 0; i < FR_FILTER_REACH; i++) {
        first[-1 - i] = first[0];
        first[plane->width + i] = first[plane->width - 1];
    }
    return first;
}

FR_VECTORISED static void classify(const fr_cell *restrict cells, int count,
                                   int16_t *restrict classes)
{
    for (ptrdiff_t i = 0; i < count; i++) {
        classes[2 * i] = classes[2 * i + 1] = (int16_t)fr_filter_class(cells[i]);
    }
}

static int band_end(const fr_plane *plane, int band)
{
    return fr_min((band + 1) * BAND_ROWS, plane->height);
}

static void filter_band(void *argument, size_t index, int worker)
{
    const filtering *job = argument;
    const int band = (int)index, top = band * BAND_ROWS, end = band_end(job->plane, band);
    int16_t *classes = fr_row(&job->lines, worker * WORKER_ROWS + FR_FILTER_ROWS);
    fr_filter_row row = {.filter = &job->code->filter,
                         .clip = (int16_t)fr_filter_clip(job->code->steps.bands[0]),
                         .classes = classes,
                         .width = job->plane->width};
    for (int next = top - FR_FILTER_REACH; next < end + FR_FILTER_REACH; next++) {
        memmove(row.rows, row.rows + 1, (FR_FILTER_ROWS - 1) * sizeof *row.rows);
        const int halo = band * HALO_ROWS + FR_FILTER_REACH + next - (next < top ? top : end);
        row.rows[FR_FILTER_ROWS - 1] =
            next < top || next >= end
                ? fr_row(&job->halos, halo) + MARGIN
                : pad_row(job->plane, next,
                          fr_row(&job->lines, worker * WORKER_ROWS + next % FR_FILTER_ROWS));
        const int y = next - FR_FILTER_REACH;
        if (y < top)
            continue;
        if (y % 2 == 0)
            classify(fr_cell_at(&job->code->mosaic, 0, y), row.width / 2, classes);
        row.target = fr_row(job->plane, y);
        job->function(&row);
    }
}

fractile_status fr_filter_plane(fractile_context *context, const fr_plane_code *code,
                                const fr_plane *plane)
{
    if (memcmp(&code->filter, &(fr_filter){0}, sizeof code->filter) == 0)
        return FRACTILE_OK;
    filtering job = {.function = fr_filter_function_for(context), .code = code, .plane = plane};
    const int bands = fr_divide_up(plane->height, BAND_ROWS), padded = plane->width + 2 * MARGIN;
    FR_TRY(fr_plane_create(context, padded, bands * HALO_ROWS, &job.halos));
    fractile_status status = fr_plane_create(
        context, padded, fr_thread_count(context->threads) * WORKER_ROWS, &job.lines);
    if (status == FRACTILE_OK) {
        for (int i = 0; i < bands * HALO_ROWS; i++) {
            const int band = i / HALO_ROWS, offset = i % HALO_ROWS - FR_FILTER_REACH;
            pad_row(plane, offset + (offset < 0 ? band * BAND_ROWS : band_end(plane, band)),
                    fr_row(&job.halos, i));
        }
        status = fr_parallel_work(context, (size_t)bands, filter_band, &job);
    }
    fr_plane_free(&job.halos);
    fr_plane_free(&job.lines);
    return status;
}
