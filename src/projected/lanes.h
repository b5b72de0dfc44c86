/* Four floats side by side. Every processor rounds each lane as it would a single float. */
#ifndef FR_PROJECTED_LANES_H
#define FR_PROJECTED_LANES_H

#include <string.h>

enum { FR_LANES = 4 };

typedef float fr_lanes __attribute__((vector_size(FR_LANES * sizeof(float))));

static inline fr_lanes fr_load_lanes(const float *values)
{
    fr_lanes lanes;
    memcpy(&lanes, values, sizeof lanes);
    return lanes;
}

static inline void fr_store_lanes(float *values, fr_lanes lanes)
{
    memcpy(values, &lanes, sizeof lanes);
}

static inline float fr_sum_lanes(fr_lanes lanes)
{
    return lanes[0] + lanes[1] + lanes[2] + lanes[3];
}

#endif
