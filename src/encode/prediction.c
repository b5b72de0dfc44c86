#include "encode/prediction.h"

#include <string.h>

FR_INLINE void load_rows(const int16_t *corner, ptrdiff_t stride, int width, int height,
                         float per_level, float *restrict block)
{
    int sum = 0;
    for (int y = 0; y < height; y++)
        for (int x = 0; x < width; x++)
            sum += corner[y * stride + x];
    const float mean = (float)sum / (float)(width * height);
    for (int y = 0; y < height; y++)
        for (int x = 0; x < width; x++)
            block[y * width + x] = ((float)corner[y * stride + x] - mean) * (1 / per_level);
}

FR_VECTORISED static void load_block(const int16_t *corner, ptrdiff_t stride, fr_block place,
                                     float per_level, float *block)
{
    if (place.log_width == 2)
        load_rows(corner, stride, 4, 1 << place.log_height, per_level, block);
    else if (place.log_width == 3)
        load_rows(corner, stride, 8, 1 << place.log_height, per_level, block);
    else
        load_rows(corner, stride, 1 << place.log_width, 1 << place.log_height, per_level, block);
}

void fr_load_range(const fr_plane *plane, fr_block place, float *block)
{
    load_block(fr_row(plane, place.y) + place.x, plane->stride, place, FR_LEVEL, block);
}

/* The sums of a domain's 2x2 squares, flipped. `across` and `down` lay them out. */
FR_INLINE void add_squares(const fr_plane *pool, const fr_leaf *leaf, int width, int height,
                           ptrdiff_t across, ptrdiff_t down, int16_t *restrict sums)
{
    const bool upside_down = leaf->isometry & FR_FLIP_Y;
    for (int y = 0; y < height; y++, sums += down) {
        const int16_t *upper =
            fr_row(pool, leaf->domain_y + 2 * (upside_down ? height - 1 - y : y)) + leaf->domain_x;
        const int16_t *lower = upper + pool->stride;
        for (ptrdiff_t x = 0; x < width; x++)
            sums[x * across] =
                (int16_t)(upper[2 * x] + upper[2 * x + 1] + lower[2 * x] + lower[2 * x + 1]);
    }
}

FR_VECTORISED static void turn_domain(const fr_plane *pool, const fr_leaf *leaf, int16_t *sums)
{
    const bool transposed = leaf->isometry & FR_TRANSPOSE, mirrored = leaf->isometry & FR_FLIP_X;
    const int width = fr_domain_width(fr_leaf_block(leaf), transposed) / 2,
              height = fr_domain_height(fr_leaf_block(leaf), transposed) / 2;
    const ptrdiff_t across = transposed ? height : 1, down = transposed ? 1 : width;
    if (mirrored)
        add_squares(pool, leaf, width, height, -across, down, sums + (width - 1) * across);
    else if (transposed)
        add_squares(pool, leaf, width, height, across, down, sums);
    else
        add_squares(pool, leaf, width, height, 1, down, sums);
}

void fr_load_domain(const fr_plane_work *work, const fr_leaf *leaf, float *block)
{
    const fr_block place = fr_leaf_block(leaf);
    if (leaf->kind == FR_LEAF_LUMA) {
        fr_load_range(work->luma, place, block);
        return;
    }
    int16_t sums[FR_MAX_AREA];
    memset(sums, 0, sizeof *sums << fr_log_area(leaf));
    turn_domain(work->pool, leaf, sums);
    load_block(sums, 1 << place.log_width, place, 4 * FR_LEVEL, block);
}

/* The order of the additions is fixed, so that every machine rounds alike. */
float fr_inner_product(const float *first, const float *second, int count)
{
    typedef float quad __attribute__((vector_size(16)));
    quad sums[2] = {{0}, {0}};
    for (int i = 0; i < count; i += 4) {
        quad a, b;
        memcpy(&a, first + i, sizeof a);
        memcpy(&b, second + i, sizeof b);
        const quad older = sums[0] + a * b;
        sums[0] = sums[1];
        sums[1] = older;
    }
    const quad sum = sums[0] + sums[1];
    return sum[0] + sum[1] + (sum[2] + sum[3]);
}
