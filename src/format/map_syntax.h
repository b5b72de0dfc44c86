/* The symbols of a leaf's map. The mosaic shows which way the range and the domain slope, and so
 * which offsets, flips and scales are likely. */
#ifndef FR_FORMAT_MAP_SYNTAX_H
#define FR_FORMAT_MAP_SYNTAX_H

#include "format/setting.h"

enum { FR_FAR_REACH = FR_REACHES - 1 };
enum { FR_FLAT_HISTORY, FR_LUMA_HISTORY, FR_SINGLES_HISTORY, FR_FIRST_REACH_HISTORY };

/* The scales that a luma leaf has cheaply. Those between cost some bits more. */
static const uint8_t fr_luma_scales[FR_LUMA_LEVELS] = {2, 4, 6, 9, 13, 18, 25, 34, 46, 64, 90, 127};

/* One leaf's map on its way through the coder. */
typedef struct fr_map_coding {
    fr_coder *coder;
    const fr_syntax *syntax;
    fr_weights *weights;
    const fr_setting *setting;
    fr_history *history;
    fr_leaf *leaf;
    fr_block block;
} fr_map_coding;

FR_INLINE int fr_code_kind(const fr_map_coding *map, fr_kind_weights *w, int bit)
{
    const fr_setting *setting = map->setting;
    const int second = map->syntax->luma ? setting->luma_contrast : setting->roughness;
    bit = FR_DECIDE(map->coder, bit, &w->shape[fr_shape_index(map->block)],
                    &w->slope[setting->steepness][second / 2],
                    &w->previous[map->history->reach][map->syntax->geometry.rules.residual]);
    fr_coder_book(map->coder, FR_SYMBOL_KIND);
    return bit;
}

FR_INLINE void fr_code_luma_scale(const fr_map_coding *map)
{
    fr_weights *w = map->weights;
    const int slope = map->setting->luma_slope;
    const bool negative =
        FR_DECIDE(map->coder, map->leaf->scale < 0, &w->luma_sign[fr_signed_grade(slope)],
                  &w->luma_sign_previous[map->history->luma_sign]);
    const int support =
        fr_min(fr_bit_length((uint32_t)fr_max(negative ? -slope : slope, 0)), FR_GRADES / 2 - 1);
    int level = 0;
    while (level < FR_LUMA_LEVELS - 1 &&
           FR_DECIDE(map->coder, abs(map->leaf->scale) > fr_luma_scales[level],
                     &w->luma_level[level][support],
                     &w->luma_level_area[level][fr_area_index(map->block)],
                     &w->luma_level_contrast[level][map->setting->luma_contrast / 2]))
        level++;
    int size = fr_luma_scales[level];
    const int between = size - 1 - (level ? fr_luma_scales[level - 1] : 0),
              under = size - abs(map->leaf->scale);
    if (FR_DECIDE(map->coder, under > 0, &w->luma_between[map->setting->luma_contrast]))
        size -= 1 + (int)fr_code_uniform(map->coder, (uint32_t)between, (uint32_t)(under - 1));
    map->leaf->scale = (int8_t)(negative ? -size : size);
    map->leaf->kind = FR_LEAF_LUMA;
    map->history->luma_sign = 1 + negative;
    map->history->reach = FR_LUMA_HISTORY;
    fr_coder_book(map->coder, FR_SYMBOL_SCALE);
}

FR_INLINE void fr_code_details(const fr_map_coding *map)
{
    const fr_setting *setting = map->setting;
    const int opinions[] = {setting->slope.x, setting->slope.y, setting->twist};
    int16_t *before = map->history->details;
    int so_far = 0;
    for (int i = 0; i < 3; i++) {
        const int opinion = fr_in_steps(map->syntax, map->block, opinions[i]) >> 3;
        const fr_number_context context = {
            .area = i ? 1 + 5 * (i - 1) + fr_min(fr_bit_length((uint32_t)so_far), 4) : 0,
            .activity = setting->roughness,
            .echo = fr_grade(abs(before[i])),
            .trend = fr_signed_grade(opinion),
            .lead = fr_signed_grade(before[i]),
        };
        before[i] = map->leaf->details[i] = (int16_t)fr_code_number(
            map->coder, &map->weights->detail, &context, map->leaf->details[i]);
        so_far += abs(before[i]);
    }
    map->leaf->kind = FR_LEAF_SINGLES;
    map->history->reach = FR_SINGLES_HISTORY;
    fr_coder_book(map->coder, FR_SYMBOL_MEAN);
}

