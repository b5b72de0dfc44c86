/* The DCT of folded 8x8 blocks, rounded to bytes, with a measure of all that gets lost.
 *
 * Each basis function is even or odd in x and in y, so each part of a folded block has 16 of the
 * coefficients to itself, and inner products of parts are the same before and after. A step takes
 * a pair of coefficients from each part, from the lowest frequencies up. The steps up to a `last`
 * one are a block's head, and the others its tail.
 */
#ifndef FR_COMPUTE_CPU_SIMD_SPECTRUM_H
#define FR_COMPUTE_CPU_SIMD_SPECTRUM_H

#include "compute/cpu/simd_floats.h"

enum {
    SPECTRUM_SIDE = 1 << FR_SIEVE_LOG_SIDE,
    PART_SIDE = SPECTRUM_SIDE / 2,
    SPECTRUM_STEPS = PART_SIDE * PART_SIDE / 2,
    FOLDED_PAIRS = SPECTRUM_STEPS * PARTS,
    BYTE_BIAS = 128
};

/* LANES blocks. */
typedef struct spectrum {
    floats coefficients[SPECTRUM_STEPS][PARTS][2];
} spectrum;

/* All but `bytes` go by the head's last step. */
typedef struct rounded_spectrum {
    lanes bytes[SPECTRUM_STEPS][PARTS]; /* a signed pair, in the low half of each lane */
    floats head_error[SPECTRUM_STEPS];  /* the length of the rounding errors */
    floats tail_length[SPECTRUM_STEPS];
    /* The lengths of the tail's first and of its second coefficients, as bytes, rounded up. */
    lanes tail_bytes[SPECTRUM_STEPS];
} rounded_spectrum;

/* By frequency, the first half of each basis function, at unit length. */
static const float half_cosines[SPECTRUM_SIDE][PART_SIDE] = {
    {0.5F, 0.5F, 0.5F, 0.5F},
    {0.69351992F, 0.58793780F, 0.39284748F, 0.13794969F},
    {0.65328148F, 0.27059805F, -0.27059805F, -0.65328148F},
    {0.58793780F, -0.13794969F, -0.69351992F, -0.39284748F},
    {0.5F, -0.5F, -0.5F, 0.5F},
    {0.39284748F, -0.69351992F, 0.13794969F, 0.58793780F},
    {0.27059805F, -0.65328148F, 0.65328148F, -0.27059805F},
    {0.13794969F, -0.39284748F, 0.58793780F, -0.69351992F},
};

/* In octal, the frequencies in x and in y. The first of a pair leans to x and the second to y, so
 * that the tail's two lengths tell upright stripes from level ones. */
static const uint8_t scan_order[PARTS][2 * SPECTRUM_STEPS] = {
    [EE] = {020, 002, 022, 000, 040, 004, 042, 024, 060, 006, 062, 026, 064, 044, 066, 046},
    [OE] = {010, 012, 030, 014, 050, 032, 052, 034, 070, 016, 072, 036, 054, 056, 074, 076},
    [EO] = {021, 001, 041, 003, 023, 005, 043, 025, 061, 007, 063, 027, 065, 045, 067, 047},
    [OO] = {011, 013, 031, 033, 051, 015, 053, 035, 071, 017, 073, 037, 055, 057, 075, 077},
};

FR_INLINE lanes first_of_pair(lanes both)
{
    return (lanes)((signed_lanes)(both << 16) >> 16);
}

FR_INLINE lanes second_of_pair(lanes both)
{
    return (lanes)((signed_lanes)both >> 16);
}

FR_INLINE floats coefficient_of(const floats samples[PART_SIDE], int frequency)
{
    const float *cosines = half_cosines[frequency];
    return samples[0] * cosines[0] + samples[1] * cosines[1] +
           (samples[2] * cosines[2] + samples[3] * cosines[3]);
}

