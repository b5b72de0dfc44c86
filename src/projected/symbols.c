#include "projected/symbols.h"

#include <stdlib.h>

enum { MAX_SIZE_CLASS = 14 };

static int level_context(int level)
{
    return fr_min(level, FR_LEVEL_CONTEXTS) - 1;
}

/* 0, 1, 2, 3, then two classes for each doubling: 4-5, 6-7, 8-11, 12-15 and so on. */
static int half_octave(int value)
{
    const int bits = fr_bit_length((uint32_t)value);
    return bits < 2 ? value : 2 * bits - 2 + (value >> (bits - 2) & 1);
}

static int activity_context(int activity)
{
    return fr_min(activity, FR_ACTIVITIES - 1);
}

static int sign_context(int value)
{
    return 1 + (value > 0) - (value < 0);
}

static int total_of(const fr_offsets *offsets)
{
    return abs(offsets->band[FR_ACROSS]) + abs(offsets->band[FR_DOWN]) +
           abs(offsets->band[FR_TWIST]);
}

/* What the offsets one level up did to the points of a patch, and to those round it. */
typedef struct background {
    int activity;
    int steep;   /* positive if edges run more down than across */
    int leaning; /* positive if they rise to the right */
} background;

static background find_background(const fr_level_coder *at, int column, int row)
{
    enum { SIDE = FR_PATCH_SIDE / 2 };
    background sums = {0};
    if (at->level == at->surface->top)
        return sums;
    const fr_level *above = &at->surface->levels[at->level + 1];
    for (int j = -1; j <= SIDE; j++) {
        for (int i = -1; i <= SIDE; i++) {
            const fr_offsets *offsets =
                fr_offsets_or_zero(above, column * SIDE + i, row * SIDE + j);
            const int weight = i >= 0 && i < SIDE && j >= 0 && j < SIDE ? 3 : 1;
            const int across = offsets->band[FR_ACROSS], down = offsets->band[FR_DOWN];
            sums.activity += weight * total_of(offsets);
            sums.steep += weight * (abs(across) - abs(down));
            sums.leaning += weight * (abs(across + down) - abs(across - down));
        }
    }
    sums.activity = activity_context(half_octave(sums.activity));
    return sums;
}

bool fr_code_split(const fr_level_coder *at, int column, int row, bool split)
{
    const fr_level *level = &at->surface->levels[at->level];
    const int neighbours = (column > 0 && fr_patch_at(level, column - 1, row)->split) +
                           (row > 0 && fr_patch_at(level, column, row - 1)->split);
    fr_symbol_models *models = at->models;
    int16_t *const weights[] = {
        &models->split_by_level[level_context(at->level)], &models->split_by_neighbours[neighbours],
        &models->split_by_parents[find_background(at, column, row).activity]};
    return fr_code_mixed(at->coder, weights, FR_COUNT_OF(weights), split);
}

/* Whether a fitted rule's orientation goes with the edges or against them. */
static int16_t *edge_weight(fr_symbol_models *models, const background *edges, int rule)
{
    const int orientation = rule < FR_RULE_FITTED ? 0 : fr_orientation_of(rule);
    const int sign = rule >= FR_RULE_FITTED;
    return &models->rule_by_edges[sign_context(
        (orientation & FR_TRANSPOSED ? -sign : sign) *
        edges->steep)][sign_context((orientation & FR_MIRRORED ? -sign : sign) * edges->leaning)];
}

/* Asks of each rule in turn whether it is the one: first the parent's, then the others in order. */
int fr_code_rule(const fr_level_coder *at, int column, int row, int rule)
{
    const fr_level *level = &at->surface->levels[at->level];
    const int inherited = fr_parent_of(at->surface, at->level, column, row).rule;
    const int left = column > 0 ? fr_patch_at(level, column - 1, row)->rule : -1;
    const int upper = row > 0 ? fr_patch_at(level, column, row - 1)->rule : -1;
    const bool split = fr_patch_at(level, column, row)->split;
    const background edges = find_background(at, column, row);
    int candidate = inherited;
    for (int next = 0; next < FR_MAX_RULES; next++) {
        if (next == inherited || !fr_rule_exists(at->fits, next))
            continue;
        const bool fitted = candidate >= FR_RULE_FITTED;
        int16_t *const weights[] = {
            &at->models->rule_by_type[fitted ? FR_RULE_FITTED + fr_fit_of(candidate) : candidate],
            &at->models->rule_by_parents[fitted][edges.activity],
            edge_weight(at->models, &edges, candidate),
            &at->models->rule_by_neighbours[candidate == inherited][split]
                                           [(candidate == left) + (candidate == upper)]};
        if (fr_code_mixed(at->coder, weights, FR_COUNT_OF(weights), rule == candidate))
            break;
        candidate = next;
    }
    return candidate;
}

/* What the level above says of an offset. */
typedef struct heritage {
    int parent; /* the same band's offset, at the point's parent */
    int facing; /* and at the parent's neighbour that faces the point, the way the band varies */
    int activity;
} heritage;

static heritage find_heritage(const fr_level_coder *at, int x, int y, fr_offset_kind band)
{
    if (at->level == at->surface->top)
        return (heritage){0};
    const fr_level *above = &at->surface->levels[at->level + 1];
    const fr_offsets *parent = fr_offsets_or_zero(above, x / 2, y / 2);
    const fr_offsets *beside = fr_offsets_or_zero(above, x / 2 + (x % 2 ? 1 : -1), y / 2);
    const fr_offsets *over = fr_offsets_or_zero(above, x / 2, y / 2 + (y % 2 ? 1 : -1));
    return (heritage){.parent = parent->band[band],
                      .facing = (band == FR_DOWN ? over : beside)->band[band],
                      .activity = half_octave(total_of(parent) + total_of(beside) + total_of(over) +
                                              abs(parent->band[band]) + abs(beside->band[band]) +
                                              abs(over->band[band]))};
}

