/* The classic coder's domain search, as every back end must answer it. All of it is exact, in
 * integers.
 *
 * Blocks are compared at 9 bits. A range sample is `sample >> 3`. A domain sample is the sum of
 * its 2x2 samples `>> 5`. Each block then loses its mean, (sum + n / 2) / n rounded down, which
 * leaves the vectors r and d. With unit = FR_CLASSIC_UNIT, at the scale s = level / unit,
 *
 *     |r - s d|^2 = |r|^2 - gain / unit^2,   gain = level (2 unit <r, d> - level |d|^2).
 *
 * The best match has the largest gain. Ties go to the lowest row, then the lowest column. Within
 * one domain, the flip with the largest |<r, d>| is taken, the lowest on a tie, and then the best
 * level up to FR_CLASSIC_LEVELS of either sign, the one nearer to zero on a tie.
 *
 * At 9 bits, 4 |<r, d>| stays below 2^30 for 64x64 blocks of full contrast, and the gain below
 * 2^36. Partial sums may wrap.
 */
#ifndef FR_COMPUTE_SEARCH_H
#define FR_COMPUTE_SEARCH_H

#include "core/plane.h"
#include "format/constants.h"

enum { FR_SEARCH_SHIFT = 3 };

/* A range block, to be compared with the four flips of each domain. The other four isometries are
 * a second probe with `transposed` set, whose range is transposed before the comparison. */
typedef struct fr_probe {
    int32_t x, y;
    int32_t transposed;
    int64_t floor; /* gains up to this (at least 0) are of no interest */
} fr_probe;

/* All zero if nothing was found. */
typedef struct fr_match {
    int64_t gain;
    int32_t column, row;
    int32_t level;
    int32_t flips; /* FR_FLIP_X and FR_FLIP_Y, of the domain */
} fr_match;

/* It gives each probe its best match on a lattice. The domain at (column, row) has its corner at
 * (column, row) * step. All ranges and domains lie inside the plane. */
typedef struct fr_search {
    bool flips;        /* false: unflipped domains only */
    int log_side;      /* of a range; 1 to FR_ROOT_LOG */
    int step;          /* 1 to FR_MAX_FAR_STEP */
    int columns, rows; /* at least 1 */
    const fr_probe *probes;
    size_t probe_count;
    fr_match *matches;
} fr_search;

static inline uint64_t fr_domain_count(const fr_search *search)
{
    return (uint64_t)search->columns * (uint64_t)search->rows;
}

/* The least-squares level for a correlation <r, d> and an energy |d|^2. */
static inline int fr_best_level(int64_t correlation, int64_t energy)
{
    const int64_t size = correlation < 0 ? -correlation : correlation;
    if (size == 0 || energy == 0)
        return 0;
    /* Doubles hold these integers exactly, and divide much faster. */
    const double nearest = (double)(size * 2 * FR_CLASSIC_UNIT + energy - 1) / (double)(2 * energy);
    const int level = nearest < FR_CLASSIC_LEVELS ? (int)nearest : FR_CLASSIC_LEVELS;
    return correlation < 0 ? -level : level;
}

static inline int64_t fr_gain(int64_t correlation, int64_t energy, int level)
{
    return level * (correlation * 2 * FR_CLASSIC_UNIT - level * energy);
}

#endif
