/* The symbols of a residual. */
#ifndef FR_FORMAT_RESIDUAL_SYNTAX_H
#define FR_FORMAT_RESIDUAL_SYNTAX_H

#include "format/neighbourhood.h"
#include "format/scan.h"

/* One leaf's residual on its way through the coder. */
typedef struct fr_residual_coding {
    fr_coder *coder;
    const fr_spot *spot;
    const fr_neighbourhood *around;
    fr_scan scan;
    int16_t *coefficients;
    ptrdiff_t stride;
} fr_residual_coding;

FR_INLINE int fr_code_by_trio(fr_coder *coder, fr_weight_trio trio, int bit)
{
    return fr_code_fork(coder, trio.weights, FR_COUNT_OF(trio.weights), bit);
}

FR_INLINE int fr_code_coefficient_size(const fr_residual_coding *residual, int u, int v, int wanted)
{
    const fr_coefficient_context context = fr_coefficient_context_at(&residual->scan, u, v);
    int size = 0;
#pragma GCC unroll 1
    for (; size < FR_UNARY_SIZES; size++) {
        const fr_weight_trio larger =
            fr_larger_weights(residual->spot->syntax->weights, &residual->scan, context, size);
        if (!fr_code_by_trio(residual->coder, larger, wanted > size))
            return size;
    }
    return fr_min(size + (int)fr_code_golomb(residual->coder, (uint32_t)(wanted - size)),
                  FR_MAX_COEFFICIENT);
}

/* The mosaic suggests the signs of the five lowest frequencies. */
FR_INLINE bool fr_code_coefficient_sign(const fr_residual_coding *residual, int u, bool negative)
{
    const fr_scan *scan = &residual->scan;
    if (scan->diagonal > 2)
        return fr_code_bits(residual->coder, 1, negative);
    const fr_neighbourhood *around = residual->around;
    const int suggested[FR_SIGNED_FREQUENCIES] = {around->slope.y, around->slope.x, around->bend.y,
                                                  around->twist, around->bend.x};
    const int which = 2 * (scan->diagonal - 1) + u;
    const int grade = fr_signed_grade(fr_in_steps(residual->spot, suggested[which]) >> 2);
    return FR_DECIDE(
        residual->coder, negative,
        &residual->spot->syntax->weights->coefficient_sign[scan->kind > 0][which][grade]);
}

FR_INLINE int fr_count_nonzero(const fr_residual_coding *residual)
{
    int count = 0;
    for (int v = 0; v < residual->scan.rows; v++)
        for (int u = 0; u < residual->scan.columns; u++)
            count += residual->coefficients[v * residual->stride + u] != 0;
    return count;
}

FR_INLINE void fr_code_coefficients(fr_residual_coding *residual)
{
    fr_scan *scan = &residual->scan;
    const int total = residual->coder->mode == FR_READ ? 0 : fr_count_nonzero(residual);
    fr_scan_clear(scan);
    while (fr_next_diagonal(scan)) {
        for (int u = scan->first; u <= scan->last; u++) {
            const int v = scan->diagonal - u;
            int16_t *value = &residual->coefficients[v * residual->stride + u];
            const int size = fr_code_coefficient_size(residual, u, v, abs(*value));
            if (size == 0)
                continue;
            *value = (int16_t)(fr_code_coefficient_sign(residual, u, *value < 0) ? -size : size);
            fr_scan_note(scan, u, v, size);
        }
        if (scan->found && !fr_is_last_diagonal(scan) &&
            !fr_code_by_trio(residual->coder,
                             fr_more_weights(residual->spot->syntax->weights, scan),
                             scan->all_found < total))
            return;
    }
}

/* Codes whether the leaf has a residual, and if so its coefficients. When reading, they must be
 * zero beforehand. */
FR_INLINE void fr_code_residual(fr_coder *coder, const fr_spot *spot,
                                const fr_neighbourhood *around, fr_history *history, fr_leaf *leaf)
{
    const fr_syntax *syntax = spot->syntax;
    uint8_t sizes[FR_SIZES_ROWS * FR_SIZES_COLUMNS];
    fr_residual_coding residual = {
        .coder = coder,
        .spot = spot,
        .around = around,
        .scan = fr_scan_start(leaf, around->roughness, history->density, sizes, FR_SIZES_COLUMNS),
        .coefficients = fr_row(syntax->coefficients, leaf->y) + leaf->x,
        .stride = syntax->coefficients->stride,
    };
    leaf->has_residual = (uint8_t)fr_code_by_trio(
        coder, fr_has_residual_weights(syntax->weights, &residual.scan), leaf->has_residual);
    if (leaf->has_residual)
        fr_code_coefficients(&residual);
    history->density +=
        (fr_residual_density(fr_log_area(leaf), residual.scan.all_found) - history->density) / 2;
}

#endif
