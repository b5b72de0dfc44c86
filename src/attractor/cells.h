/* A sparse set of cells of a grid in space. */
#ifndef FR_ATTRACTOR_CELLS_H
#define FR_ATTRACTOR_CELLS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { FR_CELL_RANGE = 1 << 21 }; /* coordinates are below this */

/* 4 by 4 by 4 cells, a bit for each. */
typedef struct fr_brick {
    uint64_t key, cells;
} fr_brick;

/* A hash table of bricks. Starts zeroed. A failed allocation sets `failed`. */
typedef struct fr_cells {
    fr_brick *bricks;
    int capacity_bits;
    size_t brick_count;
    bool failed;
} fr_cells;

/* Returns whether the cell is new. */
bool fr_cells_add(fr_cells *set, uint32_t x, uint32_t y, uint32_t z);
void fr_cells_clear(fr_cells *set);
void fr_cells_free(fr_cells *set);

#endif
