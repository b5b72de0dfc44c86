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

static void simd_transpose(const int16_t *source, ptrdiff_t source_stride, int16_t *target,
                           ptrdiff_t target_stride, int count)
{
    for (int x = 0; x < count; x += 8) {
        octet rows[4][8];
        for (int y = 0; y < 8; y++)
            rows[0][y] = load_octet(source + y * source_stride + x, 8);
        for (int round = 0; round < 3; round++) {
            for (ptrdiff_t i = 0; i < 4; i++) {
                rows[round + 1][2 * i] = zip_low(rows[round][i], rows[round][i + 4]);
                rows[round + 1][2 * i + 1] = zip_high(rows[round][i], rows[round][i + 4]);
            }
        }
        for (int y = 0; y < 8; y++)
            store_octet(target + (x + y) * target_stride, rows[3][y], 8);
    }
}

FR_INLINE int16_t mean_of_domain(fr_view domain, const fr_leaf *leaf, int width, int span)
{
    const int log_area = leaf->log_width + leaf->log_height;
    quartet sums = {(1U << log_area) >> 1};
    for (int y = 0; y < 1 << leaf->log_height; y += 2, domain.samples += 2 * domain.stride)
        for (int x = 0; x < width; x += span)
            sums += sum_pairs(load_octet(domain.samples + x, span) +
                              load_octet(domain.samples + domain.stride + x, span));
    return (int16_t)((sums[0] + sums[1] + sums[2] + sums[3]) >> log_area);
}

/* Two rows at a time, `span` samples at a time. Where `width` is a constant, the loops over x
 * vanish. */
FR_INLINE void paint_leaf(const fr_canvas *canvas, const fr_leaf *leaf, int width, int span,
                          bool mapped, bool has_residual)
{
    const fr_view domain = mapped ? fr_domain_view(canvas, leaf) : (fr_view){0};
    const int16_t domain_mean = mapped ? mean_of_domain(domain, leaf, width, span) : 0;
    /* With the differences times 4, octet_multiply() shifts by FR_SCALE_SHIFT in all. */
    const octet scale = (octet){0} + (int16_t)(leaf->scale * (1 << (15 - 2 - FR_SCALE_SHIFT)));
    const octet mean = (octet){0} + leaf->mean, order = octet_order(domain.mirrored, span);
    const int mirror = domain.mirrored ? width - span : 0, height = 1 << leaf->log_height;
    const ptrdiff_t stride = canvas->target.stride, residual_stride = canvas->residual.stride;
    int16_t *range = fr_row(&canvas->target, leaf->y) + leaf->x;
    const int16_t *residual = has_residual ? fr_row(&canvas->residual, leaf->y) + leaf->x : NULL;
    for (ptrdiff_t pair = 0; pair < height; pair += 2) {
        for (int x = 0; x < width; x += span) {
            for (ptrdiff_t y = pair; y < pair + 2; y++) {
                octet value = mean;
                if (mapped) {
                    const octet d = octet_shuffle(
                        load_octet(domain.samples + y * domain.stride + (x ^ mirror), span), order);
                    value += octet_multiply((d - domain_mean) * 4, scale);
                }
                if (has_residual)
                    value += load_octet(residual + y * residual_stride + x, span);
                store_octet(range + y * stride + x,
                            mapped || has_residual ? octet_clamp(value) : value, span);
            }
        }
    }
}

FR_INLINE void paint_by_width(const fr_canvas *canvas, const fr_leaf *leaf, bool mapped,
                              bool has_residual)
{
    if (leaf->log_width == 1)
        paint_leaf(canvas, leaf, 2, 2, mapped, has_residual);
    else if (leaf->log_width == 2)
        paint_leaf(canvas, leaf, 4, 4, mapped, has_residual);
    else if (leaf->log_width == 3)
        paint_leaf(canvas, leaf, 8, 8, mapped, has_residual);
    else if (leaf->log_width == 4)
        paint_leaf(canvas, leaf, 16, 8, mapped, has_residual);
    else
        paint_leaf(canvas, leaf, 1 << leaf->log_width, 8, mapped, has_residual);
}

static void simd_paint(const fr_canvas *canvas, const fr_leaf *leaves, const uint16_t *order,
                       int count)
{
    for (int i = 0; i < count; i++) {
        const fr_leaf *leaf = &leaves[order[i]];
        const bool mapped = fr_reads_domain(canvas, leaf);
        if (leaf->log_width + leaf->log_height == 0 && !leaf->has_residual)
            fr_row(&canvas->target, leaf->y)[leaf->x] = leaf->mean;
        else if (leaf->kind == FR_LEAF_SINGLES)
            fr_paint_singles(canvas, leaf);
        else if (leaf->log_width == 0 || leaf->log_height == 0)
            fr_reference_paint(canvas, leaves, &order[i], 1);
        else if (leaf->has_residual)
            paint_by_width(canvas, leaf, mapped, true);
        else if (mapped)
            paint_by_width(canvas, leaf, true, false);
        else
            paint_by_width(canvas, leaf, false, false);
    }
}

#endif
