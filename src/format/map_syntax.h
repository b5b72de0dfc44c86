/* The symbols of a leaf's map. The mosaic shows which way the range and the domain slope, and so
 * which offsets, flips and scales are likely. */
#ifndef FR_FORMAT_MAP_SYNTAX_H
#define FR_FORMAT_MAP_SYNTAX_H

#include "format/neighbourhood.h"

enum { FR_FAR_REACH = FR_REACHES - 1 };

/* The kind of the leaf before. A copy counts as a luma leaf. */
enum { FR_AFTER_FLAT, FR_AFTER_LUMA, FR_AFTER_SINGLES, FR_AFTER_REACH };

/* One leaf's map on its way through the coder. */
typedef struct fr_map_coding {
    fr_coder *coder;
    const fr_spot *spot;
    const fr_geometry *geometry;
    fr_weights *weights;
    const fr_neighbourhood *around;
    fr_history *history;
    fr_leaf *leaf;
} fr_map_coding;

FR_INLINE int fr_code_kind(const fr_map_coding *map, fr_kind_weights *w, int bit)
{
    const fr_neighbourhood *around = map->around;
    const int second = map->spot->is_chroma ? around->luma_contrast : around->roughness;
    bit = FR_FORK(map->coder, bit, &w->shape[map->spot->shape->index],
                  &w->slope[around->steepness][second / 2],
                  &w->previous[map->history->kind][map->geometry->rules.residual]);
    fr_coder_book(map->coder, FR_SYMBOL_KIND);
    return bit;
}

FR_INLINE void fr_code_luma_scale(const fr_map_coding *map)
{
    fr_weights *w = map->weights;
    const int slope = map->around->luma_slope;
    const bool negative =
        FR_DECIDE(map->coder, map->leaf->scale < 0, &w->luma_sign[fr_signed_grade(slope)],
                  &w->luma_sign_previous[map->history->luma_sign]);
    const int support =
        fr_min(fr_bit_length((uint32_t)fr_max(negative ? -slope : slope, 0)), FR_GRADES / 2 - 1);
    int level = 0;
    while (level < FR_LUMA_LEVELS - 1 &&
           FR_FORK(map->coder, abs(map->leaf->scale) > fr_luma_scales[level],
                   &w->luma_level[level][support],
                   &w->luma_level_area[level][map->spot->shape->area],
                   &w->luma_level_contrast[level][map->around->luma_contrast / 2]))
        level++;
    int size = fr_luma_scales[level];
    const int between = size - 1 - (level ? fr_luma_scales[level - 1] : 0),
              under = size - abs(map->leaf->scale);
    if (FR_FORK(map->coder, under > 0, &w->luma_between[map->around->luma_contrast]))
        size -= 1 + (int)fr_code_uniform(map->coder, (uint32_t)between, (uint32_t)(under - 1));
    map->leaf->scale = (int8_t)(negative ? -size : size);
    map->leaf->kind = FR_LEAF_LUMA;
    map->history->luma_sign = 1 + negative;
    map->history->kind = FR_AFTER_LUMA;
    fr_coder_book(map->coder, FR_SYMBOL_SCALE);
}

FR_INLINE void fr_code_details(const fr_map_coding *map)
{
    const fr_neighbourhood *around = map->around;
    const int suggested[] = {around->slope.x, around->slope.y, around->twist};
    int16_t *before = map->history->details;
    int so_far = 0;
    for (int i = 0; i < FR_DETAILS; i++) {
        const int expected = fr_in_steps(map->spot, suggested[i]) >> 3;
        const fr_number_context context = {
            .area = i ? 1 + 5 * (i - 1) + fr_min(fr_bit_length((uint32_t)so_far), 4) : 0,
            .activity = around->roughness,
            .mismatch = fr_grade(abs(before[i])),
            .trend = fr_signed_grade(expected),
            .drift = fr_signed_grade(before[i]),
        };
        before[i] = map->leaf->details[i] = (int16_t)fr_code_number(
            map->coder, &map->weights->detail, &context, map->leaf->details[i]);
        so_far += abs(before[i]);
    }
    map->leaf->kind = FR_LEAF_SINGLES;
    map->history->kind = FR_AFTER_SINGLES;
    fr_coder_book(map->coder, FR_SYMBOL_MEAN);
}

