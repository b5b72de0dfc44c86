#include "compute/cpu/avx2_lanes.h"

#include "compute/cpu/simd_match_far.h"
#include "compute/cpu/simd_match_near.h"

#include "compute/cpu/avx2_products.h"
#define FR_MULTIPLY_BLOCKS avx2_multiply_blocks
#include "compute/stages/fit.h"

static void avx2_fit(const fr_work *work)
{
    const fr_work own = *work;
    fr_stage_fit(&own);
}

void fr_stages_avx2(fr_stage_table *table)
{
    table->stages[FR_STAGE_NEAR] = simd_near;
    table->stages[FR_STAGE_FAR] = simd_far;
    table->stages[FR_STAGE_FIT] = avx2_fit;
}
