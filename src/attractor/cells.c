#include "attractor/cells.h"

#include <stdlib.h>
#include <string.h>

enum { FIRST_CAPACITY_BITS = 10 };

static size_t capacity(const fr_cells *set)
{
    return set->bricks ? (size_t)1 << set->capacity_bits : 0;
}

/* The brick of that key, or the empty slot where it belongs. */
static fr_brick *find(const fr_cells *set, uint64_t key)
{
    const size_t mask = capacity(set) - 1;
    const uint64_t mixed = (key ^ key >> 29) * 0x9E3779B97F4A7C15U;
    size_t slot = (size_t)(mixed >> (64 - set->capacity_bits));
    while (set->bricks[slot].cells != 0 && set->bricks[slot].key != key)
        slot = (slot + 1) & mask;
    return &set->bricks[slot];
}

static bool grow(fr_cells *set)
{
    fr_cells larger = *set;
    larger.capacity_bits = set->bricks ? set->capacity_bits + 1 : FIRST_CAPACITY_BITS;
    larger.bricks = calloc((size_t)1 << larger.capacity_bits, sizeof(fr_brick));
    if (!larger.bricks)
        return false;
    for (size_t i = 0; i < capacity(set); i++)
        if (set->bricks[i].cells != 0)
            *find(&larger, set->bricks[i].key) = set->bricks[i];
    free(set->bricks);
    *set = larger;
    return true;
}

bool fr_cells_add(fr_cells *set, uint32_t x, uint32_t y, uint32_t z)
{
    if (2 * set->brick_count >= capacity(set) && (set->failed || !grow(set))) {
        set->failed = true;
        return false;
    }
    const uint64_t key = ((uint64_t)(z / 4) * FR_CELL_RANGE + y / 4) * FR_CELL_RANGE + x / 4;
    const uint64_t cell = (uint64_t)1 << (z % 4 * 16 + y % 4 * 4 + x % 4);
    fr_brick *brick = find(set, key);
    if (brick->cells & cell)
        return false;
    set->brick_count += brick->cells == 0;
    *brick = (fr_brick){.key = key, .cells = brick->cells | cell};
    return true;
}

void fr_cells_clear(fr_cells *set)
{
    if (set->bricks)
        memset(set->bricks, 0, capacity(set) * sizeof(fr_brick));
    set->brick_count = 0;
}

void fr_cells_free(fr_cells *set)
{
    free(set->bricks);
    *set = (fr_cells){0};
}