/* A copy's distance along one axis is one of the recent ones, or else any within the plane. Returns
 * its rank among the recent ones, and makes it the first. */
FR_INLINE int fr_code_copy_place(const fr_map_coding *map, int32_t recent[FR_RECENT_DISTANCES],
                                 int16_t weights[FR_RECENT_DISTANCES], int start, int last,
                                 int32_t *place)
{
    int rank = 0;
    while (rank < FR_RECENT_DISTANCES &&
           FR_FORK(map->coder, *place != start + recent[rank], &weights[rank]))
        rank++;
    *place = rank < FR_RECENT_DISTANCES
                 ? start + recent[rank]
                 : (int32_t)fr_code_uniform(map->coder, (uint32_t)last + 1, (uint32_t)*place);
    memmove(recent + 1, recent, (size_t)fr_min(rank, FR_RECENT_DISTANCES - 1) * sizeof *recent);
    recent[0] = *place - start;
    return rank;
}

FR_INLINE bool fr_code_copy(const fr_map_coding *map)
{
    fr_weights *w = map->weights;
    fr_leaf *leaf = map->leaf;
    const int last_x = map->geometry->width - (1 << leaf->log_width);
    const int last_y = map->geometry->height - (1 << leaf->log_height);
    const int rank = fr_code_copy_place(map, map->history->distances[1], w->recent_distance[0],
                                        leaf->y, leaf->y, &leaf->domain_y);
    fr_code_copy_place(map, map->history->distances[0], w->recent_distance[1 + (rank > 0)], leaf->x,
                       last_x, &leaf->domain_x);
    fr_coder_book(map->coder, FR_SYMBOL_DOMAIN);
    const int step = FR_SCALE_ONE / FR_SCALE_LEVELS;
    int level = FR_SCALE_LEVELS;
    while (level > 1 && FR_FORK(map->coder, leaf->scale < level * step, &w->copy_level[level - 2]))
        level--;
    fr_coder_book(map->coder, FR_SYMBOL_SCALE);
    leaf->scale = (int8_t)(level * step);
    leaf->kind = FR_LEAF_COPY;
    map->history->kind = FR_AFTER_LUMA;
    return leaf->domain_x >= 0 && leaf->domain_x <= last_x && leaf->domain_y >= 0 &&
           leaf->domain_y <= last_y;
}

FR_INLINE fr_slope fr_near_offset(const fr_map_coding *map)
{
    const fr_leaf *leaf = map->leaf;
    const fr_pool pool =
        fr_near_pool(map->geometry, fr_spot_block(map->spot), leaf->isometry & FR_TRANSPOSE);
    return (fr_slope){leaf->domain_x / pool.columns.step - pool.columns.centre,
                      leaf->domain_y / pool.rows.step - pool.rows.centre};
}

/* Far, or else the ring from the inside out. */
FR_INLINE int fr_code_reach(const fr_map_coding *map, fr_slope offset)
{
    const fr_rules *rules = &map->geometry->rules;
    fr_kind_weights *w = map->weights->reach;
    if (rules->classic_log ||
        (rules->far_window_log &&
         fr_code_kind(map, &w[FR_FAR_REACH - 1], map->leaf->kind == FR_LEAF_FAR)))
        return FR_FAR_REACH;
    const int distance = fr_max(abs(offset.x), abs(offset.y));
    int ring = 0;
    while (ring < FR_NEAR_RINGS - 1 && fr_code_kind(map, &w[ring], distance > fr_ring_radius(ring)))
        ring++;
    return ring;
}

/* The larger of the two distances, its axis, the smaller one, and their signs. Offsets tend to run
 * along an edge, which is across the slope. */
