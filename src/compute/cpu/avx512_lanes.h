/* What the two AVX-512 tiers share: all that simd_search.h asks for, but dot_pairs(). */
#ifndef FR_COMPUTE_CPU_AVX512_LANES_H
#define FR_COMPUTE_CPU_AVX512_LANES_H

#include <immintrin.h>

#include "core/arithmetic.h"

enum { LANES = 16, PROBES_AT_ONCE = 4 };
typedef uint32_t lanes __attribute__((vector_size(64)));
typedef int32_t signed_lanes __attribute__((vector_size(64)));
typedef float floats __attribute__((vector_size(64)));
typedef int16_t pairs __attribute__((vector_size(64)));

FR_INLINE lanes swap_pairs(lanes a)
{
    return (lanes)_mm512_rol_epi32((__m512i)a, 16);
}

FR_INLINE lanes lanes_abs(lanes a)
{
    return (lanes)_mm512_abs_epi32((__m512i)a);
}

FR_INLINE lanes positive_part(lanes a)
{
    return (lanes)_mm512_max_epi32((__m512i)a, _mm512_setzero_si512());
}

FR_INLINE lanes lanes_min(lanes a, lanes b)
{
    return (lanes)_mm512_min_epu32((__m512i)a, (__m512i)b);
}

FR_INLINE lanes lanes_max(lanes a, lanes b)
{
    return (lanes)_mm512_max_epu32((__m512i)a, (__m512i)b);
}

FR_INLINE uint32_t largest_lane(lanes a)
{
    return _mm512_reduce_max_epu32((__m512i)a);
}

FR_INLINE unsigned floats_above(floats a, floats b)
{
    return _mm512_cmp_ps_mask((__m512)a, (__m512)b, _CMP_GT_OQ);
}

#define HAS_SIEVE

FR_INLINE pairs dot_bytes(pairs a, pairs b)
{
    return (pairs)_mm512_maddubs_epi16((__m512i)a, (__m512i)b);
}

FR_INLINE pairs pairs_abs(pairs a)
{
    return (pairs)_mm512_abs_epi16((__m512i)a);
}

typedef uint64_t strip_mask;

FR_INLINE strip_mask strip_above(pairs first, pairs second, pairs bar)
{
    return _mm512_cmpgt_epi16_mask((__m512i)first, (__m512i)bar) |
           (strip_mask)_mm512_cmpgt_epi16_mask((__m512i)second, (__m512i)bar) << 32;
}

FR_INLINE int strip_bit(int vector, int place)
{
    return vector * 32 + place;
}

FR_INLINE floats floats_sqrt(floats a)
{
    return (floats)_mm512_sqrt_ps((__m512)a);
}

#endif
