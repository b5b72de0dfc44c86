/* The start that a code's convergence is tried from. */
#ifndef FR_STAGES_NOISE_H
#define FR_STAGES_NOISE_H

#include "compute/stages/arrays.h"

/* A quarter of the samples' range, the same over each square of 2^log_side. */
FR_INLINE int fr_noise_at(int x, int y, int log_side)
{
    uint32_t mixed = (uint32_t)(x >> log_side) * 0x9E3779B1U +
                     (uint32_t)(y >> log_side) * 0x85EBCA77U + (uint32_t)log_side;
    mixed = (mixed ^ mixed >> 15) * 0xC2B2AE3DU;
    return (int)((mixed ^ mixed >> 13) * 0x27D4EB2FU >> (32 - FR_SAMPLE_BITS + 2));
}

/* T soon averages fine noise away, so this is as strong in squares of 4, 16 and 64. */
FR_INLINE void fr_stage_noise(const fr_work *work)
{
    const fr_site site = fr_site_of(work, work->index);
    const int right = site.geometry.width - 1, bottom = site.geometry.height - 1;
    FR_GLOBAL int16_t *samples = work->arrays.rival + site.plane->layout.start;
    const int64_t stride = site.plane->layout.stride;
    for (int y = site.root.y; y <= fr_min(site.root.y + FR_ROOT_SIDE - 1, bottom); y++) {
        FR_EACH (column, fr_min(FR_ROOT_SIDE, right + 1 - site.root.x)) {
            const int x = site.root.x + column;
            samples[y * stride + x] = (int16_t)(fr_noise_at(x, y, 0) + fr_noise_at(x, y, 2) +
                                                fr_noise_at(x, y, 4) + fr_noise_at(x, y, 6));
        }
    }
}

#endif
