#include "compute/cpu/filter.h"

#include <stdlib.h>
#include <string.h>

#include "compute/filter_row.h"
#include "core/pages.h"
#include "core/parallel.h"

enum { CHUNK_CELLS = 1 << 16 };

typedef struct classifying {
    const fr_plane_code *plane;
    size_t count;
} classifying;

FR_VECTORISED static void classify_chunk(void *argument, size_t chunk, int worker)
{
    (void)worker;
    const classifying *job = argument;
    const size_t first = chunk * CHUNK_CELLS, count = fr_min_size(job->count - first, CHUNK_CELLS);
    const fr_cell *restrict cells = job->plane->mosaic.cells + first;
    uint8_t *restrict classes = job->plane->filter_classes + first;
    for (size_t i = 0; i < count; i++)
        classes[i] = (uint8_t)fr_filter_class(cells[i]);
}

fractile_status fr_classify_cells(fractile_context *context, fr_code *code)
{
    for (int p = 0; p < code->plane_count; p++) {
        fr_plane_code *plane = &code->planes[p];
        const size_t count =
            (size_t)plane->mosaic.stride * (size_t)(fr_plane_geometry(code, p).height / 2);
        if (!plane->filter_classes)
            plane->filter_classes = malloc(count);
        if (!plane->filter_classes)
            return fr_out_of_memory(context);
        fr_prefer_huge_pages(plane->filter_classes, count);
        fr_parallel_for(context->threads, (count + CHUNK_CELLS - 1) / CHUNK_CELLS, classify_chunk,
                        &(classifying){plane, count});
    }
    return FRACTILE_OK;
}

/* A band is filtered in strips, so that the rows in hand stay in the first cache. */
enum {
    BAND_ROWS = 64,
    STRIP_COLUMNS = 1024,
    HALO_ROWS = 2 * FR_FILTER_REACH,
    MARGIN = FR_FILTER_SPAN
};

typedef struct filtering {
    fr_filter_function *function;
    const fr_plane_code *code;
    const fr_plane *plane;
    fr_plane halos; /* the rows round each border between bands, as they were */
} filtering;

typedef struct band {
    const filtering *job;
    int index, top, end;
    int16_t lines[FR_FILTER_ROWS][STRIP_COLUMNS + 2 * MARGIN]; /* the last rows, as they were */
    int16_t before[BAND_ROWS + HALO_ROWS][FR_FILTER_REACH]; /* and the columns left of the strip */
    int16_t classes[STRIP_COLUMNS];
} band;

/* The next strip's `before` is this one's end. */
static const int16_t *take_line(band *rows, int y, int left, int width)
{
    const fr_plane *plane = rows->job->plane;
    const int slot = y - rows->top + FR_FILTER_REACH, inside = fr_clamp(y, 0, plane->height - 1);
    const int16_t *source = fr_row(plane, inside);
    if (inside < rows->top)
        source = fr_row(&rows->job->halos, (rows->index - 1) * HALO_ROWS + slot);
    else if (inside >= rows->end)
        source = fr_row(&rows->job->halos,
                        rows->index * HALO_ROWS + FR_FILTER_REACH + inside - rows->end);
    int16_t *line = rows->lines[slot % FR_FILTER_ROWS] + MARGIN, *before = rows->before[slot];
    memcpy(line, source + left, (size_t)width * sizeof *line);
    for (int i = 0; i < FR_FILTER_REACH; i++) {
        line[-1 - i] = left > 0 ? before[i] : line[0];
        line[width + i] = source[fr_min(left + width + i, plane->width - 1)];
        before[i] = line[width - 1 - i];
    }
    return line;
}

FR_VECTORISED static void spread_classes(const uint8_t *restrict cells, int count,
                                         int16_t *restrict classes)
{
    for (ptrdiff_t i = 0; i < count; i++)
        classes[2 * i] = classes[2 * i + 1] = cells[i];
}

static void filter_strip(band *rows, int left)
{
    const fr_plane_code *code = rows->job->code;
    const fr_plane *plane = rows->job->plane;
    fr_filter_row row = {.filter = &code->filter,
                         .clip = (int16_t)fr_filter_clip(code->steps.bands[0]),
                         .classes = rows->classes,
                         .width = fr_min(plane->width - left, STRIP_COLUMNS)};
    for (int next = rows->top - FR_FILTER_REACH; next < rows->end + FR_FILTER_REACH; next++) {
        memmove(row.rows, row.rows + 1, (FR_FILTER_ROWS - 1) * sizeof *row.rows);
        row.rows[FR_FILTER_ROWS - 1] = take_line(rows, next, left, row.width);
        const int y = next - FR_FILTER_REACH;
        if (y < rows->top)
            continue;
        if (y % 2 == 0)
            spread_classes(code->filter_classes + (ptrdiff_t)(y / 2) * (plane->width / 2) +
                               left / 2,
                           row.width / 2, rows->classes);
        row.target = fr_row(plane, y) + left;
        rows->job->function(&row);
    }
}

static void filter_band(void *argument, size_t index, int worker)
{
    (void)worker;
    const filtering *job = argument;
    const int top = (int)index * BAND_ROWS;
    band rows = {.job = job,
                 .index = (int)index,
                 .top = top,
                 .end = fr_min(top + BAND_ROWS, job->plane->height)};
    for (int left = 0; left < job->plane->width; left += STRIP_COLUMNS)
        filter_strip(&rows, left);
}

fractile_status fr_filter_plane(fractile_context *context, const fr_plane_code *code,
                                const fr_plane *plane)
{
    if (memcmp(&code->filter, &(fr_filter){0}, sizeof code->filter) == 0)
        return FRACTILE_OK;
    filtering job = {.function = fr_filter_function_for(context), .code = code, .plane = plane};
    const int bands = fr_divide_up(plane->height, BAND_ROWS);
    FR_TRY(fr_plane_create(context, plane->width, (bands - 1) * HALO_ROWS, &job.halos));
    for (int i = 0; i < job.halos.height; i++) {
        const int y = (i / HALO_ROWS + 1) * BAND_ROWS + i % HALO_ROWS - FR_FILTER_REACH;
        memcpy(fr_row(&job.halos, i), fr_row(plane, y), (size_t)plane->width * sizeof(int16_t));
    }
    const fractile_status status = fr_parallel_work(context, (size_t)bands, filter_band, &job);
    fr_plane_free(&job.halos);
    return status;
}
