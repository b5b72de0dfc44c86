#include "encode/dct.h"

#include <math.h>

#include "decode/residual.h"
#include "format/residual_syntax.h"

enum { SPAN = 8, ROWS_AT_ONCE = 4 };
typedef float span __attribute__((vector_size(4 * SPAN)));

fr_dct *fr_dct_create(void)
{
    fr_dct *dct = calloc(1, sizeof *dct);
    for (int log_side = 1; dct && log_side <= FR_ROOT_LOG; log_side++)
        for (int x = 0; x < 1 << log_side; x++)
            for (int frequency = 0; frequency < fr_frequencies(log_side); frequency++)
                dct->bases[log_side][x][frequency] =
                    (float)(fr_dct_basis(frequency, x, 1 << log_side) / sqrt(1 << log_side));
    return dct;
}

/* A tile of a matrix product: out[r][0..SPAN) = sum over k of factors[r][k] * rows[k][0..SPAN). */
FR_INLINE void multiply_tile(const float *factors, ptrdiff_t by_r, ptrdiff_t by_k,
                             const float *rows, ptrdiff_t row_stride, int depth, float *out,
                             ptrdiff_t out_stride)
{
    span sums[ROWS_AT_ONCE] = {{0}};
    for (int k = 0; k < depth; k++) {
        span row;
        memcpy(&row, rows + k * row_stride, sizeof row);
#pragma GCC unroll 4
        for (int r = 0; r < ROWS_AT_ONCE; r++)
            sums[r] += row * factors[r * by_r + k * by_k];
    }
#pragma GCC unroll 4
    for (int r = 0; r < ROWS_AT_ONCE; r++)
        memcpy(out + r * out_stride, &sums[r], sizeof sums[r]);
}

FR_VECTORISED void fr_transform(const fr_dct *dct, fr_block shape, const float *block,
                                fr_spectrum spectrum)
{
    const int width = 1 << shape.log_width, height = 1 << shape.log_height;
    for (int v = 0; v < fr_frequencies(shape.log_height); v += ROWS_AT_ONCE) {
        float columns[ROWS_AT_ONCE][FR_ROOT_SIDE];
        for (int x = 0; x < width; x += SPAN)
            multiply_tile(&dct->bases[shape.log_height][0][v], 1, FR_MAX_FREQUENCIES, block + x,
                          width, height, &columns[0][x], FR_ROOT_SIDE);
        for (int u = 0; u < fr_frequencies(shape.log_width); u += SPAN)
            multiply_tile(columns[0], FR_ROOT_SIDE, 1, &dct->bases[shape.log_width][0][u],
                          FR_MAX_FREQUENCIES, width, &spectrum[v][u], FR_MAX_FREQUENCIES);
    }
}
