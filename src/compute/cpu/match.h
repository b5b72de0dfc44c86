/* The encoder's stages that have tuned versions on the CPU. */
#ifndef FR_COMPUTE_CPU_MATCH_H
#define FR_COMPUTE_CPU_MATCH_H

#include <fractile/fractile.h>

#include "compute/stages/arrays.h"
#include "compute/stages/list.h"

typedef void fr_stage_function(const fr_work *work);

typedef struct fr_stage_table {
    fr_stage_function *stages[FR_STAGES];
} fr_stage_table;

/* For a tier that this processor has. */
fr_stage_table fr_stages_for(fractile_simd simd);

/* Each of these overwrites what it does better. */
void fr_stages_avx2(fr_stage_table *table);
void fr_stages_neon(fr_stage_table *table);

void fr_reference_near(const fr_work *work);
void fr_reference_far(const fr_work *work);

#endif