FR_INLINE fr_slope fr_code_offset(const fr_map_coding *map, int ring, fr_slope offset)
{
    fr_coder *coder = map->coder;
    fr_weights *w = map->weights;
    const int slant = fr_slant(map->spot, map->around);
    const bool sideways =
        FR_DECIDE(coder, abs(offset.x) >= abs(offset.y), &w->sideways[ring - 1][slant],
                  &w->sideways_shape[map->spot->shape->index]);
    const int wanted_major = sideways ? offset.x : offset.y,
              wanted_minor = sideways ? offset.y : offset.x;
    const int first = fr_ring_radius(ring - 1) + 1;
    int major = first + (int)fr_code_bits(coder, ring - 1, (uint32_t)(abs(wanted_major) - first));
    const int along = sideways ? slant : FR_SLANTS - 1 - slant;
    int minor = 0;
    while (minor < major - !sideways &&
           FR_FORK(coder, abs(wanted_minor) > minor, &w->minor[major][minor],
                   &w->minor_slant[along][fr_min(major - minor - 1, 6)]))
        minor++;

    if (fr_code_bits(coder, 1, wanted_major < 0))
        major = -major;
    const bool slopes_agree = (map->around->slope.x < 0) == (map->around->slope.y < 0);
    if (minor && FR_DECIDE(coder, (wanted_minor < 0) != (wanted_major < 0),
                           &w->falling[slopes_agree][along]) != (major < 0))
        minor = -minor;
    return sideways ? (fr_slope){major, minor} : (fr_slope){minor, major};
}

FR_INLINE int fr_code_far_place(fr_coder *coder, fr_places places, int start)
{
    const int wanted = coder->mode == FR_READ ? 0 : start / places.step - places.first;
    return places.first + (int)fr_code_uniform(coder, (uint32_t)places.count, (uint32_t)wanted);
}

FR_INLINE bool fr_code_domain(const fr_map_coding *map, int reach, bool transposed, fr_slope offset)
{
    fr_leaf *leaf = map->leaf;
    leaf->kind = reach == FR_FAR_REACH ? FR_LEAF_FAR : FR_LEAF_NEAR;
    const fr_pool pool =
        fr_pool_of(map->geometry, fr_spot_block(map->spot), leaf->kind, transposed);
    if (fr_pool_is_empty(pool))
        return false;
    int column = pool.columns.centre, row = pool.rows.centre;
    if (reach == FR_FAR_REACH) {
        column = fr_code_far_place(map->coder, pool.columns, leaf->domain_x);
        row = fr_code_far_place(map->coder, pool.rows, leaf->domain_y);
    } else if (reach > 0) {
        offset = fr_code_offset(map, reach, offset);
        column += offset.x;
        row += offset.y;
    }
    fr_coder_book(map->coder, FR_SYMBOL_DOMAIN);
    leaf->domain_x = column * pool.columns.step;
    leaf->domain_y = row * pool.rows.step;
    return fr_is_among(pool.columns, column) && fr_is_among(pool.rows, row);
}

/* From two cells on each diagonal of the domain, in the range's axes. */
FR_INLINE fr_slope fr_domain_slope(const fr_map_coding *map, bool transposed)
{
    const fr_mosaic *mosaic = &map->spot->syntax->mosaic;
    const fr_cell *corner = fr_cell_at(mosaic, map->leaf->domain_x, map->leaf->domain_y);
    const int columns = fr_domain_width(fr_spot_block(map->spot), transposed) / 2,
              rows = fr_domain_height(fr_spot_block(map->spot), transposed) / 2;
    const int left = columns >> 3, right = columns - 1 - left, top = rows >> 3;
    const fr_cell *upper = corner + top * mosaic->stride,
                  *lower = corner + (rows - 1 - top) * mosaic->stride;
    const int falling = lower[right].mean - upper[left].mean,
              rising = upper[right].mean - lower[left].mean;
    const fr_slope slope = {falling + rising, falling - rising};
    return transposed ? (fr_slope){slope.y, slope.x} : slope;
}

FR_INLINE int fr_code_level(const fr_map_coding *map, int reach, bool negative, int ratio)
{
    const fr_rules *rules = &map->geometry->rules;
    const int wanted = abs(map->leaf->scale) / fr_scale_step(rules);
    fr_weights *w = map->weights;
    if (rules->classic_log) {
        int node = 1;
        for (int bit = 4; bit >= 0; bit--)
            node = 2 * node + FR_DECIDE(map->coder, wanted >> bit & 1, &w->classic_level[node]);
        return node - 32;
    }
    int level = FR_SCALE_LEVELS;
    while (level > 1 &&
           FR_FORK(map->coder, wanted < level, &w->level[level - 2][reach][map->spot->shape->area],
                   &w->level_ratio[level - 2][negative][ratio]))
        level--;
    return level;
}

