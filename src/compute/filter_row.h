/* One row of the fitted filter, which runs on the CPU whatever the back end.
 *
 * Each tap joins two opposite neighbours. It has a weight for the sum of their differences from the
 * sample, and one for that sum with each difference clipped, so that small steps can be smoothed
 * while edges are sharpened. Each product is rounded, and their sum wraps at 16 bits. */
#ifndef FR_COMPUTE_FILTER_ROW_H
#define FR_COMPUTE_FILTER_ROW_H

#include "core/arithmetic.h"
#include "core/plane.h"

enum {
    FR_FILTER_REACH = 2,
    FR_FILTER_ROWS = 2 * FR_FILTER_REACH + 1,
    FR_FILTER_TAPS = 6,
    FR_FILTER_TERMS = 2 * FR_FILTER_TAPS,
    FR_FILTER_CLASSES = 4,
    FR_FILTER_SHIFT = 6,
    FR_FILTER_MAX_WEIGHT = (1 << FR_FILTER_SHIFT) - 1
};

static const struct {
    int x, y;
} fr_filter_taps[FR_FILTER_TAPS] = {{1, 0}, {0, 1}, {1, 1}, {-1, 1}, {2, 0}, {0, 2}};

typedef struct fr_filter {
    int16_t weights[FR_FILTER_TERMS][FR_FILTER_CLASSES]; /* over 1 << FR_FILTER_SHIFT */
} fr_filter;

/* All rows may be read, and `target` written, up to a multiple of FR_ROW_ALIGNMENT. */
typedef struct fr_filter_row {
    const fr_filter *filter;
    int16_t clip;
    const int16_t *rows[FR_FILTER_ROWS]; /* with FR_FILTER_REACH more samples at each end */
    const int16_t *classes;              /* of each sample */
    int16_t *target;
    int width;
} fr_filter_row;

typedef void fr_filter_function(const fr_filter_row *row);

/* The fastest that the context allows. */
fr_filter_function *fr_filter_function_for(const fractile_context *context);

FR_INLINE void fr_filter_terms(const int16_t *const rows[FR_FILTER_ROWS], int x, int clip,
                               int terms[FR_FILTER_TERMS])
{
    const int centre = rows[FR_FILTER_REACH][x];
#pragma GCC unroll 6
    for (int tap = 0; tap < FR_FILTER_TAPS; tap++) {
        const int after =
            rows[FR_FILTER_REACH + fr_filter_taps[tap].y][x + fr_filter_taps[tap].x] - centre;
        const int before =
            rows[FR_FILTER_REACH - fr_filter_taps[tap].y][x - fr_filter_taps[tap].x] - centre;
        terms[tap] = after + before;
        terms[FR_FILTER_TAPS + tap] = fr_clamp(after, -clip, clip) + fr_clamp(before, -clip, clip);
    }
}

#endif
