#include "analysis/noisy.h"

#include <math.h>

#include "core/arithmetic.h"
#include "core/image.h"

static double gaussian(uint64_t *state)
{
    const double radius = ldexp((double)(fr_random(state) >> 11) + 1, -53);
    const double turn = ldexp((double)(fr_random(state) >> 11), -53);
    return sqrt(-2 * log(radius)) * cos(2 * acos(-1) * turn);
}

fractile_image with_noise(const fractile_image *image, double sigma)
{
    const fractile_image noisy = test_crop(image, 0, 0, (int)image->width, (int)image->height);
    uint64_t state = 1;
    for (int y = 0; y < (int)image->height; y++) {
        for (int x = 0; x < (int)image->width; x++) {
            for (int c = 0; c < fr_colour_channels(image->channels); c++) {
                const long value = lround(fr_image_get(image, x, y, c) + sigma * gaussian(&state));
                fr_image_set(&noisy, x, y, c, fr_clamp((int)value, 0, fr_image_peak(image)));
            }
        }
    }
    return noisy;
}