FR_INLINE fr_slope fr_near_offset(const fr_map_coding *map)
{
    const fr_leaf *leaf = map->leaf;
    const fr_pool pool =
        fr_near_pool(&map->syntax->geometry, map->block, leaf->isometry & FR_TRANSPOSE);
    const int shift = fr_near_step_log(map->block);
    return (fr_slope){(leaf->domain_x >> shift) - pool.centre_column,
                      (leaf->domain_y >> shift) - pool.centre_row};
}

/* Far, or else the ring from the inside out. */
FR_INLINE int fr_code_reach(const fr_map_coding *map, fr_slope offset)
{
    const fr_rules *rules = &map->syntax->geometry.rules;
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
    const int slant = fr_slant(map->syntax, map->block, map->setting);
    const bool sideways =
        FR_DECIDE(coder, abs(offset.x) >= abs(offset.y), &w->sideways[ring - 1][slant],
                  &w->sideways_shape[fr_shape_index(map->block)]);
    const int wanted_major = sideways ? offset.x : offset.y,
              wanted_minor = sideways ? offset.y : offset.x;
    const int first = fr_ring_radius(ring - 1) + 1;
    int major = first + (int)fr_code_bits(coder, ring - 1, (uint32_t)(abs(wanted_major) - first));
    const int along = sideways ? slant : FR_SLANTS - 1 - slant;
    int minor = 0;
    while (minor < major - !sideways &&
           FR_DECIDE(coder, abs(wanted_minor) > minor, &w->minor[major][minor],
                     &w->minor_slant[along][fr_min(major - minor - 1, 6)]))
        minor++;

    if (fr_code_bits(coder, 1, wanted_major < 0))
        major = -major;
    const bool slopes_agree = (map->setting->slope.x < 0) == (map->setting->slope.y < 0);
    if (minor && FR_DECIDE(coder, (wanted_minor < 0) != (wanted_major < 0),
                           &w->falling[slopes_agree][along]) != (major < 0))
        minor = -minor;
    return sideways ? (fr_slope){major, minor} : (fr_slope){minor, major};
}

FR_INLINE bool fr_code_domain(const fr_map_coding *map, int reach, bool transposed, fr_slope offset)
{
    fr_leaf *leaf = map->leaf;
    leaf->kind = reach == FR_FAR_REACH ? FR_LEAF_FAR : FR_LEAF_NEAR;
    const fr_pool pool = fr_pool_of(&map->syntax->geometry, map->block, leaf->kind, transposed);
    const fr_window window = pool.window;
    if (fr_pool_is_empty(&pool))
        return false;
    int column = pool.centre_column, row = pool.centre_row;
    if (reach == FR_FAR_REACH) {
        const bool reading = map->coder->mode == FR_READ;
        column = window.column +
                 (int)fr_code_uniform(
                     map->coder, (uint32_t)window.columns,
                     reading ? 0 : (uint32_t)(leaf->domain_x / pool.step - window.column));
        row = window.row + (int)fr_code_uniform(
                               map->coder, (uint32_t)window.rows,
                               reading ? 0 : (uint32_t)(leaf->domain_y / pool.step - window.row));
    } else if (reach > 0) {
        offset = fr_code_offset(map, reach, offset);
        column += offset.x;
        row += offset.y;
    }
    fr_coder_book(map->coder, FR_SYMBOL_DOMAIN);
    leaf->domain_x = column * pool.step;
    leaf->domain_y = row * pool.step;
    return column >= window.column && column < window.column + window.columns &&
           row >= window.row && row < window.row + window.rows;
}

/* From two cells on each diagonal of the domain, in the range's axes. */
FR_INLINE fr_slope fr_domain_slope(const fr_map_coding *map, bool transposed)
{
    const fr_mosaic *mosaic = map->syntax->mosaic;
    const fr_cell *corner = fr_cell_at(mosaic, map->leaf->domain_x, map->leaf->domain_y);
    const int columns = fr_domain_width(map->block, transposed) / 2,
              rows = fr_domain_height(map->block, transposed) / 2;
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
    const fr_rules *rules = &map->syntax->geometry.rules;
    const int wanted = abs(map->leaf->scale) * fr_scale_unit(rules) >> FR_SCALE_SHIFT;
    fr_weights *w = map->weights;
    if (rules->classic_log) {
        int node = 1;
        for (int bit = 4; bit >= 0; bit--)
            node = 2 * node + FR_DECIDE(map->coder, wanted >> bit & 1, &w->classic_level[node]);
        return node - 32;
    }
    int level = FR_NEAR_UNIT;
    while (level > 1 && FR_DECIDE(map->coder, wanted < level,
                                  &w->level[level - 2][reach][fr_area_index(map->block)],
                                  &w->level_ratio[level - 2][negative][ratio]))
        level--;
    return level;
}

