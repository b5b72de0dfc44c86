#include "compute/cpu/tier.h"

static void raise_tier(fractile_simd simd, fr_tier *tier, fractile_simd *reached)
{
#if defined(__x86_64__)
    if (simd == FRACTILE_SIMD_SCALAR || !__builtin_cpu_supports("avx2"))
        return;
    fr_tier_avx2(tier);
    *reached = FRACTILE_SIMD_AVX2;
    if (simd == FRACTILE_SIMD_AVX2 || !__builtin_cpu_supports("avx512bw") ||
        !__builtin_cpu_supports("avx512dq") || !__builtin_cpu_supports("avx512vl"))
        return;
    fr_tier_avx512(tier);
    *reached = FRACTILE_SIMD_AVX512;
    if (__builtin_cpu_supports("avx512vnni"))
        fr_tier_avx512_vnni(tier);
#elif defined(__aarch64__)
    if (simd == FRACTILE_SIMD_SCALAR)
        return;
    fr_tier_neon(tier);
    *reached = FRACTILE_SIMD_NEON;
#else
    (void)simd;
    (void)tier;
    (void)reached;
#endif
}

bool fr_tier_select(fractile_simd simd, fr_tier *tier)
{
    *tier = (fr_tier){
        .name = "scalar",
        .search = fr_reference_search,
        .reduce = fr_reference_reduce,
        .paint = fr_reference_paint,
        .filter = fr_reference_filter,
    };
    fractile_simd reached = FRACTILE_SIMD_SCALAR;
    raise_tier(simd, tier, &reached);
    return simd == FRACTILE_SIMD_AUTO || simd == reached;
}

fr_filter_function *fr_filter_function_for(const fractile_context *context)
{
    fr_tier tier;
    fr_tier_select(context->settings.simd, &tier);
    return tier.filter;
}

const char *fractile_simd_name(fractile_simd simd)
{
    fr_tier tier;
    return fr_tier_select(simd, &tier) ? tier.name : NULL;
}
