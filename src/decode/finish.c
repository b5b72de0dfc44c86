#include "decode/finish.h"

#include "core/resample.h"
#include "decode/filter.h"
#include "decode/seams.h"

fractile_status fr_close_coded_seams(fractile_context *context, const fr_code *code, int p,
                                     const fr_plane *plane)
{
    const fr_plane_operator leaves = {.leaves = code->planes[p].leaves,
                                      .leaf_count = code->planes[p].leaf_count};
    return fr_close_seams(context, &leaves, code->planes[p].step, 0, FR_SEAMS_LONG, plane);
}

static fractile_status finish_coded(fractile_context *context, const fr_code *code, int p,
                                    const fr_mosaic *mosaic, const fr_plane *plane)
{
    FR_TRY(fr_close_coded_seams(context, code, p, plane));
    return fr_filter_plane(context, &code->planes[p], mosaic, plane);
}

static int mean_of_square(const fr_plane *large, int x, int y, int zoom)
{
    int sum = 0;
    for (int row = 0; row < 1 << zoom; row++)
        for (int column = 0; column < 1 << zoom; column++)
            sum += fr_row(large, (y << zoom) + row)[(x << zoom) + column];
    return fr_round_shift(sum, 2 * zoom);
}

/* The filter was fitted at the coded size, so it runs on the enlarged plane averaged back down to
 * that, in `small`. The large plane keeps its own detail, and is brought to agree with the result
 * by a smooth correction. */
static fractile_status finish_enlarged(fractile_context *context, const fr_code *code, int p,
                                       const fr_mosaic *mosaic, const fr_plane_operator *leaves,
                                       int zoom, const fr_plane *large, const fr_plane *small,
                                       const fr_plane *correction)
{
    for (int y = 0; y < small->height; y++)
        for (int x = 0; x < small->width; x++)
            fr_row(small, y)[x] = (int16_t)mean_of_square(large, x, y, zoom);
    FR_TRY(finish_coded(context, code, p, mosaic, small));
    FR_TRY(fr_close_seams(context, leaves, code->planes[p].step, zoom, FR_SEAMS_LONG, large));
    FR_TRY(fr_close_seams(context, leaves, code->planes[p].step, zoom, FR_SEAMS_SHORT, large));

    for (int y = 0; y < small->height; y++) {
        int16_t *row = fr_row(small, y);
        for (int x = 0; x < small->width; x++)
            row[x] = (int16_t)fr_clamp(
                FR_SAMPLE_MIDDLE + row[x] - mean_of_square(large, x, y, zoom), 0, FR_SAMPLE_MAX);
    }
    FR_TRY(fr_resample_plane(context, small, correction));
    for (int y = 0; y < large->height; y++) {
        int16_t *row = fr_row(large, y);
        for (int x = 0; x < large->width; x++)
            row[x] = (int16_t)fr_clamp(row[x] + fr_row(correction, y)[x] - FR_SAMPLE_MIDDLE, 0,
                                       FR_SAMPLE_MAX);
    }
    return FRACTILE_OK;
}

static fractile_status finish_plane(fractile_context *context, const fr_code *code, int p,
                                    const fr_mosaic *mosaic, const fr_plane_operator *leaves,
                                    int zoom, const fr_plane *plane)
{
    if (zoom == 0)
        return finish_coded(context, code, p, mosaic, plane);
    if (zoom < 0)
        return fr_close_seams(context, leaves, code->planes[p].step, zoom, FR_SEAMS_LONG, plane);
    fr_plane small, correction;
    FR_TRY(fr_plane_create(context, plane->width >> zoom, plane->height >> zoom, &small));
    fractile_status status = fr_plane_create(context, plane->width, plane->height, &correction);
    if (status == FRACTILE_OK)
        status =
            finish_enlarged(context, code, p, mosaic, leaves, zoom, plane, &small, &correction);
    fr_plane_free(&small);
    fr_plane_free(&correction);
    return status;
}

fractile_status fr_finish_picture(fractile_context *context, const fr_code *code,
                                  const fr_mosaic *mosaics, const fr_operator *map, int zoom,
                                  const fr_picture *picture)
{
    for (int p = 0; p < code->plane_count; p++)
        FR_TRY(finish_plane(context, code, p, &mosaics[p], &map->planes[p], zoom,
                            &picture->planes[p]));
    return FRACTILE_OK;
}