FR_INLINE void transform_part(const lanes folded[FOLDED_PAIRS], int part, spectrum *result)
{
    floats columns[PART_SIDE][PART_SIDE];
    for (int y = 0; y < PART_SIDE; y++) {
        const lanes left = folded[2 * y * PARTS + part], right = folded[(2 * y + 1) * PARTS + part];
        const floats row[PART_SIDE] = {
            to_floats(first_of_pair(left)), to_floats(second_of_pair(left)),
            to_floats(first_of_pair(right)), to_floats(second_of_pair(right))};
        for (int x = 0; x < PART_SIDE; x++)
            columns[x][y] = coefficient_of(row, 2 * x + part % 2);
    }
#pragma GCC unroll 16
    for (int i = 0; i < 2 * SPECTRUM_STEPS; i++) {
        const int in_x = scan_order[part][i] / SPECTRUM_SIDE;
        const int in_y = scan_order[part][i] % SPECTRUM_SIDE;
        result->coefficients[i / 2][part][i % 2] = coefficient_of(columns[in_x / 2], in_y);
    }
}

static void transform_blocks(const uint32_t *const blocks[LANES], spectrum *result)
{
    lanes folded[FOLDED_PAIRS];
    for (int lane = 0; lane < LANES; lane++) {
#pragma GCC unroll 32
        for (int i = 0; i < FOLDED_PAIRS; i++)
            folded[i][lane] = blocks[lane][i];
    }
#pragma GCC unroll 4
    for (int part = 0; part < PARTS; part++)
        transform_part(folded, part, result);
}

FR_INLINE lanes byte_pair(lanes first, lanes second)
{
    return (first & UINT8_MAX) | (second & UINT8_MAX) << 8;
}

FR_INLINE lanes round_to_byte(floats exact, floats *squared_error)
{
    const lanes rounded = truncated(exact + (BYTE_BIAS + 0.5F)) - BYTE_BIAS;
    const floats error = exact - to_floats(rounded);
    *squared_error += error * error;
    return rounded;
}

static void round_heads(const spectrum *exact, floats scale, rounded_spectrum *rounded)
{
    floats errors[2] = {{0}, {0}};
    for (int step = 0; step < SPECTRUM_STEPS; step++) {
        for (int part = 0; part < PARTS; part++) {
            const floats *pair = exact->coefficients[step][part];
            rounded->bytes[step][part] = byte_pair(round_to_byte(pair[0] * scale, &errors[0]),
                                                   round_to_byte(pair[1] * scale, &errors[1]));
        }
        rounded->head_error[step] = floats_sqrt(errors[0] + errors[1]);
    }
}

static void measure_tails(const spectrum *exact, floats scale, rounded_spectrum *rounded)
{
    floats firsts = {0}, seconds = {0};
    for (int step = SPECTRUM_STEPS - 1; step >= 0; step--) {
        rounded->tail_length[step] = floats_sqrt(firsts + seconds) * scale;
        rounded->tail_bytes[step] = byte_pair(truncated(floats_sqrt(firsts) * scale) + 1,
                                              truncated(floats_sqrt(seconds) * scale) + 1);
        for (int part = 0; part < PARTS; part++) {
            const floats *pair = exact->coefficients[step][part];
            firsts += pair[0] * pair[0];
            seconds += pair[1] * pair[1];
        }
    }
}

/* Times `scale`, each coefficient must fit a signed byte, and the block's length an unsigned. */
static void round_spectrum(const spectrum *exact, floats scale, rounded_spectrum *rounded)
{
    round_heads(exact, scale, rounded);
    measure_tails(exact, scale, rounded);
}

static floats spectrum_length(const spectrum *blocks)
{
    floats squares = {0};
    for (int step = 0; step < SPECTRUM_STEPS; step++) {
        for (int part = 0; part < PARTS; part++) {
            const floats *pair = blocks->coefficients[step][part];
            squares += pair[0] * pair[0] + pair[1] * pair[1];
        }
    }
    return floats_sqrt(squares);
}

/* The largest sum of the sizes of a pair. */
static floats largest_pair(const spectrum *blocks)
{
    floats largest = {0};
    for (int step = 0; step < SPECTRUM_STEPS; step++) {
        for (int part = 0; part < PARTS; part++) {
            const floats *pair = blocks->coefficients[step][part];
            largest = larger_size(largest, floats_abs(pair[0]) + floats_abs(pair[1]));
        }
    }
    return largest;
}

#endif
