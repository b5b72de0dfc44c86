/* A plane has a step for each band of detail. Those of its means and of its residuals' coefficients
 * follow from them. Also compiled as OpenCL C. */
#ifndef FR_FORMAT_STEPS_H
#define FR_FORMAT_STEPS_H

#include "format/leaf.h"

/* In samples, from the finest band on. None is larger than the one before. */
typedef struct fr_steps {
    int32_t bands[FR_BANDS];
} fr_steps;

FR_INLINE int fr_next_band_step(int step, int ratio)
{
    return fr_max(step * ratio / FR_BAND_RATIO_ONE, 1);
}

/* 1.1 steps over the root of the area, as for any other coefficient of the block. A leaf of 4^k
 * samples takes band k's step. */
FR_INLINE int fr_mean_step(FR_GLOBAL const fr_steps *steps, int log_area)
{
    const int step = (steps->bands[fr_min(log_area / 2, FR_BANDS - 1)] +
                      steps->bands[fr_min((log_area + 1) / 2, FR_BANDS - 1)]) /
                     2;
    return fr_max(step * (log_area % 2 ? 199 : 282) >> (8 + log_area / 2), FR_MIN_MEAN_STEP);
}

/* A coefficient's frequency, in which FR_ROOT_SIDE is one half-wave a sample. */
enum { FR_FREQUENCIES = 3 * FR_ROOT_SIDE / 2, FR_FINEST_BAND_FREQUENCY = 3 * FR_ROOT_SIDE / 4 };

FR_INLINE int fr_frequency(int u, int v, int log_width, int log_height)
{
    const int across = u << (FR_ROOT_LOG - log_width), down = v << (FR_ROOT_LOG - log_height);
    return fr_max(across, down) + fr_min(across, down) / 2;
}

/* Each band's step holds at half the frequency of the band before, with straight lines between. */
FR_INLINE int fr_frequency_step(FR_GLOBAL const fr_steps *steps, int frequency)
{
    int band = 0, knot = FR_FINEST_BAND_FREQUENCY;
    for (; band < FR_BANDS - 1 && frequency < knot; knot /= 2)
        band++;
    if (band == 0 || frequency < knot)
        return steps->bands[band];
    return steps->bands[band] +
           (steps->bands[band - 1] - steps->bands[band]) * (frequency - knot) / knot;
}

FR_INLINE int fr_frequencies(int log_side)
{
    return fr_min(1 << log_side, FR_MAX_FREQUENCIES);
}

#endif
