/* How blocks may be cut, and where their domains may lie. Also compiled as OpenCL C. */
#ifndef FR_FORMAT_GEOMETRY_H
#define FR_FORMAT_GEOMETRY_H

#include "format/leaf.h"
#include "format/v1/rules.h"

/* What holds for every leaf of a code. */
typedef struct fr_rules {
    int32_t version;
    int32_t classic_log; /* the side of the textbook coder's blocks; 0 for an adaptive partition */
    int32_t far_step;
    int32_t far_window_log; /* lattice points along a side of the far window; 0 for no far pool */
    uint8_t isometries;     /* all 8, or the identity alone */
    uint8_t residual, copies;
} fr_rules;

/* The rules, and the size of the plane that they apply to. */
typedef struct fr_geometry {
    fr_rules rules;
    int32_t width, height;
} fr_geometry;

typedef struct fr_block {
    int x, y, log_width, log_height;
} fr_block;

FR_INLINE fr_block fr_leaf_block(const fr_leaf *leaf)
{
    return (fr_block){leaf->x, leaf->y, leaf->log_width, leaf->log_height};
}

FR_INLINE fr_leaf fr_flat_leaf(fr_block block, int mean)
{
    return (fr_leaf){.x = block.x,
                     .y = block.y,
                     .mean = (int16_t)mean,
                     .log_width = (uint8_t)block.log_width,
                     .log_height = (uint8_t)block.log_height};
}

FR_INLINE int fr_area_index(fr_block block)
{
    return block.log_width + block.log_height - 2;
}

FR_INLINE int fr_shape_index(fr_block block)
{
    return (block.log_width - 1) * (2 * FR_MAX_ASPECT + 1) + block.log_width - block.log_height +
           FR_MAX_ASPECT;
}

/* ---- Cuts ---- */

/* A cut halves the width or the height. */
typedef enum fr_cut { FR_UNCUT, FR_CUT_WIDTH, FR_CUT_HEIGHT, FR_CUTS } fr_cut;

FR_INLINE fr_block fr_half(fr_block block, fr_cut cut, int which)
{
    if (cut == FR_CUT_WIDTH)
        block.x += which << --block.log_width;
    else
        block.y += which << --block.log_height;
    return block;
}

FR_INLINE bool fr_can_cut(fr_block block, fr_cut cut)
{
    const int halved = cut == FR_CUT_WIDTH ? block.log_width : block.log_height;
    const int other = cut == FR_CUT_WIDTH ? block.log_height : block.log_width;
    return halved > 1 && other - halved < FR_MAX_ASPECT;
}

FR_INLINE bool fr_is_outside(const fr_geometry *geometry, fr_block block)
{
    return block.x >= geometry->width || block.y >= geometry->height;
}

/* The cut that needs no symbol: of a block that crosses the plane's edge, or is larger than the
 * textbook coder's. */
FR_INLINE fr_cut fr_forced_cut(const fr_geometry *geometry, fr_block block)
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

/* ---- Pools ---- */

/* The lattice points along one axis where a domain may start: `count` of them from `first` on, each
 * times `step`. */
typedef struct fr_places {
    int step, first, count;
    int centre; /* of a near pool */
} fr_places;

/* The domains that a block may use, plain or transposed. */
typedef struct fr_pool {
    fr_places columns, rows;
} fr_pool;

/* Whether no domain fits into the plane. */
FR_INLINE bool fr_pool_is_empty(fr_pool pool)
{
    return pool.columns.count <= 0 || pool.rows.count <= 0;
}

FR_INLINE bool fr_is_among(fr_places places, int place)
{
    return place >= places.first && place < places.first + places.count;
}

FR_INLINE int fr_domain_width(fr_block block, bool transposed)
{
    return 2 << (transposed ? block.log_height : block.log_width);
}

FR_INLINE int fr_domain_height(fr_block block, bool transposed)
{
    return fr_domain_width(block, !transposed);
}

/* 0, 1, 3, 7 */
FR_INLINE int fr_ring_radius(int ring)
{
    return (1 << ring) - 1;
}

/* The innermost ring that holds an offset from a near pool's centre. */
FR_INLINE int fr_ring_of(int columns, int rows)
{
    return fr_bit_length((uint32_t)(fr_abs(columns) | fr_abs(rows)));
}

/* Of the lattice, along a side of a range. */
FR_INLINE int fr_near_step_log(int log_side)
{
    return 1 + fr_max(log_side - FR_NEAR_PLACES_LOG, 0);
}

FR_INLINE fr_places fr_near_places(int start, int log_side, int domain_side, int plane_side,
                                   int step_log)
{
    const int last = (plane_side - domain_side) >> step_log;
    const int centre = fr_clamp((start + ((1 << log_side) - domain_side) / 2) >> step_log, 0, last);
    const int first = fr_max(centre - FR_NEAR_RADIUS, 0);
    return (fr_places){1 << step_log, first, fr_min(centre + FR_NEAR_RADIUS, last) + 1 - first,
                       centre};
}

FR_INLINE fr_pool fr_near_pool(const fr_geometry *geometry, fr_block block, bool transposed)
{
    int across = fr_near_step_log(block.log_width), down = fr_near_step_log(block.log_height);
    if (geometry->rules.version == FR_FIRST_VERSION)
        across = down = fr_min(across, down);
    return (fr_pool){fr_near_places(block.x, block.log_width, fr_domain_width(block, transposed),
                                    geometry->width, across),
                     fr_near_places(block.y, block.log_height, fr_domain_height(block, transposed),
                                    geometry->height, down)};
}

FR_INLINE fr_places fr_far_places(const fr_rules *rules, int start, int domain_side, int plane_side)
{
    const bool is_first = rules->version == FR_FIRST_VERSION;
    const int region =
        is_first ? fr_v1_region_side(rules->far_step, rules->far_window_log) : FR_REGION_SIDE;
    const int step = is_first || rules->classic_log
                         ? rules->far_step
                         : fr_max(rules->far_step, fr_max(domain_side >> FR_NEAR_PLACES_LOG, 1));
    const int window = 1 << rules->far_window_log;
    const int all =
        window == 1 || domain_side > plane_side ? 0 : (plane_side - domain_side) / step + 1;
    const int count = fr_min(window, all);
    const int middle = ((start & -region) + (region - domain_side) / 2) / step;
    return (fr_places){step, fr_clamp(middle - window / 2, 0, all - count), count, 0};
}

FR_INLINE fr_pool fr_far_pool(const fr_geometry *geometry, fr_block block, bool transposed)
{
    const fr_rules *rules = &geometry->rules;
    return (fr_pool){
        fr_far_places(rules, block.x, fr_domain_width(block, transposed), geometry->width),
        fr_far_places(rules, block.y, fr_domain_height(block, transposed), geometry->height)};
}

FR_INLINE fr_pool fr_pool_of(const fr_geometry *geometry, fr_block block, int kind, bool transposed)
{
    return kind == FR_LEAF_NEAR ? fr_near_pool(geometry, block, transposed)
                                : fr_far_pool(geometry, block, transposed);
}

/* What one level of a domain's scale is worth. The textbook layout converges at any scale, and
 * gains from those above 1. */
FR_INLINE int fr_scale_step(const fr_rules *rules)
{
    return rules->classic_log ? FR_SCALE_ONE / FR_CLASSIC_UNIT : FR_SCALE_ONE / FR_SCALE_LEVELS;
}

#endif
