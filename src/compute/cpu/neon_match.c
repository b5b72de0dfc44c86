#include "compute/cpu/neon_lanes.h"

#include "compute/cpu/simd_match_far.h"
#include "compute/cpu/simd_match_near.h"

void fr_stages_neon(fr_stage_table *table)
{
    table->stages[FR_STAGE_NEAR] = simd_near;
    table->stages[FR_STAGE_FAR] = simd_far;
}