/* The scale's sign, the mirror along each of the range's axes, and the scale's size. */
FR_INLINE bool fr_code_orientation(const fr_map_coding *map, int reach, bool transposed)
{
    fr_weights *w = map->weights;
    fr_leaf *leaf = map->leaf;
    const fr_slope range = map->setting->slope, domain = fr_domain_slope(map, transposed);
    const int doubt = map->syntax->mean_steps[fr_log_area(leaf)];
    const int range_size = abs(range.x) + abs(range.y) + doubt,
              domain_size = abs(domain.x) + abs(domain.y) + doubt;
    const int shift = fr_max(fr_bit_length((uint32_t)range_size * (uint32_t)domain_size) - 7, 0);
    const int agreement[2] = {range.x * domain.x >> shift, range.y * domain.y >> shift};

    const bool negative =
        FR_DECIDE(map->coder, leaf->scale < 0,
                  &w->negative[reach][transposed][fr_signed_grade(agreement[0] + agreement[1])],
                  &w->negative_area[fr_area_index(map->block)]);
    fr_coder_book(map->coder, FR_SYMBOL_SCALE);
    int isometry = transposed ? FR_TRANSPOSE : 0;
    for (int axis = 0; axis < 2 && map->syntax->geometry.rules.isometries; axis++) {
        const int flip = axis != transposed ? FR_FLIP_Y : FR_FLIP_X;
        const int before = axis ? 1 + (isometry % FR_TRANSPOSE != 0) : 0;
        const int evidence = fr_signed_grade(negative ? -agreement[axis] : agreement[axis]);
        if (FR_DECIDE(map->coder, (leaf->isometry & flip) != 0,
                      &w->flip[reach][transposed][negative][before],
                      &w->flip_agreement[evidence][map->setting->steepness / 4]))
            isometry |= flip;
    }
    leaf->isometry = (uint8_t)isometry;
    fr_coder_book(map->coder, FR_SYMBOL_ISOMETRY);

    const int level = fr_code_level(map, reach, negative, fr_grade(16 * range_size / domain_size));
    leaf->scale =
        (int8_t)((negative ? -level : level) * fr_scale_step(&map->syntax->geometry.rules));
    fr_coder_book(map->coder, FR_SYMBOL_SCALE);
    return level > 0;
}

/* Codes the leaf's kind, domain, isometry and scale. False if what was read is no valid map. */
FR_INLINE bool fr_code_map(fr_coder *coder, const fr_syntax *syntax, const fr_setting *setting,
                           fr_history *history, fr_leaf *leaf)
{
    fr_weights *w = syntax->weights;
    const fr_map_coding map = {coder, syntax, w, setting, history, leaf, fr_leaf_block(leaf)};
    if (fr_log_area(leaf) == 2 && !syntax->geometry.rules.classic_log &&
        FR_DECIDE(coder, leaf->kind == FR_LEAF_SINGLES, &w->singles_roughness[setting->roughness],
                  &w->singles_previous[history->reach])) {
        fr_code_details(&map);
        return true;
    }
    if (!fr_code_kind(&map, &w->mapped, leaf->kind != FR_LEAF_FLAT)) {
        history->reach = FR_FLAT_HISTORY;
        return true;
    }
    if (syntax->luma && !syntax->geometry.rules.classic_log &&
        fr_code_kind(&map, &w->luma, leaf->kind == FR_LEAF_LUMA)) {
        fr_code_luma_scale(&map);
        return true;
    }
    const fr_slope offset = leaf->kind == FR_LEAF_NEAR ? fr_near_offset(&map) : (fr_slope){0, 0};
    const int reach = fr_code_reach(&map, offset);
    history->reach = FR_FIRST_REACH_HISTORY + reach;
    const bool transposed = syntax->geometry.rules.isometries &&
                            FR_DECIDE(coder, (leaf->isometry & FR_TRANSPOSE) != 0,
                                      &w->transposed[reach][fr_area_index(map.block)]);
    fr_coder_book(coder, FR_SYMBOL_ISOMETRY);
    return fr_code_domain(&map, reach, transposed, offset) &&
           fr_code_orientation(&map, reach, transposed);
}

#endif
