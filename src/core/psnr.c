#include "core/psnr.h"

#include <math.h>

#include "core/arithmetic.h"
#include "core/image.h"

double fr_psnr(double mean_squared_error, int peak)
{
    return mean_squared_error > 0 ? 10 * log10((double)peak * peak / mean_squared_error) : INFINITY;
}

static uint64_t byte_distance(const uint8_t *first, const uint8_t *second, int count)
{
    enum { RUN = 32768 }; /* this many squares fit 32 bits, which vectorises well */
    uint64_t total = 0;
    for (int start = 0; start < count; start += RUN) {
        const int end = fr_min(count, start + RUN);
        int32_t sum = 0;
        for (int i = start; i < end; i++) {
            const int16_t difference = (int16_t)(first[i] - second[i]);
            sum += difference * difference;
        }
        total += (uint64_t)sum;
    }
    return total;
}

static uint64_t row_distance(const fractile_image *first, const fractile_image *second, int y,
                             uint64_t *hidden)
{
    const int width = (int)first->width, colours = fr_colour_channels(first->channels);
    if (first->depth == 8 && !fr_has_alpha(first->channels))
        return byte_distance(fr_image_row(first, y), fr_image_row(second, y), width * colours);

    uint64_t total = 0;
    for (int x = 0; x < width; x++) {
        const bool is_hidden = fr_is_hidden(first, x, y) && fr_is_hidden(second, x, y);
        *hidden += is_hidden;
        for (int c = 0; c < colours && !is_hidden; c++) {
            const int64_t difference = fr_image_get(first, x, y, c) - fr_image_get(second, x, y, c);
            total += (uint64_t)(difference * difference);
        }
    }
    return total;
}

double fr_image_psnr(const fractile_image *first, const fractile_image *second)
{
    double total = 0;
    uint64_t hidden = 0;
    for (int y = 0; y < (int)first->height; y++)
        total += (double)row_distance(first, second, y, &hidden);
    const double samples = fmax((double)first->width * first->height - (double)hidden, 1) *
                           fr_colour_channels(first->channels);
    return fr_psnr(total / samples, fr_image_peak(first));
}
