/* The products of stages/products.h, with a 4x4 cell in each vector. */
#ifndef FR_COMPUTE_CPU_AVX2_PRODUCTS_H
#define FR_COMPUTE_CPU_AVX2_PRODUCTS_H

#include <immintrin.h>

#include "compute/stages/products.h"

/* How to load a cell so that each quarter of the vector is one of its 2x2 squares, all in the
 * range's reading order. A line is four samples that are neighbours in memory. */
typedef struct cell_reader {
    fr_samples samples;
    int64_t first, next_line;
    __m256i within_halves, squares;
} cell_reader;

FR_INLINE cell_reader reader_of(fr_samples samples)
{
    /* The samples of two lines, for a plain and a transposed cell. */
    static const int16_t orders[2][8] = {{0, 1, 4, 5, 2, 3, 6, 7}, {0, 4, 1, 5, 2, 6, 3, 7}};
    static const int32_t squares[2][8] = {{0, 1, 2, 3, 4, 5, 6, 7}, {0, 1, 4, 5, 2, 3, 6, 7}};
    const bool transposed = samples.right != 1 && samples.right != -1;
    const int backwards = (transposed ? samples.down : samples.right) < 0 ? FR_CELL_SIDE - 1 : 0;
    const __m256i order =
        _mm256_broadcastsi128_si256(_mm_loadu_si128((const void *)orders[transposed]));
    const pairs bytes = ((pairs)order ^ (int16_t)backwards) * 0x0202 + 0x0100;
    return (cell_reader){samples, -backwards, transposed ? samples.right : samples.down,
                         (__m256i)bytes, _mm256_loadu_si256((const void *)squares[transposed])};
}

FR_INLINE __m128i load_two_lines(const int16_t *line, int64_t next)
{
    return _mm_unpacklo_epi64(_mm_loadl_epi64((const void *)line),
                              _mm_loadl_epi64((const void *)(line + next)));
}

FR_INLINE __m256i load_cell(const cell_reader *reader, int x, int y)
{
    const int16_t *line = reader->samples.origin + x * reader->samples.right +
                          y * reader->samples.down + reader->first;
    const __m256i lines =
        _mm256_set_m128i(load_two_lines(line + 2 * reader->next_line, reader->next_line),
                         load_two_lines(line, reader->next_line));
    return _mm256_permutevar8x32_epi32(_mm256_shuffle_epi8(lines, reader->within_halves),
                                       reader->squares);
}

typedef uint64_t wide_lanes __attribute__((vector_size(32)));

/* Of each 64 bits, the sum of its halves. */
FR_INLINE wide_lanes widen(__m256i values)
{
    return ((wide_lanes)values & UINT32_MAX) + ((wide_lanes)values >> 32);
}

FR_INLINE uint64_t sum_of_wide(wide_lanes values)
{
    const __m128i halves = _mm_add_epi64(_mm256_castsi256_si128((__m256i)values),
                                         _mm256_extracti128_si256((__m256i)values, 1));
    return (uint64_t)_mm_cvtsi128_si64(_mm_add_epi64(halves, _mm_unpackhi_epi64(halves, halves)));
}

/* The two finest bands' products. */
typedef struct fine_products {
    wide_lanes correlations[FR_FINE_BANDS], energies[FR_FINE_BANDS];
} fine_products;

FR_INLINE fr_sums multiply_cells(__m256i range, __m256i domain, fine_products *products)
{
    const __m256i ones = _mm256_set1_epi16(1);
    const wide_lanes of_range = widen(_mm256_madd_epi16(range, ones));
    const wide_lanes of_domain = widen(_mm256_madd_epi16(domain, ones));
    products->correlations[0] += widen(_mm256_madd_epi16(range, domain));
    products->energies[0] += widen(_mm256_madd_epi16(domain, domain));
    products->correlations[1] +=
        (wide_lanes)_mm256_mul_epu32((__m256i)of_range, (__m256i)of_domain);
    products->energies[1] += (wide_lanes)_mm256_mul_epu32((__m256i)of_domain, (__m256i)of_domain);
    const uint64_t both = sum_of_wide(of_range | of_domain << 32);
    return (fr_sums){(int)(both & UINT32_MAX), (int)(both >> 32)};
}

FR_INLINE fr_band_products avx2_multiply_blocks(fr_block shape, fr_samples range, fr_samples domain)
{
    if (shape.log_width < FR_CELL_LOG || shape.log_height < FR_CELL_LOG)
        return fr_multiply_blocks(shape, range, domain);
    const int width = 1 << shape.log_width, height = 1 << shape.log_height;
    const cell_reader ranges = reader_of((fr_samples){range.origin, 1, range.down});
    const cell_reader domains = reader_of(domain);
    fr_band_products products = {0};
    fine_products fine = {0};
    for (int top = 0; top < height; top += FR_COARSEST_SIDE) {
        for (int left = 0; left < width; left += FR_COARSEST_SIDE) {
            fr_sums square = {0, 0};
            for (int y = top; y < fr_min(top + FR_COARSEST_SIDE, height); y += FR_CELL_SIDE)
                for (int x = left; x < fr_min(left + FR_COARSEST_SIDE, width); x += FR_CELL_SIDE)
                    fr_add_square(
                        &products, 2,
                        multiply_cells(load_cell(&ranges, x, y), load_cell(&domains, x, y), &fine),
                        &square);
            fr_add_square(&products, 3, square, &products.whole);
        }
    }
    for (int band = 0; band < FR_FINE_BANDS; band++) {
        products.correlations[band] = (int64_t)sum_of_wide(fine.correlations[band]);
        products.energies[band] = (int64_t)sum_of_wide(fine.energies[band]);
    }
    return products;
}

#endif
