#include "oracle.h"

#include <stdlib.h>

enum { MAX_AREA = 64 * 64, UNIT = 16, MAX_LEVEL = 31 };

static int at(const fr_plane *plane, int x, int y)
{
    return plane->samples[y * plane->stride + x];
}

static int sum_2x2(const fr_plane *plane, int x, int y)
{
    return at(plane, x, y) + at(plane, x + 1, y) + at(plane, x, y + 1) + at(plane, x + 1, y + 1);
}

typedef struct block {
    int side;
    int values[MAX_AREA];
} block;

static void remove_mean(block *b)
{
    const int area = b->side * b->side;
    int sum = 0;
    for (int i = 0; i < area; i++)
        sum += b->values[i];
    const int mean = (sum + area / 2) / area;
    for (int i = 0; i < area; i++)
        b->values[i] -= mean;
}

static void read_range(const fr_plane *plane, const fr_probe *probe, block *range)
{
    for (int y = 0; y < range->side; y++) {
        for (int x = 0; x < range->side; x++)
            range->values[y * range->side + x] =
                (probe->transposed ? at(plane, probe->x + y, probe->y + x)
                                   : at(plane, probe->x + x, probe->y + y)) /
                8;
    }
    remove_mean(range);
}

static void read_domain(const fr_plane *plane, int left, int top, block *domain)
{
    for (int y = 0; y < domain->side; y++) {
        for (int x = 0; x < domain->side; x++)
            domain->values[y * domain->side + x] = sum_2x2(plane, left + 2 * x, top + 2 * y) / 32;
    }
    remove_mean(domain);
}

static int64_t inner_product(const block *a, const block *b, int flips)
{
    int64_t sum = 0;
    for (int y = 0; y < a->side; y++) {
        const int *row = &b->values[(flips & FR_FLIP_Y ? b->side - 1 - y : y) * b->side];
        for (int x = 0; x < a->side; x++)
            sum += a->values[y * a->side + x] * row[flips & FR_FLIP_X ? b->side - 1 - x : x];
    }
    return sum;
}

/* Tries every flip below `flip_count`, and then every level. */
static fr_match fit(const block *range, const block *domain, int flip_count)
{
    int64_t correlation = 0;
    int flips = 0;
    for (int flip = 0; flip < flip_count; flip++) {
        const int64_t product = inner_product(range, domain, flip);
        if (llabs(product) > llabs(correlation)) {
            correlation = product;
            flips = flip;
        }
    }
    const int64_t energy = inner_product(domain, domain, 0);
    fr_match best = {.flips = flips};
    for (int size = 1; size <= MAX_LEVEL; size++) {
        const int level = correlation < 0 ? -size : size;
        const int64_t gain = level * (correlation * 2 * UNIT - level * energy);
        if (gain > best.gain) {
            best.gain = gain;
            best.level = level;
        }
    }
    return best;
}

static void keep_if_better(fr_match *best, fr_match found, int column, int row)
{
    found.column = column;
    found.row = row;
    if (found.gain > best->gain)
        *best = found;
}

void oracle_search(const fr_plane *plane, const fr_search *search, const fr_probe *probe,
                   fr_match *match)
{
    block range = {.side = 1 << search->log_side};
    block domain = range;
    read_range(plane, probe, &range);
    fr_match best = {0};
    for (int row = 0; row < search->rows; row++) {
        for (int column = 0; column < search->columns; column++) {
            read_domain(plane, column * search->step, row * search->step, &domain);
            const fr_match found = fit(&range, &domain, search->flips ? 4 : 1);
            keep_if_better(&best, found, column, row);
        }
    }
    *match = best.gain > probe->floor ? best : (fr_match){0};
}

/* What the range's sample (x, y) reads. */
static int domain_sample(const fr_leaf *leaf, const fr_plane *own, const fr_picture *after, int x,
                         int y)
{
    if (leaf->kind == FR_LEAF_FLAT || leaf->kind == FR_LEAF_SINGLES)
        return 0;
    if (leaf->kind == FR_LEAF_COPY)
        return at(own, leaf->domain_x + x, leaf->domain_y + y);
    if (leaf->kind == FR_LEAF_LUMA && !after->subsampled)
        return at(&after->planes[0], leaf->x + x, leaf->y + y);
    if (leaf->kind == FR_LEAF_LUMA)
        return (sum_2x2(&after->planes[0], 2 * (leaf->x + x), 2 * (leaf->y + y)) + 2) / 4;
    const bool swapped = leaf->isometry & FR_TRANSPOSE;
    int u = swapped ? y : x, v = swapped ? x : y;
    if (leaf->isometry & FR_FLIP_X)
        u = (1 << (swapped ? leaf->log_height : leaf->log_width)) - 1 - u;
    if (leaf->isometry & FR_FLIP_Y)
        v = (1 << (swapped ? leaf->log_width : leaf->log_height)) - 1 - v;
    return (sum_2x2(own, leaf->domain_x + 2 * u, leaf->domain_y + 2 * v) + 2) / 4;
}

static int single_offset(const fr_leaf *leaf, int step, int which)
{
    static const int signs[4][3] = {{-1, -1, 1}, {1, -1, -1}, {-1, 1, -1}, {1, 1, 1}};
    int steps = 0;
    for (int i = 0; i < 3; i++)
        steps += signs[which][i] * leaf->details[i];
    return (steps * step + 1) >> 1;
}

static void apply_leaf(const fr_leaf *leaf, const fr_plane_operator *map, const fr_plane *before,
                       const fr_picture *after, const fr_plane *target)
{
    const int width = 1 << leaf->log_width, area = width << leaf->log_height;
    int64_t sum = 0;
    for (int i = 0; i < area; i++)
        sum += domain_sample(leaf, before, after, i % width, i / width);
    const int mean = (int)((sum + area / 2) / area);
    for (int i = 0; i < area; i++) {
        const int x = leaf->x + i % width, y = leaf->y + i / width;
        const int d = domain_sample(leaf, before, after, i % width, i / width);
        int value = leaf->mean + ((leaf->scale * (d - mean) + 32) >> 6);
        value += leaf->kind == FR_LEAF_SINGLES ? single_offset(leaf, map->singles_step, i) : 0;
        value += map->residual.samples ? at(&map->residual, x, y) : 0;
        value = value < 0 ? 0 : value;
        target->samples[y * target->stride + x] = (int16_t)(value > 4095 ? 4095 : value);
    }
}

void oracle_apply(const fr_operator *map, const fr_picture *before, const fr_picture *after)
{
    for (int p = 0; p < before->plane_count; p++) {
        const fr_plane_operator *plane = &map->planes[p];
        for (size_t i = 0; i < plane->leaf_count; i++)
            apply_leaf(&plane->leaves[i], plane, &before->planes[p], after, &after->planes[p]);
    }
}
