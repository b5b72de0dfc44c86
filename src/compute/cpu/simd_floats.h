/* Small operations on vectors of floats. A size is a float that is not negative. */
#ifndef FR_COMPUTE_CPU_SIMD_FLOATS_H
#define FR_COMPUTE_CPU_SIMD_FLOATS_H

#include "compute/cpu/simd_fold.h"

FR_INLINE lanes truncated(floats values)
{
    return (lanes) __builtin_convertvector(values, signed_lanes);
}

FR_INLINE floats floats_abs(floats values)
{
    return (floats)((lanes)values & INT32_MAX);
}

/* Sizes are in the order of their bits. */
FR_INLINE floats larger_size(floats a, floats b)
{
    return (floats)lanes_max((lanes)a, (lanes)b);
}

FR_INLINE floats smaller_size(floats a, floats b)
{
    return (floats)lanes_min((lanes)a, (lanes)b);
}

FR_INLINE floats splat_float(float value)
{
    return (floats){0} + value;
}

FR_INLINE float largest_size(floats sizes)
{
    return ((floats)splat(largest_lane((lanes)sizes)))[0];
}

FR_INLINE float floats_total(floats values)
{
    float total = 0;
    for (int lane = 0; lane < LANES; lane++)
        total += values[lane];
    return total;
}

FR_INLINE floats clamp_size(floats size, float least, float largest)
{
    return smaller_size(larger_size(size, splat_float(least)), splat_float(largest));
}

/* `condition` is the result of a comparison. */
FR_INLINE floats choose_floats(lanes condition, floats if_true, floats if_false)
{
    return (floats)(((lanes)if_true & condition) | ((lanes)if_false & ~condition));
}

#endif
