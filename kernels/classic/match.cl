/* What the kernels of the classic search share. src/compute/search.h defines it and its structs. */
#include "../vectors.cl"
#include "format/constants.h"

/* Which part of a plane a buffer holds. */
typedef struct {
    int x, y, stride;
} view;

INLINE int offset_in(view part, int x, int y)
{
    return (y - part.y) * part.stride + x - part.x;
}

typedef struct {
    int column, row, columns, rows;
} lattice_part;

typedef struct {
    int x, y, transposed;
    int padding;
    long floor;
} probe;

typedef struct {
    long gain;
    int column, row, level, flips;
} match;

/* The pool holds the folded domains of one patch of the lattice, as [row][value][column], so that
 * neighbouring items load neighbouring words. It and the energies, [row][column], have a margin at
 * both ends for vectors that reach over the edge. */
typedef struct {
    lattice_part patch;
    int log_side, step, flips;
    int probe_count;
    int slices; /* work-groups that share a job; each has its own match for every probe */
} terms;

INLINE int area_of(terms search)
{
    return 1 << 2 * search.log_side;
}

/* From here on, columns and rows count from the patch's corner. */
INLINE int place_of(terms search, int column, int row)
{
    return row * search.patch.columns + column;
}

INLINE int pool_offset(terms search, int column, int row)
{
    return FR_POOL_MARGIN + place_of(search, column, row * area_of(search));
}

/* Replaces `correlation` by that of the best flip, and returns the flip. The arguments are the
 * inner products of the four folded parts. */
INLINE intv best_flip(intv ee, intv oe, intv eo, intv oo, intv *correlation)
{
    const intv flipped[3] = {ee - oe + eo - oo, ee + oe - eo - oo, ee - oe - eo + oo};
    intv flip = 0;
#pragma unroll
    for (int i = 0; i < 3; i++) {
        const intv other = flipped[i] >> 2;
        const intv better = abs(other) > abs(*correlation);
        *correlation = select(*correlation, other, better);
        flip = select(flip, (intv)(i + 1), better); /* Oclgrind gets `?:` of 1 and 0 wrong */
    }
    return flip;
}

/* A key is a match in 64 bits, such that the better match has the larger key and a reduction is a
 * maximum. From the top: the gain, the place counted backwards, the level, the flips. */
enum { FLIP_BITS = 2, LEVEL_BITS = 6, LEVEL_BIAS = 1 << (LEVEL_BITS - 1) };
#define PLACE_SHIFT (LEVEL_BITS + FLIP_BITS)
#define GAIN_SHIFT (FR_PLACE_BITS + PLACE_SHIFT)
#define LAST_PLACE ((1 << FR_PLACE_BITS) - 1)
#define KEY_TAIL(place, level, flips)                                                              \
    ((LAST_PLACE - (place)) << PLACE_SHIFT | ((level) + LEVEL_BIAS) << FLIP_BITS | (flips))

INLINE void keep_better(global match *best, match found)
{
    const bool earlier =
        found.row != best->row ? found.row < best->row : found.column < best->column;
    if (found.gain > best->gain || (found.gain > 0 && found.gain == best->gain && earlier))
        *best = found;
}

/* Sets a key against the best match of earlier patches. */
INLINE void offer(global match *best, ulong key, lattice_part patch)
{
    const int place = LAST_PLACE - (int)(key >> PLACE_SHIFT & LAST_PLACE);
    const int level = (int)(key >> FLIP_BITS & ((1 << LEVEL_BITS) - 1)) - LEVEL_BIAS;
    const match found = {(long)(key >> GAIN_SHIFT), patch.column + place % patch.columns,
                         patch.row + place / patch.columns, level,
                         (int)(key & ((1 << FLIP_BITS) - 1))};
    keep_better(best, found);
}
