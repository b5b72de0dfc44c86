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

FR_VECTORISED static void add_squares(const fr_plane *pool, const fr_leaf *leaf, int width,
                                      int height, int16_t *restrict sums)
{
    const bool upside_down = leaf->isometry & FR_FLIP_Y;
    for (int y = 0; y < height; y++, sums += width) {
        const int16_t *upper =
            fr_row(pool, leaf->domain_y + 2 * (upside_down ? height - 1 - y : y)) + leaf->domain_x;
        const int16_t *lower = upper + pool->stride;
        for (ptrdiff_t x = 0; x < width; x++)
            sums[x] = (int16_t)(upper[2 * x] + upper[2 * x + 1] + lower[2 * x] + lower[2 * x + 1]);
    }
}

void fr_load_domain(const fr_plane_work *work, const fr_leaf *leaf, float *block)
{
    const fr_block place = fr_leaf_block(leaf);
    if (leaf->kind == FR_LEAF_LUMA) {
        fr_load_range(work->luma, place, block);
        return;
    }
    const bool transposed = leaf->isometry & FR_TRANSPOSE, mirrored = leaf->isometry & FR_FLIP_X;
    const int width = fr_domain_width(place, transposed) / 2,
              height = fr_domain_height(place, transposed) / 2;
    int16_t sums[FR_MAX_AREA], turned[FR_MAX_AREA];
    add_squares(work->pool, leaf, width, height, sums);
    const int across = transposed ? height : 1, down = transposed ? 1 : width;
    for (int v = 0; (transposed || mirrored) && v < height; v++)
        for (int u = 0; u < width; u++)
            turned[v * down + u * across] = sums[v * width + (mirrored ? width - 1 - u : u)];
    load_block(transposed || mirrored ? turned : sums, 1 << place.log_width, place, 4 * FR_LEVEL,
               block);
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
