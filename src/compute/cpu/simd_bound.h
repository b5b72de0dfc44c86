/* An upper bound on the inner products of 8x8 blocks, over all flips, taken in bytes.
 *
 * Ranges and domains are scaled to about a fixed length, and the heads of their spectra are
 * multiplied as they were rounded. Whichever sign a flip gives the product of a part, it adds no
 * more than its size. By Cauchy and Schwarz, the tails add at most the product of their lengths,
 * and the measured rounding errors at most bound_error().
 *
 * A vector holds a pair of bytes from each of 2 LANES domains, and a strip is two such vectors.
 * A tier that defines HAS_SIEVE declares:
 *
 *     dot_bytes(a, b)             the inner products of pairs of bytes, unsigned in a, signed in b
 *     strip_mask, strip_above     a comparison, giving a bit for each domain of a strip
 *     strip_bit(vector, place)    which bit that is
 *     pairs_abs, floats_sqrt
 */
#ifndef FR_COMPUTE_CPU_SIMD_BOUND_H
#define FR_COMPUTE_CPU_SIMD_BOUND_H

#include "compute/cpu/simd_bins.h"

enum {
    /* With their errors, the two lengths multiply to less than 2^15. */
    DOMAIN_LENGTH = 126,
    RANGE_LENGTH = 238,
    LARGEST_PAIR = 126, /* of a range, in sum: dot_bytes() would saturate beyond it */
    FLOAT_MARGIN = 2,   /* far more than the rounding of floats can move a bound */

    VECTOR_DOMAINS = 2 * LANES,
    STRIP_DOMAINS = 2 * VECTOR_DOMAINS,
    BIN_VECTORS = BIN_DOMAINS / VECTOR_DOMAINS
};

typedef uint16_t wrapping_pairs __attribute__((vector_size(sizeof(pairs))));

/* Each uint32_t holds its 16 bits twice. `heads` go by their last step. */
typedef struct rounded_range {
    _Alignas(CACHE_LINE) uint32_t bytes[SPECTRUM_STEPS][PARTS];
    struct {
        /* Takes out the BYTE_BIAS that makes the domains unsigned. */
        _Alignas(CACHE_LINE / 2) uint32_t unbias[PARTS];
        uint32_t tail_bytes;
    } heads[SPECTRUM_STEPS];
} rounded_range;

/* Of LANES ranges. */
typedef struct range_measures {
    floats scale, length;
    floats head_error[SPECTRUM_STEPS], tail_length[SPECTRUM_STEPS];
} range_measures;

typedef struct rounded_bin {
    /* The spare step keeps the vectors from competing for a few cache sets. */
    pairs bytes[PARTS][BIN_VECTORS][SPECTRUM_STEPS + 1];
    pairs tail_bytes[SPECTRUM_STEPS][BIN_VECTORS];
    int vectors;
    float largest_head_error[SPECTRUM_STEPS], mean_tail_length[SPECTRUM_STEPS];
} rounded_bin;

static void store_range(const rounded_spectrum *rounded, int lane, rounded_range *range)
{
    int sums[PARTS] = {0};
    for (int step = 0; step < SPECTRUM_STEPS; step++) {
        for (int part = 0; part < PARTS; part++) {
            const int bytes = (int)rounded->bytes[step][part][lane];
            sums[part] -= BYTE_BIAS * ((int8_t)bytes + (int8_t)(bytes >> 8));
            range->bytes[step][part] = pack_pair(bytes, bytes);
            range->heads[step].unbias[part] = pack_pair(sums[part], sums[part]);
        }
        const int tail = (int)rounded->tail_bytes[step][lane];
        range->heads[step].tail_bytes = pack_pair(tail, tail);
    }
}

static void round_ranges(const folded_block blocks[LANES], rounded_range ranges[LANES],
                         range_measures *measures)
{
    const uint32_t *folded[LANES];
    for (int lane = 0; lane < LANES; lane++)
        folded[lane] = blocks[lane].pairs;
    spectrum exact;
    transform_blocks(folded, &exact);
    const floats length = spectrum_length(&exact);
    const floats scale =
        1 / larger_size((length + 1) / RANGE_LENGTH, largest_pair(&exact) / LARGEST_PAIR);
    rounded_spectrum rounded;
    round_spectrum(&exact, scale, &rounded);
    for (int lane = 0; lane < LANES; lane++)
        store_range(&rounded, lane, &ranges[lane]);
    measures->scale = scale;
    measures->length = length * scale;
    memcpy(measures->head_error, rounded.head_error, sizeof rounded.head_error);
    memcpy(measures->tail_length, rounded.tail_length, sizeof rounded.tail_length);
}

/* Rounds the domains that go into the low or the high halves of a vector's lanes. */
static void round_half_vector(const domain_bin *bin, int vector, int half,
                              rounded_spectrum *rounded)
{
    const folded_block *strip = &bin->blocks[(ptrdiff_t)(vector / 2) * STRIP_DOMAINS];
    const uint32_t *folded[LANES];
    for (int lane = 0; lane < LANES; lane++)
        folded[lane] = strip[strip_bit(vector % 2, 2 * lane + half)].pairs;
    spectrum exact;
    transform_blocks(folded, &exact);
    round_spectrum(&exact, DOMAIN_LENGTH / spectrum_length(&exact), rounded);
}

