#include "compute/cpu/neon_lanes.h"

#include "compute/cpu/simd_search.h"

FR_INLINE pairs samples_multiply(pairs a, pairs b)
{
    return (pairs)vqrdmulhq_s16((int16x8_t)a, (int16x8_t)b);
}

FR_INLINE pairs samples_clamp(pairs a, pairs low, pairs high)
{
    return (pairs)vminq_s16(vmaxq_s16((int16x8_t)a, (int16x8_t)low), (int16x8_t)high);
}

FR_INLINE pairs look_up_bytes(pairs table, pairs places)
{
    return (pairs)vqtbl1q_u8((uint8x16_t)table, (uint8x16_t)places);
}

#include "compute/cpu/simd_filter.h"

typedef int16_t octet __attribute__((vector_size(16)));
typedef uint32_t quartet __attribute__((vector_size(16)));

FR_INLINE octet octet_multiply(octet a, octet b)
{
    return (octet)vqrdmulhq_s16((int16x8_t)a, (int16x8_t)b);
}

FR_INLINE octet octet_clamp(octet a)
{
    return (octet)vminq_s16(vmaxq_s16((int16x8_t)a, vdupq_n_s16(0)), vdupq_n_s16(FR_SAMPLE_MAX));
}

FR_INLINE octet octet_shuffle(octet a, octet order)
{
    return (octet)vqtbl1q_u8((uint8x16_t)a, (uint8x16_t)order);
}

FR_INLINE octet zip_low(octet a, octet b)
{
    return (octet)vzip1q_s16((int16x8_t)a, (int16x8_t)b);
}

FR_INLINE octet zip_high(octet a, octet b)
{
    return (octet)vzip2q_s16((int16x8_t)a, (int16x8_t)b);
}

FR_INLINE quartet sum_pairs(octet a)
{
    return (quartet)vpaddlq_s16((int16x8_t)a);
}

#include "compute/cpu/simd_paint.h"

void fr_tier_neon(fr_tier *tier)
{
    tier->name = "neon";
    tier->wants_comb = true;
    tier->search = simd_search;
    tier->reduce = simd_reduce;
    tier->paint = simd_paint;
    tier->filter = simd_filter;
}
