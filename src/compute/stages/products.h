/* The weighted inner products of a range and a domain, both without their means. */
#ifndef FR_STAGES_PRODUCTS_H
#define FR_STAGES_PRODUCTS_H

#include "compute/stages/maps.h"

enum { FR_COARSEST_SIDE = 1 << (FR_BANDS - 1) }; /* of the last band's squares */

typedef struct fr_products {
    float correlation, energy; /* <r, d> and <d, d> */
} fr_products;

/* Of the range and of the domain, over a square of some band. */
typedef struct fr_sums {
    int range, domain;
} fr_sums;

/* The same products of the sums over each band's squares, which are cut off at the block's edge. */
typedef struct fr_band_products {
    int64_t correlations[FR_BANDS], energies[FR_BANDS];
    fr_sums whole;
} fr_band_products;

FR_INLINE void fr_add_square(fr_band_products *products, int band, fr_sums square, fr_sums *larger)
{
    products->correlations[band] += (int64_t)square.range * square.domain;
    products->energies[band] += (int64_t)square.domain * square.domain;
    larger->range += square.range;
    larger->domain += square.domain;
}

/* Up to 4x4 samples. On a CPU the sides are constants, so that the loops vanish. */
FR_INLINE void fr_add_cell(fr_band_products *products, fr_samples range, fr_samples domain,
                           int left, int top, int width, int height, fr_sums *larger)
{
    fr_sums cell = {0, 0};
    FR_UNROLLED_ON_A_CPU
    for (int i = 0; i < width * height / 4; i++) {
        fr_sums pair = {0, 0};
        FR_UNROLLED
        for (int j = 0; j < 4; j++) {
            const int x = left + i * 2 % width + j % 2, y = top + i * 2 / width * 2 + j / 2;
            const fr_sums samples = {fr_sample_at(range, x, y), fr_sample_at(domain, x, y)};
            fr_add_square(products, 0, samples, &pair);
        }
        fr_add_square(products, 1, pair, &cell);
    }
    fr_add_square(products, 2, cell, larger);
}

FR_INLINE fr_band_products fr_multiply_in_cells(fr_block shape, fr_samples range, fr_samples domain,
                                                int cell_width, int cell_height)
{
    const int width = 1 << shape.log_width, height = 1 << shape.log_height;
    fr_band_products products = {.whole = {0, 0}};
    for (int top = 0; top < height; top += FR_COARSEST_SIDE) {
        for (int left = 0; left < width; left += FR_COARSEST_SIDE) {
            fr_sums square = {0, 0};
            for (int y = top; y < fr_min(top + FR_COARSEST_SIDE, height); y += FR_CELL_SIDE)
                for (int x = left; x < fr_min(left + FR_COARSEST_SIDE, width); x += FR_CELL_SIDE)
                    fr_add_cell(&products, range, domain, x, y, cell_width, cell_height, &square);
            fr_add_square(&products, 3, square, &products.whole);
        }
    }
    return products;
}

/* For a block larger than 2x2. */
FR_INLINE fr_band_products fr_multiply_blocks(fr_block shape, fr_samples range, fr_samples domain)
{
    /* A copy of the loops for each shape of cell would spill a GPU's registers. */
    if (FR_ITEMS > 1)
        return fr_multiply_in_cells(shape, range, domain, shape.log_width == 1 ? 2 : FR_CELL_SIDE,
                                    shape.log_height == 1 ? 2 : FR_CELL_SIDE);
    if (shape.log_width == 1)
        return fr_multiply_in_cells(shape, range, domain, 2, FR_CELL_SIDE);
    if (shape.log_height == 1)
        return fr_multiply_in_cells(shape, range, domain, FR_CELL_SIDE, 2);
    return fr_multiply_in_cells(shape, range, domain, FR_CELL_SIDE, FR_CELL_SIDE);
}

FR_INLINE fr_products fr_weigh_products(FR_GLOBAL const fr_plane_plan *plane, fr_block shape,
                                        fr_block_weights weights, const fr_band_products *bands)
{
    const int64_t of_means = (int64_t)bands->whole.range * bands->whole.domain;
    const int64_t of_mean = (int64_t)bands->whole.domain * bands->whole.domain;
    fr_products products = {0, 0};
    FR_UNROLLED
    for (int band = 0; band < FR_BANDS; band++) {
        const int log_squares =
            fr_max(shape.log_width - band, 0) + fr_max(shape.log_height - band, 0);
        const float weight = plane->bands[band] *
                             (band < FR_FINE_BANDS ? weights.fine : weights.coarse) *
                             (1.0F / (FR_LEVEL * FR_LEVEL)) * fr_power_of_two(-2 * band);
        products.correlation +=
            weight * (float)(bands->correlations[band] - (of_means >> log_squares));
        products.energy += weight * (float)(bands->energies[band] - (of_mean >> log_squares));
    }
    return products;
}

#endif
