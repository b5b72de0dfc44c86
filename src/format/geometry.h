/* How blocks may be cut, and where their domains may lie. */
#ifndef FR_FORMAT_GEOMETRY_H
#define FR_FORMAT_GEOMETRY_H

#include "compute/search.h"
#include "core/arithmetic.h"
#include "format/code.h"

/* The rules, and the size of the plane that they apply to. */
typedef struct fr_geometry {
    fr_rules rules;
    int width, height;
} fr_geometry;

static inline fr_geometry fr_plane_geometry(const fr_code *code, int plane)
{
    return (fr_geometry){code->rules, fr_plane_width(code, plane), fr_plane_height(code, plane)};
}

typedef struct fr_block {
    int x, y, log_width, log_height;
} fr_block;

static inline fr_block fr_leaf_block(const fr_leaf *leaf)
{
    return (fr_block){leaf->x, leaf->y, leaf->log_width, leaf->log_height};
}

static inline fr_leaf fr_flat_leaf(fr_block block, int mean)
{
    return (fr_leaf){.x = block.x,
                     .y = block.y,
                     .mean = (int16_t)mean,
                     .log_width = (uint8_t)block.log_width,
                     .log_height = (uint8_t)block.log_height};
}

/* A cut halves the width or the height. */
typedef enum fr_cut { FR_UNCUT, FR_CUT_WIDTH, FR_CUT_HEIGHT, FR_CUTS } fr_cut;

static inline fr_block fr_half(fr_block block, fr_cut cut, int which)
{
    if (cut == FR_CUT_WIDTH)
        block.x += which << --block.log_width;
    else
        block.y += which << --block.log_height;
    return block;
}

static inline bool fr_can_cut(fr_block block, fr_cut cut)
{
    const int halved = cut == FR_CUT_WIDTH ? block.log_width : block.log_height;
    const int other = cut == FR_CUT_WIDTH ? block.log_height : block.log_width;
    return halved > 1 && other - halved < FR_MAX_ASPECT;
}

static inline bool fr_is_outside(const fr_geometry *geometry, fr_block block)
{
    return block.x >= geometry->width || block.y >= geometry->height;
}

/* The cut that needs no symbol: of a block that crosses the plane's edge, or is larger than the
 * textbook coder's. */
static inline fr_cut fr_forced_cut(const fr_geometry *geometry, fr_block block)
{
    const bool too_wide = block.x + (1 << block.log_width) > geometry->width;
    const bool too_high = block.y + (1 << block.log_height) > geometry->height;
    const int classic_log = geometry->rules.classic_log;
    if (classic_log && block.log_width > classic_log)
        return block.log_width > block.log_height ? FR_CUT_WIDTH : FR_CUT_HEIGHT;
    if (too_high && fr_can_cut(block, FR_CUT_HEIGHT))
        return FR_CUT_HEIGHT;
    if (too_wide && fr_can_cut(block, FR_CUT_WIDTH))
        return FR_CUT_WIDTH;
    return too_high ? FR_CUT_WIDTH : too_wide ? FR_CUT_HEIGHT : FR_UNCUT;
}

/* The domains that a block may use, plain or transposed. */
typedef struct fr_pool {
    int step;
    fr_window window;              /* empty if no domain fits into the plane */
    int centre_column, centre_row; /* near pools only */
} fr_pool;

static inline bool fr_pool_is_empty(const fr_pool *pool)
{
    return pool->window.columns <= 0 || pool->window.rows <= 0;
}

static inline int fr_domain_width(fr_block block, bool transposed)
{
    return 2 << (transposed ? block.log_height : block.log_width);
}

static inline int fr_domain_height(fr_block block, bool transposed)
{
    return fr_domain_width(block, !transposed);
}

static inline int fr_near_step_log(fr_block block)
{
    return fr_max(fr_min(block.log_width, block.log_height) - 2, 1);
}

static inline fr_pool fr_near_pool(const fr_geometry *geometry, fr_block block, bool transposed)
{
    const int shift = fr_near_step_log(block);
    const int width = fr_domain_width(block, transposed),
              height = fr_domain_height(block, transposed);
    const int last_column = (geometry->width - width) >> shift;
    const int last_row = (geometry->height - height) >> shift;
    const int left = block.x + ((1 << block.log_width) - width) / 2;
    const int top = block.y + ((1 << block.log_height) - height) / 2;
    const int column = fr_clamp(left >> shift, 0, last_column),
              row = fr_clamp(top >> shift, 0, last_row);
    fr_window window = {fr_max(column - FR_NEAR_RADIUS, 0), fr_max(row - FR_NEAR_RADIUS, 0), 0, 0};
    window.columns = fr_min(column + FR_NEAR_RADIUS, last_column) + 1 - window.column;
    window.rows = fr_min(row + FR_NEAR_RADIUS, last_row) + 1 - window.row;
    return (fr_pool){1 << shift, window, column, row};
}

enum { FR_MAX_FAR_CELL = 256 };

/* The blocks in a square of this side share a far window, which lets them share the search's work.
 */
static inline int fr_far_cell(const fr_rules *rules)
{
    const int half_window =
        1 << fr_bit_length((uint32_t)rules->far_step << rules->far_window_log) >> 2;
    return fr_clamp(half_window, FR_ROOT_SIDE, FR_MAX_FAR_CELL);
}

static inline fr_pool fr_far_pool(const fr_geometry *geometry, fr_block block, bool transposed)
{
    const int step = geometry->rules.far_step, side = 1 << geometry->rules.far_window_log;
    const int width = fr_domain_width(block, transposed),
              height = fr_domain_height(block, transposed);
    if (side == 1 || width > geometry->width || height > geometry->height)
        return (fr_pool){.step = step};
    const int columns = (geometry->width - width) / step + 1,
              rows = (geometry->height - height) / step + 1;
    const int cell = fr_far_cell(&geometry->rules);
    const int left = (block.x & -cell) + (cell - width) / 2,
              top = (block.y & -cell) + (cell - height) / 2;
    fr_window window = {0, 0, fr_min(side, columns), fr_min(side, rows)};
    window.column = fr_clamp(left / step - side / 2, 0, columns - window.columns);
    window.row = fr_clamp(top / step - side / 2, 0, rows - window.rows);
    return (fr_pool){.step = step, .window = window};
}

static inline fr_pool fr_pool_of(const fr_geometry *geometry, fr_block block, fr_leaf_kind kind,
                                 bool transposed)
{
    return kind == FR_LEAF_NEAR ? fr_near_pool(geometry, block, transposed)
                                : fr_far_pool(geometry, block, transposed);
}

/* A domain's scale is a level over this unit. The textbook layout converges at any scale, and
 * gains from those above 1. */
static inline int fr_scale_unit(const fr_rules *rules)
{
    return rules->classic_log ? 16 : FR_NEAR_UNIT;
}

static inline int fr_scale_step(const fr_rules *rules)
{
    return rules->classic_log ? FR_SCALE_ONE / 16 : FR_SCALE_ONE / FR_NEAR_UNIT;
}

static inline int fr_max_level(const fr_rules *rules)
{
    return rules->classic_log ? 31 : FR_NEAR_UNIT;
}

#endif
