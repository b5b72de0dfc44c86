#include "encode/content.h"

#include <math.h>

#include "compute/stages/arrays.h"
#include "core/image.h"
#include "format/model.h"

/* Rows are sampled. The interval is odd, so that no grid of a screenshot falls in step with it. */
enum { ROW_INTERVAL = 5, FLAT_RUN = 8, RUNS_A_FLAT_ONE = 5 };
enum { MOST_UNSAMPLED_ROWS = 256 }; /* for the choice of chroma */

/* Coding the detail of 2x2 samples costs between these many bits. */
static const double least_detail_bits = 1.5;
static const double most_detail_bits = 8;
static const double full_chroma_share = 0.6;

bool fr_looks_drawn(const fr_plane *luma)
{
    uint64_t runs = 0, flat = 0;
    for (int y = 0; y + 1 < luma->height; y += ROW_INTERVAL) {
        for (int x = 0; x + FLAT_RUN <= luma->width; x += FLAT_RUN, runs++) {
            const int16_t *upper = fr_row(luma, y) + x, *lower = upper + luma->stride;
            int differences = 0;
            for (int i = 0; i < FLAT_RUN; i++)
                differences |= (upper[i] ^ upper[0]) | (lower[i] ^ upper[0]);
            flat += differences == 0;
        }
    }
    return flat * RUNS_A_FLAT_ONE > runs;
}

/* What 2x2 samples lose to their mean, in squared levels. */
static double detail_at(const fr_plane *plane, int x, int y)
{
    const int16_t *upper = fr_row(plane, y) + x, *lower = upper + plane->stride;
    const int across = upper[1] - upper[0] + lower[1] - lower[0];
    const int down = lower[0] - upper[0] + lower[1] - upper[1];
    const int diagonal = upper[0] - upper[1] - lower[0] + lower[1];
    return (across * across + down * down + diagonal * diagonal) / (4.0 * FR_LEVEL * FR_LEVEL);
}

/* Detail that is worth some bits would be coded, and the rest lost either way. Full chroma is taken
 * if the former adds up to a fair share of what luma's detail costs. */
bool fr_needs_full_chroma(const fr_picture *picture, double step)
{
    const double lambda = FR_LAMBDA_PER_SQUARED_STEP * step * step;
    const fr_plane *planes = picture->planes;
    double gained_bits = 0, luma_bits = 0;
    for (int y = 0; y + 1 < planes->height;
         y += planes->height > MOST_UNSAMPLED_ROWS ? ROW_INTERVAL : 1) {
        for (int x = y % 2; x + 1 < planes->width; x += 2) {
            const double lost =
                (detail_at(&planes[1], x, y) + detail_at(&planes[2], x, y)) / lambda;
            gained_bits += fmax(lost - least_detail_bits, 0);
            luma_bits += fmin(detail_at(planes, x, y) / lambda, most_detail_bits);
        }
    }
    return gained_bits > full_chroma_share * luma_bits;
}

void fr_measure_opacity(const fractile_image *image, bool all_or_nothing, int columns, int rows,
                        uint8_t *opacity)
{
    const int alpha = (int)image->channels - 1, per_level = fr_image_peak(image) / UINT8_MAX;
    for (int row = 0; row < rows; row++) {
        for (int column = 0; column < columns; column++) {
            int most = 0;
            for (int i = 0; i < FR_CELL_SIDE * FR_CELL_SIDE; i++) {
                const int x =
                    fr_min(column * FR_CELL_SIDE + i % FR_CELL_SIDE, (int)image->width - 1);
                const int y = fr_min(row * FR_CELL_SIDE + i / FR_CELL_SIDE, (int)image->height - 1);
                most = fr_max(most, fr_image_get(image, x, y, alpha));
            }
            *opacity++ =
                (uint8_t)(all_or_nothing && most ? UINT8_MAX : fr_divide_up(most, per_level));
        }
    }
}
