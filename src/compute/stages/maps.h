/* A map as the stages hold it: its leaf, its domain's samples, and its price. */
#ifndef FR_STAGES_MAPS_H
#define FR_STAGES_MAPS_H

#include "compute/stages/floats.h"
#include "compute/stages/pyramid.h"

enum { FR_LEVEL_SCALE = FR_SCALE_ONE / FR_SCALE_LEVELS };

#define FR_LUMA_SIGN_BITS 0.7F
#define FR_LUMA_BETWEEN_BITS 6.0F

/* Of a domain that lies on its pool's lattice. */
FR_INLINE int fr_place_origin(fr_places places, int kind)
{
    return kind == FR_LEAF_NEAR ? places.centre : places.first;
}

FR_INLINE fr_leaf fr_mapped_leaf(const fr_geometry *geometry, fr_block block, fr_map map)
{
    fr_leaf leaf = fr_flat_leaf(block, 0);
    leaf.kind = map.kind;
    leaf.scale = (int8_t)map.scale;
    leaf.isometry = map.isometry;
    if (map.kind == FR_LEAF_COPY) {
        leaf.domain_x = block.x + map.across;
        leaf.domain_y = block.y + map.down;
    } else if (fr_has_domain(map.kind)) {
        const fr_pool pool = fr_pool_of(geometry, block, map.kind, map.isometry & FR_TRANSPOSE);
        leaf.domain_x = (fr_place_origin(pool.columns, map.kind) + map.across) * pool.columns.step;
        leaf.domain_y = (fr_place_origin(pool.rows, map.kind) + map.down) * pool.rows.step;
    }
    return leaf;
}

FR_INLINE fr_map fr_map_of(const fr_geometry *geometry, const fr_leaf *leaf)
{
    fr_map map = {.scale = leaf->scale, .isometry = leaf->isometry, .kind = leaf->kind};
    if (leaf->kind == FR_LEAF_COPY) {
        map.across = (int16_t)(leaf->domain_x - leaf->x);
        map.down = (int16_t)(leaf->domain_y - leaf->y);
    } else if (fr_has_domain(leaf->kind)) {
        const fr_pool pool =
            fr_pool_of(geometry, fr_leaf_block(leaf), leaf->kind, leaf->isometry & FR_TRANSPOSE);
        map.across =
            (int16_t)(leaf->domain_x / pool.columns.step - fr_place_origin(pool.columns, map.kind));
        map.down =
            (int16_t)(leaf->domain_y / pool.rows.step - fr_place_origin(pool.rows, map.kind));
    }
    return map;
}

/* Samples as a range sees them. */
typedef struct fr_samples {
    FR_GLOBAL const int16_t *origin;
    int64_t right, down;
} fr_samples;

FR_INLINE int fr_sample_at(fr_samples samples, int x, int y)
{
    return samples.origin[x * samples.right + y * samples.down];
}

FR_INLINE fr_samples fr_range_samples(const fr_site *site, fr_block block)
{
    return (fr_samples){fr_target_at(site, block.x, block.y), 1, site->plane->layout.stride};
}

FR_INLINE fr_samples fr_luma_samples(const fr_site *site, fr_block block)
{
    FR_GLOBAL const fr_plane_layout *luma = &site->plan->planes[0].layout;
    FR_GLOBAL const int16_t *picture =
        site->plane->shift ? site->work->arrays.pyramid : fr_pool_picture(site->work);
    return (fr_samples){picture + fr_sample_index(luma, block.x, block.y), 1, luma->stride};
}

/* Reduced, and turned by the isometry. The leaf is not flat. */
FR_INLINE fr_samples fr_domain_samples(const fr_site *site, const fr_leaf *leaf)
{
    FR_GLOBAL const fr_plane_layout *layout = &site->plane->layout;
    const fr_block block = fr_leaf_block(leaf);
    if (leaf->kind == FR_LEAF_LUMA)
        return fr_luma_samples(site, block);
    if (leaf->kind == FR_LEAF_COPY)
        return (fr_samples){fr_pool_picture(site->work) +
                                fr_sample_index(layout, leaf->domain_x, leaf->domain_y),
                            1, layout->stride};
    const bool transposed = leaf->isometry & FR_TRANSPOSE;
    const bool backwards = leaf->isometry & FR_FLIP_X, upwards = leaf->isometry & FR_FLIP_Y;
    const int x = leaf->domain_x + (backwards ? fr_domain_width(block, transposed) - 2 : 0);
    const int y = leaf->domain_y + (upwards ? fr_domain_height(block, transposed) - 2 : 0);
    const int64_t along_u = backwards ? -1 : 1,
                  along_v = upwards ? -layout->stride : layout->stride;
    return (fr_samples){site->work->arrays.pyramid + fr_sample_index(layout, x >> 1, y >> 1),
                        transposed ? along_v : along_u, transposed ? along_u : along_v};
}

/* ---- Prices ---- */

FR_INLINE int fr_priced_as(fr_map map)
{
    switch (map.kind) {
    case FR_LEAF_NEAR:
        return fr_ring_of(map.across, map.down);
    case FR_LEAF_FAR:
        return FR_AS_FAR;
    case FR_LEAF_COPY:
        return FR_AS_COPY;
    case FR_LEAF_LUMA:
        return FR_AS_LUMA;
    default:
        return map.kind == FR_LEAF_FLAT ? FR_AS_FLAT : FR_AS_SINGLES;
    }
}

FR_INLINE int fr_orientation_of(fr_map map)
{
    return (map.isometry & (FR_FLIP_X | FR_FLIP_Y)) + (map.scale < 0 ? FR_ORIENTATIONS / 2 : 0);
}

/* The first of the cheap luma scales that is at least this large. */
FR_INLINE int fr_luma_level(int size)
{
    int level = 0;
    while (fr_luma_scales[level] < size)
        level++;
    return level;
}

/* For singles, without their details. */
FR_INLINE float fr_map_bits(FR_GLOBAL const fr_plane_plan *plane, fr_block shape, fr_map map)
{
    FR_GLOBAL const fr_prices *prices = &plane->prices;
    const int as = fr_priced_as(map), size = fr_abs(map.scale);
    const float of_kind = prices->kind[fr_shape_index(shape)][as];
    if (as <= FR_AS_FAR)
        return of_kind + plane->place_bits[as] + prices->orientation[as][fr_orientation_of(map)] +
               prices->level[as][size / FR_LEVEL_SCALE - 1];
    if (as == FR_AS_COPY)
        return of_kind + plane->place_bits[as];
    if (as != FR_AS_LUMA)
        return of_kind;
    const int level = fr_luma_level(size);
    return of_kind + FR_LUMA_SIGN_BITS + prices->luma_level[level] +
           (fr_luma_scales[level] == size ? 0 : FR_LUMA_BETWEEN_BITS);
}

/* By how much a map lowers the error, from the products <r, d> and <d, d>: the least-squares fit is
 * the scale that makes this largest. */
FR_INLINE float fr_map_gain(float correlation, float energy, int scale)
{
    const float factor = (float)scale * (1.0F / FR_SCALE_ONE);
    return factor * (2 * correlation - factor * energy);
}

#endif
