/* The fitted filter, over a tier's `pairs` vector. Before including this, the tier declares:
 *
 *     samples_multiply(a, b)      (a * b + 2^14) >> 15
 *     samples_clamp(a, low, high)
 *     look_up_bytes(table, places)    from the first 8 bytes of a table that repeats them
 */
#ifndef FR_COMPUTE_CPU_SIMD_FILTER_H
#define FR_COMPUTE_CPU_SIMD_FILTER_H

#include <string.h>

#include "compute/cpu/tier.h"

typedef uint16_t wrapping_samples __attribute__((vector_size(sizeof(pairs))));
typedef uint64_t weight_table __attribute__((vector_size(sizeof(pairs))));

FR_INLINE pairs load_samples(const int16_t *source)
{
    pairs loaded;
    memcpy(&loaded, source, sizeof loaded);
    return loaded;
}

static void simd_filter(const fr_filter_row *shared)
{
    const fr_filter_row row = *shared;
    pairs tables[FR_FILTER_TERMS];
    for (int i = 0; i < FR_FILTER_TERMS; i++) {
        uint64_t weights;
        memcpy(&weights, row.filter->weights[i], sizeof weights);
        tables[i] =
            (pairs)((wrapping_samples)((weight_table){0} + weights) << (15 - FR_FILTER_SHIFT));
    }
    const pairs zero = {0}, high = zero + row.clip, low = -high;
    for (int x = 0; x < row.width; x += (int)(sizeof(pairs) / sizeof(int16_t))) {
        const pairs places = load_samples(row.classes + x) * 0x0202 + 0x0100;
        const pairs centre = load_samples(row.rows[FR_FILTER_REACH] + x);
        wrapping_samples sum = (wrapping_samples)centre;
#pragma GCC unroll 6
        for (int tap = 0; tap < FR_FILTER_TAPS; tap++) {
            const int dx = fr_filter_taps[tap].x, dy = fr_filter_taps[tap].y;
            const pairs after = load_samples(row.rows[FR_FILTER_REACH + dy] + x + dx) - centre;
            const pairs before = load_samples(row.rows[FR_FILTER_REACH - dy] + x - dx) - centre;
            const pairs clipped =
                samples_clamp(after, low, high) + samples_clamp(before, low, high);
            sum += (wrapping_samples)samples_multiply(after + before,
                                                      look_up_bytes(tables[tap], places));
            sum += (wrapping_samples)samples_multiply(
                clipped, look_up_bytes(tables[FR_FILTER_TAPS + tap], places));
        }
        const pairs result = samples_clamp((pairs)sum, zero, zero + FR_SAMPLE_MAX);
        const size_t room = (size_t)(row.width - x) * sizeof *row.target;
        if (room >= sizeof result)
            memcpy(row.target + x, &result, sizeof result);
        else
            memcpy(row.target + x, &(pairs[]){result}, room);
    }
}

#endif
