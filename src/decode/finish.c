#include "decode/finish.h"

#include "compute/cpu/filter.h"
#include "compute/cpu/seams.h"
#include "core/resample.h"

static int mean_of_square(const fr_plane *large, int x, int y, int zoom)
{
    int sum = 0;
    for (int row = 0; row < 1 << zoom; row++)
        for (int column = 0; column < 1 << zoom; column++)
            sum += fr_row(large, (y << zoom) + row)[(x << zoom) + column];
    return fr_round_shift(sum, 2 * zoom);
}

typedef struct enlargement {
    fr_plane small;      /* what the large plane should average down to */
    fr_plane difference; /* by how much it does not, plus FR_SAMPLE_MIDDLE */
    fr_plane correction; /* the same, enlarged */
} enlargement;

static fractile_status correct_smoothly(fractile_context *context, const enlargement *planes,
                                        int zoom, const fr_plane *large)
{
    for (int y = 0; y < planes->small.height; y++) {
        const int16_t *wanted = fr_row(&planes->small, y);
        int16_t *row = fr_row(&planes->difference, y);
        for (int x = 0; x < planes->small.width; x++)
            row[x] = (int16_t)fr_clamp(
                FR_SAMPLE_MIDDLE + wanted[x] - mean_of_square(large, x, y, zoom), 0, FR_SAMPLE_MAX);
    }
    FR_TRY(fr_resample_plane(context, &planes->difference, &planes->correction));
    for (int y = 0; y < large->height; y++) {
        const int16_t *correction = fr_row(&planes->correction, y);
        int16_t *row = fr_row(large, y);
        for (int x = 0; x < large->width; x++)
            row[x] = (int16_t)fr_clamp(row[x] + correction[x] - FR_SAMPLE_MIDDLE, 0, FR_SAMPLE_MAX);
    }
    return FRACTILE_OK;
}

/* The filter was fitted at the coded size, so it runs on the enlarged plane averaged back down to
 * that. The large plane keeps its own detail, and is brought to agree with the result. A smooth
 * correction does not average down to quite what it was made from, so there are two. */
static fractile_status finish_enlarged(fractile_context *context, const fr_code *code, int p,
                                       const fr_plane_operator *leaves, int zoom,
                                       const fr_plane *large, enlargement *planes)
{
    FR_TRY(fr_plane_create(context, large->width >> zoom, large->height >> zoom, &planes->small));
    FR_TRY(
        fr_plane_create(context, large->width >> zoom, large->height >> zoom, &planes->difference));
    FR_TRY(fr_plane_create(context, large->width, large->height, &planes->correction));
    for (int y = 0; y < planes->small.height; y++)
        for (int x = 0; x < planes->small.width; x++)
            fr_row(&planes->small, y)[x] = (int16_t)mean_of_square(large, x, y, zoom);
    FR_TRY(fr_close_plane_seams(context, code, p, &planes->small));
    FR_TRY(fr_filter_plane(context, &code->planes[p], &planes->small));
    FR_TRY(fr_close_seams(context, leaves, fr_plane_seams(code, p), zoom, FR_SEAMS_LONG, large));
    FR_TRY(fr_close_seams(context, leaves, fr_plane_seams(code, p), zoom, FR_SEAMS_SHORT, large));
    FR_TRY(correct_smoothly(context, planes, zoom, large));
    return correct_smoothly(context, planes, zoom, large);
}

static fractile_status finish_plane(fractile_context *context, const fr_code *code, int p,
                                    const fr_plane_operator *leaves, int zoom,
                                    const fr_plane *plane)
{
    if (zoom < 0)
        return fr_close_seams(context, leaves, fr_plane_seams(code, p), zoom, FR_SEAMS_LONG, plane);
    enlargement planes = {0};
    const fractile_status status = finish_enlarged(context, code, p, leaves, zoom, plane, &planes);
    fr_plane_free(&planes.small);
    fr_plane_free(&planes.difference);
    fr_plane_free(&planes.correction);
    return status;
}

fractile_status fr_finish_zoomed(fractile_context *context, const fr_code *code,
                                 const fr_operator *map, int zoom, const fr_picture *picture)
{
    for (int p = 0; p < code->plane_count; p++)
        FR_TRY(finish_plane(context, code, p, &map->planes[p], zoom, &picture->planes[p]));
    return FRACTILE_OK;
}
