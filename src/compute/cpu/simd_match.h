/* What the vector versions of the searches in stages/match.h share. Thumbnails are folded as in
 * simd_parts.h. A lane holds two values of one part, which are multiplied and added in one step. */
#ifndef FR_COMPUTE_CPU_SIMD_MATCH_H
#define FR_COMPUTE_CPU_SIMD_MATCH_H

#include <string.h>

#include "compute/cpu/match.h"
#include "compute/cpu/simd_parts.h"
#include "compute/stages/match.h"

enum { MAX_STEPS = FR_THUMBNAIL_AREA / (2 * PARTS) };

/* Calls `function` with the thumbnail's log sides as constants, after the other arguments. */
#define WITH_CONSTANT_SIDES(size, function, ...)                                                   \
    do {                                                                                           \
        switch ((size).log_width * 4 + (size).log_height) {                                        \
            SIDES_CASE(1, 2, function, __VA_ARGS__);                                               \
            SIDES_CASE(1, 3, function, __VA_ARGS__);                                               \
            SIDES_CASE(2, 1, function, __VA_ARGS__);                                               \
            SIDES_CASE(2, 2, function, __VA_ARGS__);                                               \
            SIDES_CASE(2, 3, function, __VA_ARGS__);                                               \
            SIDES_CASE(3, 1, function, __VA_ARGS__);                                               \
            SIDES_CASE(3, 2, function, __VA_ARGS__);                                               \
            SIDES_CASE(3, 3, function, __VA_ARGS__);                                               \
        default:                                                                                   \
            break;                                                                                 \
        }                                                                                          \
    } while (0)

#define SIDES_CASE(log_width, log_height, function, ...)                                           \
    case (log_width)*4 + (log_height):                                                             \
        function(__VA_ARGS__, log_width, log_height);                                              \
        break

/* Each part's values in reading order, two to a word. */
typedef union folded {
    int16_t values[PARTS][2 * MAX_STEPS];
    uint32_t words[PARTS][MAX_STEPS];
} folded;

/* `spacing` is 1, or 2 to leave every second value alone. */
FR_INLINE void fold(const int16_t *restrict samples, folded *restrict parts, int spacing,
                    int log_width, int log_height)
{
    const int width = 1 << log_width, area = width << log_height;
#pragma GCC unroll 16
    for (int i = 0; i < area / 4; i++) {
        const int first = i / (width / 2) * width + i % (width / 2);
        const int a = samples[first], b = samples[first ^ (width - 1)];
        const int c = samples[first ^ (area - width)], d = samples[first ^ (area - 1)];
        parts->values[EE][i * spacing] = (int16_t)(a + c + (b + d));
        parts->values[OE][i * spacing] = (int16_t)(a + c - (b + d));
        parts->values[EO][i * spacing] = (int16_t)(a - c + (b - d));
        parts->values[OO][i * spacing] = (int16_t)(a - c - (b - d));
    }
}

FR_INLINE void fold_probe(fr_probe_view probe, folded *parts, int spacing, int log_width,
                          int log_height)
{
    const int log_area = log_width + log_height;
    int16_t samples[FR_THUMBNAIL_AREA];
    int sum = 0;
    probe.thumbnail.log_width = log_width;
    probe.thumbnail.across *= log_width == FR_THUMBNAIL_LOG;
    probe.thumbnail.down *= log_height == FR_THUMBNAIL_LOG;
    if (probe.thumbnail.across + probe.thumbnail.down == 0)
        for (int i = 0; i < 1 << log_area; i++)
            samples[i] =
                (int16_t)(fr_sample_at(probe.samples, i & ((1 << log_width) - 1), i >> log_width) >>
                          FR_THUMBNAIL_SHIFT);
    else
        for (int i = 0; i < 1 << log_area; i++)
            samples[i] = (int16_t)fr_probe_sample(probe, i);
    for (int i = 0; i < 1 << log_area; i++)
        sum += samples[i];
    for (int i = 0; i < 1 << log_area; i++)
        samples[i] = (int16_t)(samples[i] - fr_share_of_sum(sum, log_area, i));
    fold(samples, parts, spacing, log_width, log_height);
}

/* strength_of(), a multiple of 4, with 3 - flip in its two low bits: the lowest flip wins a tie. */
FR_INLINE lanes tagged_strength_of(const lanes sums[PARTS], bool flips)
{
    const lanes even = sums[EE] + sums[EO], odd = sums[OE] + sums[OO];
    const lanes even_flipped = sums[EE] - sums[EO], odd_flipped = sums[OE] - sums[OO];
    const lanes unflipped = lanes_abs(even + odd) + 3;
    if (!flips)
        return unflipped;
    return lanes_max(lanes_max(unflipped, lanes_abs(even - odd) + 2),
                     lanes_max(lanes_abs(even_flipped + odd_flipped) + 1,
                               lanes_abs(even_flipped - odd_flipped)));
}

/* As fr_best_gain(). */
FR_INLINE lanes best_gain(lanes strength, lanes energy)
{
    lanes addition = strength + strength - energy, gain = {0};
#pragma GCC unroll 4
    for (int level = 1; level <= FR_SCALE_LEVELS; level++, addition -= energy + energy)
        gain += positive_part(addition);
    return gain;
}

#endif
