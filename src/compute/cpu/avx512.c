#include "compute/cpu/avx512_lanes.h"

FR_INLINE lanes dot_pairs(lanes sum, lanes a, lanes b)
{
    return sum + (lanes)_mm512_madd_epi16((__m512i)a, (__m512i)b);
}

#include "compute/cpu/simd_search.h"

void fr_tier_avx512(fr_tier *tier)
{
    tier->name = "avx512";
    tier->search = simd_search;
}