static void store_vector(const rounded_spectrum *low, const rounded_spectrum *high, int vector,
                         rounded_bin *bin)
{
    const uint32_t bias = BYTE_BIAS * 0x01010101U;
    for (int step = 0; step < SPECTRUM_STEPS; step++) {
        for (int part = 0; part < PARTS; part++)
            bin->bytes[part][vector][step] =
                (pairs)((low->bytes[step][part] | high->bytes[step][part] << 16) ^ bias);
        bin->tail_bytes[step][vector] =
            (pairs)(low->tail_bytes[step] | high->tail_bytes[step] << 16);
    }
}

/* The bin holds whole strips, and no flat domain. */
static void round_bin(const domain_bin *bin, rounded_bin *rounded)
{
    floats errors[SPECTRUM_STEPS] = {{0}}, tails[SPECTRUM_STEPS] = {{0}};
    rounded->vectors = bin->count / VECTOR_DOMAINS;
    for (int vector = 0; vector < rounded->vectors; vector++) {
        rounded_spectrum low, high;
        round_half_vector(bin, vector, 0, &low);
        round_half_vector(bin, vector, 1, &high);
        store_vector(&low, &high, vector, rounded);
        for (int step = 0; step < SPECTRUM_STEPS; step++) {
            errors[step] =
                larger_size(errors[step], larger_size(low.head_error[step], high.head_error[step]));
            tails[step] += low.tail_length[step] + high.tail_length[step];
        }
    }
    for (int step = 0; step < SPECTRUM_STEPS; step++) {
        rounded->largest_head_error[step] = largest_size(errors[step]);
        rounded->mean_tail_length[step] = floats_total(tails[step]) / (float)bin->count;
    }
}

FR_INLINE floats bound_error(const range_measures *ranges, const rounded_bin *bin, int last)
{
    const float domain_error = bin->largest_head_error[last];
    return ranges->head_error[last] * (DOMAIN_LENGTH + domain_error) +
           ranges->length * domain_error + FLOAT_MARGIN;
}

typedef pairs bin_bounds[BIN_VECTORS][PROBES_AT_ONCE];

/* The heads of one part of some ranges, ready to multiply. */
typedef struct spread_heads {
    pairs bytes[PROBES_AT_ONCE][SPECTRUM_STEPS];
    wrapping_pairs unbias[PROBES_AT_ONCE];
} spread_heads;

FR_INLINE void spread_part(const rounded_range *const ranges[], int last, int part,
                           spread_heads *heads)
{
#pragma GCC unroll 8
    for (int i = 0; i < PROBES_AT_ONCE; i++) {
        heads->unbias[i] = (wrapping_pairs)splat(ranges[i]->heads[last].unbias[part]);
#pragma GCC unroll 8
        for (int step = 0; step <= last; step++)
            heads->bytes[i][step] = (pairs)splat(ranges[i]->bytes[step][part]);
    }
}

FR_INLINE void multiply_heads(const pairs domains[], const spread_heads *heads, int last,
                              wrapping_pairs sums[PROBES_AT_ONCE])
{
#pragma GCC unroll 8
    for (int i = 0; i < PROBES_AT_ONCE; i++)
        sums[i] = heads->unbias[i];
#pragma GCC unroll 8
    for (int step = 0; step <= last; step++) {
        pairs bytes = domains[step];
        __asm__("" : "+v"(bytes)); /* or gcc loads it for each range */
#pragma GCC unroll 8
        for (int i = 0; i < PROBES_AT_ONCE; i++) {
            sums[i] += (wrapping_pairs)dot_bytes(bytes, heads->bytes[i][step]);
            __asm__ volatile("" : "+v"(sums[i])); /* or gcc reorders the sums, and spills them */
        }
    }
}

/* A pass for each part keeps the loop short and the ranges in registers. The first pass starts
 * from the tails. */
FR_INLINE void bound_part(const rounded_bin *bin, const rounded_range *const ranges[], int last,
                          int part, bool is_first, bin_bounds bounds)
{
    spread_heads heads;
    spread_part(ranges, last, part, &heads);
    pairs tails[PROBES_AT_ONCE];
    for (int i = 0; i < PROBES_AT_ONCE; i++)
        tails[i] = (pairs)splat(ranges[i]->heads[last].tail_bytes);
    const int vectors = bin->vectors;
    for (int vector = 0; vector < vectors; vector++) {
        wrapping_pairs sums[PROBES_AT_ONCE];
        multiply_heads(bin->bytes[part][vector], &heads, last, sums);
#pragma GCC unroll 8
        for (int i = 0; i < PROBES_AT_ONCE; i++)
            bounds[vector][i] =
                pairs_abs((pairs)sums[i]) +
                (is_first ? dot_bytes(tails[i], bin->tail_bytes[last][vector]) : bounds[vector][i]);
    }
}

/* `last` is a constant at each call, so that the steps unroll. */
FR_INLINE void bound_with_head(const rounded_bin *bin, const rounded_range *const ranges[],
                               int last, bin_bounds bounds)
{
    bound_part(bin, ranges, last, EE, true, bounds);
#pragma GCC unroll 1
    for (int part = EE + 1; part < PARTS; part++)
        bound_part(bin, ranges, last, part, false, bounds);
}

/* The bounds of PROBES_AT_ONCE ranges on all domains of a bin, but for bound_error(). */
__attribute__((noinline)) static void
bound_bin(const rounded_bin *bin, const rounded_range *const ranges[], int last, bin_bounds bounds)
{
#pragma GCC unroll 8
    for (int constant = 0; constant < SPECTRUM_STEPS; constant++)
        if (constant == last)
            bound_with_head(bin, ranges, constant, bounds);
}

#endif
