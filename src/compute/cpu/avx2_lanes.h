/* All that simd_search.h asks for, in AVX2. */
#ifndef FR_COMPUTE_CPU_AVX2_LANES_H
#define FR_COMPUTE_CPU_AVX2_LANES_H

#include <immintrin.h>

#include "core/arithmetic.h"

enum { LANES = 8, PROBES_AT_ONCE = 3 };
typedef uint32_t lanes __attribute__((vector_size(32)));
typedef int32_t signed_lanes __attribute__((vector_size(32)));
typedef float floats __attribute__((vector_size(32)));
typedef int16_t pairs __attribute__((vector_size(32)));

FR_INLINE lanes dot_pairs(lanes sum, lanes a, lanes b)
{
    return sum + (lanes)_mm256_madd_epi16((__m256i)a, (__m256i)b);
}

FR_INLINE lanes swap_pairs(lanes a)
{
    const __m128i order = _mm_setr_epi8(2, 3, 0, 1, 6, 7, 4, 5, 10, 11, 8, 9, 14, 15, 12, 13);
    return (lanes)_mm256_shuffle_epi8((__m256i)a, _mm256_broadcastsi128_si256(order));
}

FR_INLINE lanes lanes_abs(lanes a)
{
    return (lanes)_mm256_abs_epi32((__m256i)a);
}

FR_INLINE lanes positive_part(lanes a)
{
    return (lanes)_mm256_max_epi32((__m256i)a, _mm256_setzero_si256());
}

FR_INLINE lanes lanes_min(lanes a, lanes b)
{
    return (lanes)_mm256_min_epu32((__m256i)a, (__m256i)b);
}

FR_INLINE lanes lanes_max(lanes a, lanes b)
{
    return (lanes)_mm256_max_epu32((__m256i)a, (__m256i)b);
}

FR_INLINE uint32_t largest_lane(lanes a)
{
    a = lanes_max(a, (lanes)_mm256_permute2x128_si256((__m256i)a, (__m256i)a, 1));
    a = lanes_max(a, (lanes)_mm256_shuffle_epi32((__m256i)a, _MM_SHUFFLE(1, 0, 3, 2)));
    return lanes_max(a, (lanes)_mm256_shuffle_epi32((__m256i)a, _MM_SHUFFLE(2, 3, 0, 1)))[0];
}

FR_INLINE unsigned floats_above(floats a, floats b)
{
    return (unsigned)_mm256_movemask_ps((__m256)(a > b));
}

#define HAS_SIEVE

FR_INLINE pairs dot_bytes(pairs a, pairs b)
{
    return (pairs)_mm256_maddubs_epi16((__m256i)a, (__m256i)b);
}

FR_INLINE pairs pairs_abs(pairs a)
{
    return (pairs)_mm256_abs_epi16((__m256i)a);
}

typedef uint32_t strip_mask;

FR_INLINE strip_mask strip_above(pairs first, pairs second, pairs bar)
{
    return (strip_mask)_mm256_movemask_epi8(
        _mm256_packs_epi16((__m256i)(first > bar), (__m256i)(second > bar)));
}

FR_INLINE int strip_bit(int vector, int place)
{
    return place / 8 * 16 + vector * 8 + place % 8;
}

FR_INLINE floats floats_sqrt(floats a)
{
    return (floats)_mm256_sqrt_ps((__m256)a);
}

#endif
