#include "compute/cpu/avx2_lanes.h"

#include "compute/cpu/simd_search.h"

FR_INLINE pairs samples_multiply(pairs a, pairs b)
{
    return (pairs)_mm256_mulhrs_epi16((__m256i)a, (__m256i)b);
}

FR_INLINE pairs samples_clamp(pairs a, pairs low, pairs high)
{
    return (pairs)_mm256_min_epi16(_mm256_max_epi16((__m256i)a, (__m256i)low), (__m256i)high);
}

FR_INLINE pairs look_up_bytes(pairs table, pairs places)
{
    return (pairs)_mm256_shuffle_epi8((__m256i)table, (__m256i)places);
}

#include "compute/cpu/simd_filter.h"

typedef int16_t octet __attribute__((vector_size(16)));
typedef uint32_t quartet __attribute__((vector_size(16)));

FR_INLINE octet octet_multiply(octet a, octet b)
{
    return (octet)_mm_mulhrs_epi16((__m128i)a, (__m128i)b);
}

FR_INLINE octet octet_clamp(octet a)
{
    return (octet)_mm_min_epi16(_mm_max_epi16((__m128i)a, _mm_setzero_si128()),
                                _mm_set1_epi16(FR_SAMPLE_MAX));
}

FR_INLINE octet octet_shuffle(octet a, octet order)
{
    return (octet)_mm_shuffle_epi8((__m128i)a, (__m128i)order);
}

FR_INLINE octet zip_low(octet a, octet b)
{
    return (octet)_mm_unpacklo_epi16((__m128i)a, (__m128i)b);
}

FR_INLINE octet zip_high(octet a, octet b)
{
    return (octet)_mm_unpackhi_epi16((__m128i)a, (__m128i)b);
}

FR_INLINE quartet sum_pairs(octet a)
{
    return (quartet)_mm_madd_epi16((__m128i)a, _mm_set1_epi16(1));
}

#include "compute/cpu/simd_paint.h"

void fr_tier_avx2(fr_tier *tier)
{
    tier->name = "avx2";
    tier->wants_comb = true;
    tier->search = simd_search;
    tier->reduce = simd_reduce;
    tier->paint = simd_paint;
    tier->filter = simd_filter;
}
