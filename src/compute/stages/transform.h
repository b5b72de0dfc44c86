/* The DCT of what a leaf's map leaves over. */
#ifndef FR_STAGES_TRANSFORM_H
#define FR_STAGES_TRANSFORM_H

#include "compute/stages/maps.h"

/* One block's part of the sheets. */
typedef struct fr_sheet {
    FR_GLOBAL float *samples, *rows;
    FR_GLOBAL uint8_t *sizes;
} fr_sheet;

/* An item that works alone keeps to one corner, which stays in its cache. */
FR_INLINE fr_sheet fr_sheet_for(const fr_site *site, fr_block block)
{
    FR_GLOBAL fr_sheets *sheets = &site->work->scratch->sheets;
    const int x = FR_ITEMS > 1 ? block.x - site->root.x : 0;
    const int y = FR_ITEMS > 1 ? block.y - site->root.y : 0;
    const int place = y * FR_SHEET_STRIDE + 2 * x;
    return (fr_sheet){(FR_GLOBAL float *)sheets->samples + place,
                      (FR_GLOBAL float *)sheets->rows + place,
                      sheets->sizes + 3 * y * FR_SHEET_STRIDE + 2 * x};
}

/* In levels, and offset by some constant. Returns the sum of their squares. */
FR_INLINE float fr_load_leftover(const fr_site *site, const fr_leaf *leaf, FR_GLOBAL float *samples)
{
    const fr_samples range = fr_range_samples(site, fr_leaf_block(leaf));
    const fr_samples domain = leaf->scale ? fr_domain_samples(site, leaf) : range;
    const int offset = FR_SCALE_ONE * range.origin[0] - leaf->scale * domain.origin[0];
    const float unit = 1.0F / (FR_SCALE_ONE * FR_LEVEL);
    int64_t squares = 0;
    for (int y = 0; y < 1 << leaf->log_height; y++) {
        for (int x = 0; x < 1 << leaf->log_width; x++) {
            const int value = FR_SCALE_ONE * fr_sample_at(range, x, y) -
                              leaf->scale * fr_sample_at(domain, x, y) - offset;
            samples[y * FR_SHEET_STRIDE + x] = (float)value * unit;
            squares += (int64_t)value * value;
        }
    }
    return (float)squares * (unit * unit);
}

/* A matrix whose entry (i, k) lies at i * down + k * across. */
typedef struct fr_matrix {
    FR_GLOBAL const float *entries;
    int down, across;
} fr_matrix;

/* `product` has the sheets' stride. The rows of `right` are read four entries at a time, and those
 * of `left` two rows at a time. */
FR_INLINE void fr_multiply_matrices(fr_matrix left, fr_matrix right, int rows, int depth,
                                    int columns, FR_GLOBAL float *product)
{
    for (int i = 0; i < rows; i += 2) {
        for (int j = 0; j < columns; j += 4) {
            fr_float4 upper = {0, 0, 0, 0}, lower = upper;
            for (int k = 0; k < depth; k++) {
                const fr_float4 entries =
                    *(FR_GLOBAL const fr_float4 *)&right.entries[k * right.down + j];
                upper += left.entries[i * left.down + k * left.across] * entries;
                lower += left.entries[(i + 1) * left.down + k * left.across] * entries;
            }
            *(FR_GLOBAL fr_float4 *)&product[i * FR_SHEET_STRIDE + j] = upper;
            *(FR_GLOBAL fr_float4 *)&product[(i + 1) * FR_SHEET_STRIDE + j] = lower;
        }
    }
}

/* Puts the coefficients in the sheet's samples. Returns the leftover's energy, with its mean. */
FR_INLINE float fr_transform(const fr_site *site, const fr_leaf *leaf, fr_sheet sheet)
{
    FR_GLOBAL const fr_spectra *spectra = site->work->arrays.spectra;
    const int width = 1 << leaf->log_width, height = 1 << leaf->log_height;
    const int columns = fr_frequencies(leaf->log_width), rows = fr_frequencies(leaf->log_height);
    const float energy = fr_load_leftover(site, leaf, sheet.samples);
    fr_multiply_matrices(
        (fr_matrix){(FR_GLOBAL const float *)spectra->bases[height], 1, FR_MAX_FREQUENCIES},
        (fr_matrix){sheet.samples, FR_SHEET_STRIDE, 1}, rows, height, width, sheet.rows);
    fr_multiply_matrices(
        (fr_matrix){sheet.rows, FR_SHEET_STRIDE, 1},
        (fr_matrix){(FR_GLOBAL const float *)spectra->bases[width], FR_MAX_FREQUENCIES, 1}, rows,
        width, columns, sheet.samples);
    return energy;
}

#endif
