/* All that simd_search.h asks for, in NEON. */
#ifndef FR_COMPUTE_CPU_NEON_LANES_H
#define FR_COMPUTE_CPU_NEON_LANES_H

#include <arm_neon.h>

#include "core/arithmetic.h"

enum { LANES = 4, PROBES_AT_ONCE = 4 };
typedef uint32_t lanes __attribute__((vector_size(16)));
typedef int32_t signed_lanes __attribute__((vector_size(16)));
typedef float floats __attribute__((vector_size(16)));
typedef int16_t pairs __attribute__((vector_size(16)));

FR_INLINE lanes dot_pairs(lanes sum, lanes a, lanes b)
{
    const int32x4_t low = vmull_s16(vget_low_s16((int16x8_t)a), vget_low_s16((int16x8_t)b));
    return sum + (lanes)vpaddq_s32(low, vmull_high_s16((int16x8_t)a, (int16x8_t)b));
}

FR_INLINE lanes swap_pairs(lanes a)
{
    return (lanes)vrev32q_s16((int16x8_t)a);
}

FR_INLINE lanes lanes_abs(lanes a)
{
    return (lanes)vabsq_s32((int32x4_t)a);
}

FR_INLINE lanes positive_part(lanes a)
{
    return (lanes)vmaxq_s32((int32x4_t)a, vdupq_n_s32(0));
}

FR_INLINE lanes lanes_min(lanes a, lanes b)
{
    return (lanes)vminq_u32((uint32x4_t)a, (uint32x4_t)b);
}

FR_INLINE lanes lanes_max(lanes a, lanes b)
{
    return (lanes)vmaxq_u32((uint32x4_t)a, (uint32x4_t)b);
}

FR_INLINE uint32_t largest_lane(lanes a)
{
    return vmaxvq_u32((uint32x4_t)a);
}

FR_INLINE unsigned bit_for_each_lane(lanes comparison)
{
    return vaddvq_u32((uint32x4_t)(comparison & (lanes){1, 2, 4, 8}));
}

FR_INLINE unsigned floats_above(floats a, floats b)
{
    return bit_for_each_lane((lanes)(a > b));
}

#endif
