/* Where format 1 has formulas of its own. Released files depend on every digit. Also compiled as
 * OpenCL C. */
#ifndef FR_FORMAT_V1_RULES_H
#define FR_FORMAT_V1_RULES_H

#include "core/arithmetic.h"

/* About half of the far window. */
FR_INLINE int fr_v1_region_side(int far_step, int far_window_log)
{
    return fr_clamp(1 << fr_bit_length((uint32_t)far_step << far_window_log) >> 2, 64, 256);
}

/* 1.5 steps over the root of the area. */
FR_INLINE int fr_v1_seam_limit(int step, int log_area)
{
    return step * (log_area % 2 ? 17 : 24) >> (4 + log_area / 2);
}

#endif
