/* A plane is halved again and again, each sample the mean of those under it that are known, until
 * all are. Then the unknown ones of each size are interpolated from the next smaller. */
#include "encode/hidden.h"

#include "core/image.h"

enum { UNKNOWN = -1 };

static int known_mean(const fr_plane *plane, int left, int top)
{
    int sum = 0, count = 0;
    for (int y = top; y < fr_min(top + 2, plane->height); y++) {
        for (int x = left; x < fr_min(left + 2, plane->width); x++) {
            const int sample = fr_row(plane, y)[x];
            sum += sample == UNKNOWN ? 0 : sample;
            count += sample != UNKNOWN;
        }
    }
    return count ? (sum + count / 2) / count : UNKNOWN;
}

static int interpolate(const fr_plane *half, int x, int y)
{
    const int near_x = x / 2, far_x = fr_clamp(near_x + (x % 2 ? 1 : -1), 0, half->width - 1);
    const int16_t *near = fr_row(half, y / 2);
    const int16_t *far = fr_row(half, fr_clamp(y / 2 + (y % 2 ? 1 : -1), 0, half->height - 1));
    return fr_round_shift(9 * near[near_x] + 3 * (near[far_x] + far[near_x]) + far[far_x], 4);
}

static fractile_status fill_unknown(fractile_context *context, const fr_plane *plane)
{
    if (plane->width == 1 && plane->height == 1) {
        if (*plane->samples == UNKNOWN)
            *plane->samples = FR_SAMPLE_MIDDLE;
        return FRACTILE_OK;
    }
    fr_plane half;
    FR_TRY(fr_plane_create(context, fr_divide_up(plane->width, 2), fr_divide_up(plane->height, 2),
                           &half));
    for (int y = 0; y < half.height; y++)
        for (int x = 0; x < half.width; x++)
            fr_row(&half, y)[x] = (int16_t)known_mean(plane, 2 * x, 2 * y);
    const fractile_status status = fill_unknown(context, &half);
    for (int y = 0; status == FRACTILE_OK && y < plane->height; y++)
        for (int x = 0; x < plane->width; x++)
            if (fr_row(plane, y)[x] == UNKNOWN)
                fr_row(plane, y)[x] = (int16_t)interpolate(&half, x, y);
    fr_plane_free(&half);
    return status;
}

fractile_status fr_fill_hidden(fractile_context *context, const fractile_image *image,
                               const fr_picture *picture)
{
    bool any = false;
    for (int y = 0; y < (int)image->height; y++) {
        for (int x = 0; x < (int)image->width; x++) {
            if (!fr_is_hidden(image, x, y))
                continue;
            any = true;
            for (int p = 0; p < picture->plane_count; p++)
                fr_row(&picture->planes[p], y)[x] = UNKNOWN;
        }
    }
    for (int p = 0; any && p < picture->plane_count; p++) {
        FR_TRY(fill_unknown(context, &picture->planes[p]));
        FR_TRY(fr_progress(context, 0));
    }
    return FRACTILE_OK;
}
