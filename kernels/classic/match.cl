/* What the kernels of the classic search share. src/compute/search.h defines it and its structs. */
#include "../vectors.cl"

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
} window;

typedef struct {
    int x, y, transposed;
    window domains;
    int padding;
    long floor;
} probe;

typedef struct {
    long gain;
    int column, row, level, flips;
} match;

/* Adjacent probes with the same window, which one work-group takes together. */
typedef struct {
    int first, count;
} job;

/* The pool holds the folded domains of one patch of the lattice, as [row][value][column], so that
 * neighbouring items load neighbouring words. It and the energies, [row][column], have a margin at
 * both ends for vectors that reach over the edge. */
typedef struct {
    window patch;
    int log_width, log_height, step;
    int flips, unit, max_level;
    int probe_count;
    int slices; /* work-groups that share a far job; each has its own match for every probe */
} terms;

INLINE int area_of(terms search)
{
    return 1 << (search.log_width + search.log_height);
}

/* From here on, columns and rows count from the patch's corner. */
INLINE window within_patch(window whole, window patch)
{
    const int column = max(whole.column - patch.column, 0), row = max(whole.row - patch.row, 0);
    const window part = {column, row,
                         min(whole.column + whole.columns - patch.column, patch.columns) - column,
                         min(whole.row + whole.rows - patch.row, patch.rows) - row};
    const window empty = {0, 0, 0, 0};
    return part.columns > 0 && part.rows > 0 ? part : empty;
}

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
#define GAIN_SHIFT (FR_PLACE_BITS + 8)
#define LAST_PLACE ((1 << FR_PLACE_BITS) - 1)
#define KEY_TAIL(place, level, flips) ((LAST_PLACE - (place)) << 8 | ((level) + 32) << 2 | (flips))

INLINE void keep_better(global match *best, match found)
{
    const bool earlier =
        found.row != best->row ? found.row < best->row : found.column < best->column;
    if (found.gain > best->gain || (found.gain > 0 && found.gain == best->gain && earlier))
        *best = found;
}

/* Sets a key against the best match of earlier patches. */
INLINE void offer(global match *best, ulong key, window patch)
{
    const int place = LAST_PLACE - (int)(key >> 8 & LAST_PLACE);
    const match found = {(long)(key >> GAIN_SHIFT), patch.column + place % patch.columns,
                         patch.row + place / patch.columns, (int)(key >> 2 & 63) - 32,
                         (int)(key & 3)};
    keep_better(best, found);
}