static int neighbours_activity(const fr_level *level, int x, int y, fr_offset_kind band)
{
    const fr_offsets *here = fr_offsets_at(level, x, y);
    const fr_offsets *west = fr_offsets_or_zero(level, x - 1, y);
    const fr_offsets *north = fr_offsets_or_zero(level, x, y - 1);
    const fr_offsets *north_west = fr_offsets_or_zero(level, x - 1, y - 1);
    const fr_offsets *north_east = fr_offsets_or_zero(level, x + 1, y - 1);
    int sum = total_of(west) + total_of(north) + total_of(north_west) + total_of(north_east);
    sum += 2 * (abs(west->band[band]) + abs(north->band[band]));
    sum += abs(north_west->band[band]) + abs(north_east->band[band]);
    sum += abs(fr_offsets_or_zero(level, x - 2, y)->band[band]) +
           abs(fr_offsets_or_zero(level, x, y - 2)->band[band]);
    for (fr_offset_kind earlier = 0; earlier < band; earlier++)
        sum += 2 * abs(here->band[earlier]);
    return half_octave(sum);
}

fr_offset_context fr_find_offset_context(const fr_level_coder *at, int x, int y,
                                         fr_offset_kind band)
{
    const fr_level *level = &at->surface->levels[at->level];
    const fr_offsets *here = fr_offsets_at(level, x, y);
    const int west = fr_offsets_or_zero(level, x - 1, y)->band[band];
    const int north = fr_offsets_or_zero(level, x, y - 1)->band[band];
    /* An edge that a band responds to goes on `along` it. */
    const int along = band == FR_DOWN ? west : north;
    const int athwart = band == FR_DOWN ? north : west;
    const int first = band > FR_ACROSS ? here->band[FR_ACROSS] : 0;
    const int second = band > FR_DOWN ? here->band[FR_DOWN] : 0;
    const heritage above = find_heritage(at, x, y, band);
    const int neighbours = neighbours_activity(level, x, y, band);
    const bool twist = band == FR_TWIST;

    fr_symbol_models *m = at->models;
    return (fr_offset_context){
        .moved = {&m->moved_by_level[twist][level_context(at->level)],
                  &m->moved_by_line[twist][fr_min(abs(along), 2)][fr_min(abs(athwart), 2)],
                  &m->moved_by_neighbours[activity_context(neighbours)],
                  &m->moved_by_parents[activity_context(above.activity)],
                  &m->moved_by_parent[fr_min(abs(above.parent), 3)],
                  &m->moved_by_siblings[band][fr_min(abs(first) + abs(second), 3)]},
        .sign = {&m->sign_by_line[twist][sign_context(along)][sign_context(athwart)],
                 &m->sign_by_parents[twist][sign_context(above.parent)][sign_context(above.facing)],
                 &m->sign_by_siblings[sign_context(first * second)]},
        .level = level_context(at->level),
        .neighbours = neighbours,
        .parents = above.activity,
        .twist = twist};
}

static int surprise_context(int activity, int size_class)
{
    return fr_clamp(activity - 2 * size_class + 2, 0, FR_SURPRISES - 1);
}

/* The class (1, 2, 3-4, 5-8 and so on) in unary, then the place in it. */
static int code_size(const fr_level_coder *at, const fr_offset_context *context, int size)
{
    fr_symbol_models *m = at->models;
    const int wanted = fr_bit_length((uint32_t)size - 1);
    int size_class = 0;
    for (; size_class < MAX_SIZE_CLASS; size_class++) {
        int16_t *const weights[] = {
            &m->larger_by_size[context->twist][fr_min(size_class, FR_SIZE_CONTEXTS - 1)],
            &m->larger_by_level[context->level],
            &m->larger_by_neighbours[surprise_context(context->neighbours, size_class)],
            &m->larger_by_parents[surprise_context(context->parents, size_class)]};
        if (!fr_code_mixed(at->coder, weights, FR_COUNT_OF(weights), size_class < wanted))
            break;
    }
    if (size_class < 2)
        return size_class + 1;
    const int count = 1 << (size_class - 1);
    return count + 1 +
           (int)fr_code_uniform(at->coder, (uint32_t)count, (uint32_t)(size - count - 1));
}

int fr_code_offset(const fr_level_coder *at, const fr_offset_context *context, int offset)
{
    if (!fr_code_mixed(at->coder, context->moved, FR_COUNT_OF(context->moved), offset != 0))
        return 0;
    const int size = code_size(at, context, abs(offset));
    const int negative =
        fr_code_mixed(at->coder, context->sign, FR_COUNT_OF(context->sign), offset < 0);
    return negative ? -size : size;
}

int fr_code_parameter(fr_coder *coder, fr_symbol_models *models, int parameter)
{
    int size = 0;
    for (; size < FR_MAX_PARAMETER; size++) {
        int16_t *const weight = &models->parameter[fr_min(size, FR_PARAMETER_CONTEXTS - 1)];
        if (!fr_code_mixed(coder, &weight, 1, size < abs(parameter)))
            break;
    }
    return size > 0 && fr_code_uniform(coder, 2, parameter < 0) ? -size : size;
}
