/* The classic coder's domain search, as every back end must answer it. All of it is exact, in
 * integers.
 *
 * Blocks are compared at 9 bits. A range sample is `sample >> 3`. A domain sample is the sum of
 * its 2x2 samples `>> 5`. Each block then loses its mean, (sum + n / 2) / n rounded down, which
 * leaves the vectors r and d. At the scale s = level / unit,
 *
 *     |r - s d|^2 = |r|^2 - gain / unit^2,   gain = level (2 unit <r, d> - level |d|^2).
 *
 * The best match has the largest gain. Ties go to the lowest row, then the lowest column. Within
 * one domain, the flip with the largest |<r, d>| is taken, the lowest on a tie, and then the best
 * level, the one nearer to zero on a tie.
 *
 * At 9 bits, 4 |<r, d>| stays below 2^30 for 64x64 blocks of full contrast, and the gain at a unit
 * of 4 stays below 2^32. Partial sums may wrap.
 */
#ifndef FR_COMPUTE_SEARCH_H
#define FR_COMPUTE_SEARCH_H

#include "core/plane.h"
#include "format/geometry.h"

enum { FR_SEARCH_SHIFT = 3 };

/* Lattice points. The domain at (column, row) has its corner at (column, row) * step. */
typedef struct fr_window {
    int32_t column, row, columns, rows;
} fr_window;

/* A range block, to be compared with the four flips of each domain. The other four isometries are
 * a second probe with `transposed` set: its range is as wide as the reduced domains are high, and
 * is transposed before the comparison. */
typedef struct fr_probe {
    int32_t x, y;
    int32_t transposed;
    /* Not empty, and every domain in it lies inside the plane. Back ends are fastest when equal
     * windows are adjacent. */
    fr_window window;
    int64_t floor; /* gains up to this (at least 0) are of no interest */
} fr_probe;

/* All zero if nothing was found. */
typedef struct fr_match {
    int64_t gain;
    int32_t column, row;
    int32_t level;
    int32_t flips; /* FR_FLIP_X and FR_FLIP_Y, of the domain */
} fr_match;

/* It gives each probe one match: the best of its window. */
typedef struct fr_search {
    bool flips;                /* false: unflipped domains only */
    int log_width, log_height; /* of a domain after its reduction; 1 to 6 */
    int step;                  /* 1 to 255 */
    int unit, max_level;       /* at most 16 and 31 */
    const fr_probe *probes;
    size_t probe_count;
    fr_match *matches;
} fr_search;

/* The least-squares level for a correlation <r, d> and an energy |d|^2. */
static inline int fr_best_level(int64_t correlation, int64_t energy, int unit, int max_level)
{
    const int64_t size = correlation < 0 ? -correlation : correlation;
    if (size == 0 || energy == 0)
        return 0;
    /* Doubles hold these integers exactly, and divide much faster. */
    const double nearest = (double)(size * 2 * unit + energy - 1) / (double)(2 * energy);
    const int level = nearest < max_level ? (int)nearest : max_level;
    return correlation < 0 ? -level : level;
}

static inline int64_t fr_gain(int64_t correlation, int64_t energy, int unit, int level)
{
    return level * (correlation * 2 * unit - level * energy);
}

#endif
