/* The operator T on vectors of eight samples: most leaves are too narrow for longer ones. Before
 * including this, a tier declares the type `octet` and:
 *
 *     octet_multiply(a, b)        (a * b + 2^14) >> 15
 *     octet_clamp                 to 0..FR_SAMPLE_MAX
 *     octet_shuffle(a, order)     picks bytes
 *     zip_low, zip_high           interleave the lower or the upper halves of two octets
 *     sum_pairs                   adds neighbours, giving the type `quartet` of four uint32_t
 */
#ifndef FR_COMPUTE_CPU_SIMD_PAINT_H
#define FR_COMPUTE_CPU_SIMD_PAINT_H

#include <string.h>

#include "compute/cpu/tier.h"
#include "core/arithmetic.h"

typedef uint64_t octet_halves __attribute__((vector_size(16)));

/* `count` is 2, 4 or 8. The samples beyond it are zero. */
FR_INLINE octet load_octet(const int16_t *source, int count)
{
    if (count == 8) {
        octet whole;
        memcpy(&whole, source, sizeof whole);
        return whole;
    }
    if (count == 4) {
        uint64_t half;
        memcpy(&half, source, sizeof half);
        return (octet)(octet_halves){half, 0};
    }
    uint32_t quarter;
    memcpy(&quarter, source, sizeof quarter);
    return (octet)(quartet){quarter, 0, 0, 0};
}

FR_INLINE void store_octet(int16_t *target, octet samples, int count)
{
    memcpy(target, &samples, (size_t)count * sizeof *target);
}

/* The bytes of the first `count` samples, as they are or reversed. */
FR_INLINE octet octet_order(bool reversed, int count)
{
    const octet straight = {0x0100, 0x0302, 0x0504, 0x0706, 0x0908, 0x0B0A, 0x0D0C, 0x0F0E};
    return straight ^ (int16_t)(reversed * (count - 1) * 0x0202);
}

/* Two samples at a time, so that the compiler needs no shuffles to vectorise it. */
static void simd_reduce(const int16_t *restrict upper, const int16_t *restrict lower,
                        int16_t *restrict target, int count)
{
    for (ptrdiff_t x = 0; x < count; x++) {
        uint32_t above, below;
        memcpy(&above, upper + 2 * x, sizeof above);
        memcpy(&below, lower + 2 * x, sizeof below);
        const uint32_t columns = above + below;
        target[x] = (int16_t)(((columns & UINT16_MAX) + (columns >> 16) + 2) >> 2);
    }
}

/* Leaves are painted in pieces of one size, from 2x2 to 8x4. A piece lives in registers. */
enum { PIECE_ROWS = 4 };

typedef struct piece_size {
    int columns, rows;
} piece_size;

/* Of the range at (x, y). `side` is the domain's width. */
FR_INLINE void load_piece(fr_view domain, int side, int isometry, int x, int y, piece_size size,
                          octet piece[PIECE_ROWS])
{
    const int mirrored = isometry & FR_FLIP_X;
    if (!(isometry & FR_TRANSPOSE)) {
        const int16_t *first =
            domain.samples + y * domain.stride + (x ^ mirrored * (side - size.columns));
        FR_UNROLLED
        for (int i = 0; i < size.rows; i++)
            piece[i] = octet_shuffle(load_octet(first + i * domain.stride, size.columns),
                                     octet_order(mirrored, size.columns));
        return;
    }
    const int16_t *first = domain.samples + x * domain.stride + (y ^ mirrored * (side - size.rows));
    octet rows[4][8] = {0};
    FR_UNROLLED
    for (int i = 0; i < size.columns; i++)
        rows[0][i] = octet_shuffle(load_octet(first + i * domain.stride, size.rows),
                                   octet_order(mirrored, size.rows));
    FR_UNROLLED
    for (int round = 0; round < 3; round++) {
        FR_UNROLLED
        for (ptrdiff_t i = 0; i < 4; i++) {
            rows[round + 1][2 * i] = zip_low(rows[round][i], rows[round][i + 4]);
            rows[round + 1][2 * i + 1] = zip_high(rows[round][i], rows[round][i + 4]);
        }
    }
    FR_UNROLLED
    for (int i = 0; i < size.rows; i++)
        piece[i] = rows[3][i];
}

FR_INLINE quartet sum_piece(const octet piece[PIECE_ROWS], piece_size size)
{
    octet sum = piece[0] + piece[1];
    if (size.rows == PIECE_ROWS)
        sum += piece[2] + piece[3];
    return sum_pairs(sum);
}

FR_INLINE int16_t mean_of_sums(quartet sums, int log_area)
{
    return (int16_t)((sums[0] + sums[1] + sums[2] + sums[3] + (1U << log_area >> 1)) >> log_area);
}

