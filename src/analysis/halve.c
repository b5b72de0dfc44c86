#include "analysis/halve.h"

#include "core/arithmetic.h"

fractile_status fr_halve_plane(fractile_context *context, const fr_plane *plane, fr_plane *half)
{
    FR_TRY(
        fr_plane_create(context, fr_max(plane->width / 2, 1), fr_max(plane->height / 2, 1), half));
    const int right = plane->width > 1, down = plane->height > 1;
    for (int y = 0; y < half->height; y++) {
        const int16_t *upper = fr_row(plane, 2 * y), *lower = fr_row(plane, 2 * y + down);
        int16_t *row = fr_row(half, y);
        for (int x = 0; x < half->width; x++, upper += 2, lower += 2)
            row[x] = (int16_t)fr_round_shift(upper[0] + upper[right] + lower[0] + lower[right], 2);
    }
    return FRACTILE_OK;
}
