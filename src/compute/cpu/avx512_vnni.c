#include "compute/cpu/avx512_lanes.h"

FR_INLINE lanes dot_pairs(lanes sum, lanes a, lanes b)
{
    return (lanes)_mm512_dpwssd_epi32((__m512i)sum, (__m512i)a, (__m512i)b);
}

#include "compute/cpu/simd_search.h"

void fr_tier_avx512_vnni(fr_tier *tier)
{
    tier->name = "avx512-vnni";
    tier->search = simd_search;
}
