/* What hides the leaves after the last iteration: ramps over the seams, then a fitted filter. Also
 * compiled as OpenCL C. */
#ifndef FR_FORMAT_FINISHING_H
#define FR_FORMAT_FINISHING_H

#include "format/leaf.h"

/* ---- Seams ---- */

/* The step across a leaf's edge, less the slope that the two sides already have, is spread over a
 * ramp into each leaf. Steps above a limit are taken to be in the picture. */
typedef struct fr_seams {
    int16_t limits[FR_MAX_LOG_AREA + 1]; /* by the leaf's area */
    int16_t fades;                       /* to nothing at twice the limit; not in format 1 */
    int16_t spared[2];                   /* leaves with a mean of either get no ramps */
} fr_seams;

FR_INLINE bool fr_is_spared(FR_GLOBAL const fr_seams *seams, int mean)
{
    return mean == seams->spared[0] || mean == seams->spared[1];
}

/* From the two samples on each side of the edge. All of it fits 16 bits. */
FR_INLINE int16_t fr_seam_jump(int16_t far_before, int16_t before, int16_t after, int16_t far_after)
{
    return (int16_t)((int16_t)(3 * (after - before) - (far_after - far_before) + 1) >> 1);
}

/* The part of a jump that is spread. */
FR_INLINE int16_t fr_seam_gap(int16_t jump, int16_t limit, bool fades)
{
    const int16_t size = (int16_t)(jump < 0 ? -jump : jump);
    const int16_t room = (int16_t)(2 * limit - size);
    const int16_t bound = (int16_t)(fades ? (room > 0 ? room : 0) : limit);
    const int16_t kept = size < bound ? size : bound;
    return (int16_t)(jump < 0 ? -kept : kept);
}

/* Each side takes half of the gap. Weights are over 2^16. */
FR_INLINE int16_t fr_ramp_weight(int distance, int log_reach)
{
    return (int16_t)(((2 << log_reach) - 2 * distance - 1) << (14 - log_reach));
}

FR_INLINE int16_t fr_ramped(int16_t sample, int16_t gap, int16_t weight)
{
    const int16_t value = (int16_t)(sample + (int16_t)((gap * weight) >> 16));
    const int16_t positive = value < 0 ? 0 : value;
    return positive > FR_SAMPLE_MAX ? FR_SAMPLE_MAX : positive;
}

/* ---- The filter ---- */

/* Each tap joins two opposite neighbours. It has a weight for the sum of their differences from the
 * sample, and one for that sum with each difference clipped, so that small steps can be smoothed
 * while edges are sharpened. Each product is rounded, and their sum wraps at 16 bits. */
typedef struct fr_filter {
    int16_t weights[FR_FILTER_TERMS][FR_FILTER_CLASSES]; /* over 1 << FR_FILTER_SHIFT */
} fr_filter;

static FR_TABLE struct {
    int x, y;
} fr_filter_taps[FR_FILTER_TAPS] = {{1, 0}, {0, 1}, {1, 1}, {-1, 1}, {2, 0}, {0, 2}};

enum { FR_FILTER_ROWS = 2 * FR_FILTER_REACH + 1 };

/* Samples in larger leaves have other weights. */
FR_INLINE int fr_filter_class(fr_cell cell)
{
    return fr_clamp((cell.log_width + cell.log_height - 3) >> 1, 0, FR_FILTER_CLASSES - 1);
}

FR_INLINE int fr_filter_clip(int finest_step)
{
    return fr_min(fr_divide_up(finest_step, 4), FR_SAMPLE_MAX);
}

/* `after` and `before` are the tap's neighbours, less the sample. */
FR_INLINE void fr_tap_terms(int tap, int after, int before, int clip, int terms[FR_FILTER_TERMS])
{
    terms[tap] = after + before;
    terms[FR_FILTER_TAPS + tap] = fr_clamp(after, -clip, clip) + fr_clamp(before, -clip, clip);
}

FR_INLINE int16_t fr_filtered(FR_GLOBAL const fr_filter *filter, int class, int sample,
                              const int terms[FR_FILTER_TERMS])
{
    FR_UNROLLED
    for (int i = 0; i < FR_FILTER_TERMS; i++)
        sample += fr_round_shift(filter->weights[i][class] * terms[i], FR_FILTER_SHIFT);
    return (int16_t)fr_clamp((int16_t)sample, 0, FR_SAMPLE_MAX);
}

#endif
