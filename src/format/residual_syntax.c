#include "format/residual_syntax.h"

static int count_nonzero(const fr_scan *scan, const int16_t *corner, ptrdiff_t stride)
{
    int count = 0;
    for (int v = 0; v < scan->rows; v++)
        for (int u = 0; u < scan->columns; u++)
            count += corner[v * stride + u] != 0;
    return count;
}

static void code_coefficients(fr_coder *coder, fr_scan *scan, int16_t *corner, ptrdiff_t stride)
{
    const int total = coder->mode == FR_READ ? 0 : count_nonzero(scan, corner, stride);
    int first, last;
    while (fr_next_diagonal(scan, &first, &last)) {
        for (int u = first; u <= last; u++) {
            const int v = scan->diagonal - u;
            int16_t *coefficient = &corner[v * stride + u];
            const fr_coefficient_context context = fr_coefficient_context_at(scan, u, v);
            const int size = fr_code_coefficient_size(coder, scan, &context, abs(*coefficient));
            if (size == 0)
                continue;
            *coefficient =
                (int16_t)(fr_code_coefficient_sign(coder, scan, u, *coefficient < 0) ? -size
                                                                                     : size);
            fr_scan_note(scan, u, v, size);
        }
        if (scan->found && !fr_code_more(coder, scan, scan->found_before + scan->found < total))
            return;
    }
}

void fr_code_residual(fr_coder *coder, const fr_syntax *syntax, const fr_setting *setting,
                      fr_history *history, fr_leaf *leaf, const fr_plane *coefficients)
{
    fr_scan scan;
    fr_scan_start(&scan, syntax, setting, history, leaf);
    leaf->has_residual = fr_code_has_residual(coder, &scan, leaf->has_residual);
    if (leaf->has_residual)
        code_coefficients(coder, &scan, fr_row(coefficients, leaf->y) + leaf->x,
                          coefficients->stride);
    fr_note_residual(history, leaf, scan.found_before + scan.found);
}
