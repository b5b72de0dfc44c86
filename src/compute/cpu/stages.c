/* The encoder's stages, compiled for the CPU. */
#include "compute/cpu/match.h"

#include "compute/stages/filter_sums.h"
#include "compute/stages/fit.h"
#include "compute/stages/noise.h"
#include "compute/stages/partition.h"
#include "compute/stages/quantise.h"
#include "compute/stages/select.h"
#include "compute/stages/weigh.h"

/* The work is copied, so that its pointers can stay in registers. */
#define DEFINE_STAGE(name, id)                                                                     \
    FR_VECTORISED static void run_##name(const fr_work *work)                                      \
    {                                                                                              \
        const fr_work own = *work;                                                                 \
        fr_stage_##name(&own);                                                                     \
    }
FR_SHARED_STAGES(DEFINE_STAGE)

#define LIST_STAGE(name, id) [FR_STAGE_##id] = run_##name,

fr_stage_table fr_stages_for(fractile_simd simd)
{
    fr_stage_table table = {{[FR_STAGE_NEAR] = fr_reference_near,
                             [FR_STAGE_FAR] = fr_reference_far,
                             FR_SHARED_STAGES(LIST_STAGE)}};
    if (simd == FRACTILE_SIMD_SCALAR)
        return table;
#if defined(__x86_64__)
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi2"))
        fr_stages_avx2(&table);
#elif defined(__aarch64__)
    fr_stages_neon(&table);
#endif
    return table;
}