/* The scale's sign, the mirror along each of the range's axes, and the scale's size. */
FR_INLINE bool fr_code_orientation(const fr_map_coding *map, int reach, bool transposed)
{
    fr_weights *w = map->weights;
    fr_leaf *leaf = map->leaf;
    const fr_slope range = map->around->slope, domain = fr_domain_slope(map, transposed);
    const int slope_floor = map->spot->shape->mean_step;
    const int range_size = abs(range.x) + abs(range.y) + slope_floor,
              domain_size = abs(domain.x) + abs(domain.y) + slope_floor;
    const int shift = fr_max(fr_bit_length((uint32_t)range_size * (uint32_t)domain_size) - 7, 0);
    const int agreement[2] = {range.x * domain.x >> shift, range.y * domain.y >> shift};

    const bool negative =
        FR_DECIDE(map->coder, leaf->scale < 0,
                  &w->negative[reach][transposed][fr_signed_grade(agreement[0] + agreement[1])],
                  &w->negative_area[map->spot->shape->area]);
    fr_coder_book(map->coder, FR_SYMBOL_SCALE);
    int isometry = transposed ? FR_TRANSPOSE : 0;
    for (int axis = 0; axis < 2 && map->geometry->rules.isometries; axis++) {
        const int flip = axis != transposed ? FR_FLIP_Y : FR_FLIP_X;
        const int before = axis ? 1 + (isometry % FR_TRANSPOSE != 0) : 0;
        const int evidence = fr_signed_grade(negative ? -agreement[axis] : agreement[axis]);
        if (FR_DECIDE(map->coder, (leaf->isometry & flip) != 0,
                      &w->flip[reach][transposed][negative][before],
                      &w->flip_agreement[evidence][map->around->steepness / 4]))
            isometry |= flip;
    }
    leaf->isometry = (uint8_t)isometry;
    fr_coder_book(map->coder, FR_SYMBOL_ISOMETRY);

    const int level = fr_code_level(map, reach, negative, fr_grade(16 * range_size / domain_size));
    leaf->scale = (int8_t)((negative ? -level : level) * fr_scale_step(&map->geometry->rules));
    fr_coder_book(map->coder, FR_SYMBOL_SCALE);
    return level > 0;
}

/* Codes the leaf's kind, domain, isometry and scale. False if what was read is no valid map. */
FR_INLINE bool fr_code_map(fr_coder *coder, const fr_spot *spot, const fr_neighbourhood *around,
                           fr_history *history, fr_leaf *leaf)
{
    fr_weights *w = spot->syntax->weights;
    const fr_rules *rules = &spot->syntax->geometry.rules;
    const fr_map_coding map = {coder, spot, &spot->syntax->geometry, w, around, history, leaf};
    if (spot->shape->area == 0 && !rules->classic_log &&
        FR_FORK(coder, leaf->kind == FR_LEAF_SINGLES, &w->singles_roughness[around->roughness],
                &w->singles_previous[history->kind])) {
        fr_code_details(&map);
        return true;
    }
    if (!fr_code_kind(&map, &w->mapped, leaf->kind != FR_LEAF_FLAT)) {
        history->kind = FR_AFTER_FLAT;
        return true;
    }
    if (spot->is_chroma && !rules->classic_log &&
        fr_code_kind(&map, &w->luma, leaf->kind == FR_LEAF_LUMA)) {
        fr_code_luma_scale(&map);
        return true;
    }
    if (rules->copies && fr_code_kind(&map, &w->copy, leaf->kind == FR_LEAF_COPY))
        return fr_code_copy(&map);
    const fr_slope offset = leaf->kind == FR_LEAF_NEAR ? fr_near_offset(&map) : (fr_slope){0, 0};
    const int reach = fr_code_reach(&map, offset);
    history->kind = FR_AFTER_REACH + reach;
    const bool may_transpose = reach == FR_FAR_REACH || rules->version == FR_FIRST_VERSION;
    const bool transposed = rules->isometries && may_transpose &&
                            FR_DECIDE(coder, (leaf->isometry & FR_TRANSPOSE) != 0,
                                      &w->transposed[reach][spot->shape->area]);
    fr_coder_book(coder, FR_SYMBOL_ISOMETRY);
    return fr_code_domain(&map, reach, transposed, offset) &&
           fr_code_orientation(&map, reach, transposed);
}

#endif