FR_INLINE int16_t mean_of_domain(fr_view domain, const fr_leaf *leaf, piece_size size)
{
    const int width = 1 << leaf->log_width, height = 1 << leaf->log_height;
    quartet sums = {0};
    for (int y = 0; y < height; y += size.rows) {
        for (int x = 0; x < width; x += size.columns) {
            octet piece[PIECE_ROWS];
            if (leaf->isometry & FR_TRANSPOSE)
                load_piece(domain, height, FR_TRANSPOSE, x, y, size, piece);
            else
                load_piece(domain, width, 0, x, y, size, piece);
            sums += sum_piece(piece, size);
        }
    }
    return mean_of_sums(sums, fr_log_area(leaf));
}

/* `is_whole` says that the leaf is one piece, and makes the loops vanish. */
FR_INLINE void paint_leaf(const fr_canvas *canvas, const fr_leaf *leaf, piece_size size,
                          bool is_whole, bool mapped, bool has_residual)
{
    const int width = is_whole ? size.columns : 1 << leaf->log_width;
    const int height = is_whole ? size.rows : 1 << leaf->log_height;
    const int isometry = leaf->isometry, side = isometry & FR_TRANSPOSE ? height : width;
    const fr_view domain = mapped ? fr_domain_view(canvas, leaf) : (fr_view){0};
    int16_t domain_mean = mapped && !is_whole ? mean_of_domain(domain, leaf, size) : 0;
    /* With the differences times 4, octet_multiply() shifts by FR_SCALE_SHIFT in all. */
    const octet scale = (octet){0} + (int16_t)(leaf->scale * (1 << (15 - 2 - FR_SCALE_SHIFT)));
    const octet mean = (octet){0} + leaf->mean;
    const ptrdiff_t stride = canvas->target.stride, residual_stride = canvas->residual.stride;
    int16_t *range = fr_row(&canvas->target, leaf->y) + leaf->x;
    const int16_t *residual = has_residual ? fr_row(&canvas->residual, leaf->y) + leaf->x : NULL;
    for (int y = 0; y < height; y += size.rows) {
        for (int x = 0; x < width; x += size.columns) {
            octet piece[PIECE_ROWS];
            if (mapped)
                load_piece(domain, side, isometry, x, y, size, piece);
            if (mapped && is_whole)
                domain_mean =
                    mean_of_sums(sum_piece(piece, size), __builtin_ctz((unsigned)(width * height)));
            FR_UNROLLED
            for (ptrdiff_t i = 0; i < size.rows; i++) {
                octet value = mean;
                if (mapped)
                    value += octet_multiply((piece[i] - domain_mean) * 4, scale);
                if (has_residual)
                    value += load_octet(residual + (y + i) * residual_stride + x, size.columns);
                store_octet(range + (y + i) * stride + x,
                            mapped || has_residual ? octet_clamp(value) : value, size.columns);
            }
        }
    }
}

FR_INLINE void paint_in_pieces(const fr_canvas *canvas, const fr_leaf *leaf, piece_size size)
{
    const bool mapped = fr_reads_domain(canvas, leaf);
    const bool is_whole = 1 << fr_log_area(leaf) == size.columns * size.rows;
    if (leaf->has_residual)
        paint_leaf(canvas, leaf, size, false, mapped, true);
    else if (mapped && is_whole)
        paint_leaf(canvas, leaf, size, true, true, false);
    else if (mapped)
        paint_leaf(canvas, leaf, size, false, true, false);
    else if (is_whole)
        paint_leaf(canvas, leaf, size, true, false, false);
    else
        paint_leaf(canvas, leaf, size, false, false, false);
}

FR_INLINE void paint_by_width(const fr_canvas *canvas, const fr_leaf *leaf, int rows)
{
    if (leaf->log_width >= 3)
        paint_in_pieces(canvas, leaf, (piece_size){8, rows});
    else if (leaf->log_width == 2)
        paint_in_pieces(canvas, leaf, (piece_size){4, rows});
    else
        paint_in_pieces(canvas, leaf, (piece_size){2, rows});
}

static void simd_paint(const fr_canvas *canvas, const fr_leaf *leaves, const uint16_t *order,
                       int count)
{
    for (int i = 0; i < count; i++) {
        const fr_leaf *leaf = &leaves[order[i]];
        if (leaf->log_width > 0 && leaf->log_height > 1)
            paint_by_width(canvas, leaf, PIECE_ROWS);
        else if (leaf->kind == FR_LEAF_SINGLES)
            fr_paint_singles(canvas, leaf);
        else if (leaf->log_width > 0 && leaf->log_height > 0)
            paint_by_width(canvas, leaf, 2);
        else if (fr_log_area(leaf) == 0 && !leaf->has_residual)
            fr_row(&canvas->target, leaf->y)[leaf->x] = leaf->mean;
        else
            fr_reference_paint(canvas, leaves, &order[i], 1);
    }
}

#endif
