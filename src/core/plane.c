#include "core/plane.h"

#include <stdlib.h>
#include <string.h>

#include "core/arithmetic.h"
#include "core/bytes.h"
#include "core/pages.h"

ptrdiff_t fr_plane_stride(int width)
{
    enum { NARROW = 128, ALIGNMENT = 16, CACHE_PERIOD = 256 };
    /* Gaps between the rows would outweigh the samples. */
    if (width < NARROW)
        return width;
    const ptrdiff_t stride = fr_round_up(width, ALIGNMENT);
    /* At some strides, the rows of a block would compete for a few cache sets. */
    return stride % CACHE_PERIOD == 0 ? stride + 2 * (ptrdiff_t)ALIGNMENT : stride;
}

fractile_status fr_plane_create(fractile_context *context, int width, int height, fr_plane *plane)
{
    *plane = (fr_plane){0};
    const ptrdiff_t stride = fr_plane_stride(width);
    const size_t size =
        fr_array_size((uint64_t)stride * (uint64_t)height + FR_SPARE_SAMPLES, sizeof(int16_t));
    int16_t *samples = calloc(1, size);
    if (!samples)
        return fr_out_of_memory(context);
    fr_prefer_huge_pages(samples, size);
    *plane = (fr_plane){.samples = samples, .width = width, .height = height, .stride = stride};
    return FRACTILE_OK;
}

fractile_status fr_plane_clone(fractile_context *context, const fr_plane *source, fr_plane *plane)
{
    FR_TRY(fr_plane_create(context, source->width, source->height, plane));
    fr_plane_copy(source, plane);
    return FRACTILE_OK;
}

void fr_plane_free(fr_plane *plane)
{
    free(plane->samples);
    *plane = (fr_plane){0};
}

void fr_plane_fill(const fr_plane *plane, int value)
{
    for (int y = 0; y < plane->height; y++) {
        int16_t *row = fr_row(plane, y);
        for (int x = 0; x < plane->width; x++)
            row[x] = (int16_t)value;
    }
}

void fr_plane_copy(const fr_plane *source, const fr_plane *target)
{
    const int shared = fr_min(source->width, target->width);
    for (int y = 0; y < target->height; y++) {
        int16_t *row = fr_row(target, y);
        memcpy(row, fr_row(source, fr_min(y, source->height - 1)), (size_t)shared * sizeof *row);
        for (int x = shared; x < target->width; x++)
            row[x] = row[shared - 1];
    }
}

FR_VECTORISED uint64_t fr_plane_distance(const fr_plane *first, const fr_plane *second)
{
    enum { RUN = 128 }; /* this many squares fit 32 bits, which vectorises well */
    uint64_t total = 0;
    for (int y = 0; y < first->height; y++) {
        for (int start = 0; start < first->width; start += RUN) {
            const int16_t *a = fr_row(first, y) + start, *b = fr_row(second, y) + start;
            const int length = fr_min(RUN, first->width - start);
            int32_t sum = 0;
            for (int x = 0; x < length; x++) {
                const int16_t difference = (int16_t)(a[x] - b[x]);
                sum += difference * difference;
            }
            total += (uint64_t)sum;
        }
    }
    return total;
}

fractile_status fr_picture_create(fractile_context *context, int width, int height, int plane_count,
                                  bool subsampled, fr_picture *picture)
{
    *picture = (fr_picture){.plane_count = plane_count, .subsampled = subsampled};
    for (int p = 0; p < plane_count; p++) {
        const int divisor = p > 0 && subsampled ? 2 : 1;
        const fractile_status status =
            fr_plane_create(context, fr_divide_up(width, divisor), fr_divide_up(height, divisor),
                            &picture->planes[p]);
        if (status != FRACTILE_OK) {
            fr_picture_free(picture);
            return status;
        }
    }
    return FRACTILE_OK;
}

void fr_picture_copy(const fr_picture *source, const fr_picture *target)
{
    for (int p = 0; p < target->plane_count; p++)
        fr_plane_copy(&source->planes[p], &target->planes[p]);
}

size_t fr_picture_samples(const fr_picture *picture)
{
    size_t total = 0;
    for (int p = 0; p < picture->plane_count; p++)
        total += (size_t)picture->planes[p].width * (size_t)picture->planes[p].height;
    return total;
}

void fr_picture_free(fr_picture *picture)
{
    for (int p = 0; p < FR_MAX_PLANES; p++)
        fr_plane_free(&picture->planes[p]);
    *picture = (fr_picture){0};
}
