/* Folded 8x8 domains, sorted into bins by their energy as they come. */
#ifndef FR_COMPUTE_CPU_SIMD_BINS_H
#define FR_COMPUTE_CPU_SIMD_BINS_H

#include "compute/cpu/simd_spectrum.h"

enum {
    BINS = 23, /* one for each bit of an energy */
    BIN_DOMAINS = 512,
    CACHE_LINE = 64
};

/* Laid out as a folded range. The mean is taken out, so it needs no last pair. */
typedef struct folded_block {
    _Alignas(CACHE_LINE) uint32_t pairs[FOLDED_PAIRS];
} folded_block;

typedef struct domain_bin {
    folded_block blocks[BIN_DOMAINS];
    float energy[BIN_DOMAINS]; /* exact: it is below 2^24 */
    int32_t column[BIN_DOMAINS], row[BIN_DOMAINS];
    int count;
} domain_bin;

FR_INLINE int bin_number(uint32_t energy)
{
    return fr_bit_length(energy) - 1;
}

FR_INLINE float least_energy(int bin)
{
    return (float)(1 << bin);
}

FR_INLINE void prefetch_block(const folded_block *block)
{
    __builtin_prefetch(&block->pairs[0]);
    __builtin_prefetch(&block->pairs[FOLDED_PAIRS - 1]);
}

static void remove_means(folded_tile *tile)
{
    const pairs fourfold = (pairs)(tile->mean * pack_pair(4, 4));
    for (int step = 0; step < SPECTRUM_STEPS; step++)
        tile->parts[step][EE] = (lanes)((pairs)tile->parts[step][EE] - fourfold);
}

FR_INLINE void add_to_bin(domain_bin *bin, const folded_tile *tile, int lane, int column, int row)
{
    const int index = bin->count++;
#pragma GCC unroll 32
    for (int i = 0; i < FOLDED_PAIRS; i++)
        bin->blocks[index].pairs[i] = tile->parts[i / PARTS][i % PARTS][lane];
    bin->energy[index] = (float)tile->energy[lane];
    bin->column[index] = column;
    bin->row[index] = row;
}

/* Repeats the first domain. */
static void pad_bin(domain_bin *bin, int multiple)
{
    for (; bin->count % multiple != 0; bin->count++) {
        bin->blocks[bin->count] = bin->blocks[0];
        bin->energy[bin->count] = bin->energy[0];
        bin->column[bin->count] = bin->column[0];
        bin->row[bin->count] = bin->row[0];
    }
}

#endif
