/* The symbols of a residual. Coefficients go along the diagonals, from the lowest frequencies up;
 * after each diagonal that holds one, a flag says whether more follow. The pieces are exposed
 * because the encoder's quantiser prices its choices with them. */
#ifndef FR_FORMAT_RESIDUAL_SYNTAX_H
#define FR_FORMAT_RESIDUAL_SYNTAX_H

#include <string.h>

#include "format/setting.h"

enum { FR_MAX_COEFFICIENT = 32767, FR_SIZES_MARGIN = 2, FR_SIZES_STRIDE = 40 };

typedef struct fr_scan {
    const fr_syntax *syntax;
    const fr_setting *setting;
    fr_block block;
    int columns, rows;
    int kind;     /* flat, mapped from a domain, or from luma */
    int history;  /* a grade */
    int diagonal; /* u + v */
    int band;
    int found, found_before; /* nonzero coefficients on this diagonal, and on all before */
    int run;                 /* the sum of sizes on the last two diagonals, as a grade */
    int empty_diagonals;     /* since the last flag */
    int sums[2];
    uint8_t sizes[(FR_MAX_FREQUENCIES + FR_SIZES_MARGIN + 1) * FR_SIZES_STRIDE];
} fr_scan;

static inline int fr_frequencies(int log_side)
{
    return fr_min(1 << log_side, FR_MAX_FREQUENCIES);
}

static inline uint8_t *fr_size_at(fr_scan *scan, int u, int v)
{
    return &scan->sizes[(v + FR_SIZES_MARGIN) * FR_SIZES_STRIDE + u + FR_SIZES_MARGIN];
}

FR_INLINE void fr_scan_start(fr_scan *scan, const fr_syntax *syntax, const fr_setting *setting,
                             const fr_history *history, const fr_leaf *leaf)
{
    scan->syntax = syntax;
    scan->setting = setting;
    scan->block = fr_leaf_block(leaf);
    scan->columns = fr_frequencies(leaf->log_width);
    scan->rows = fr_frequencies(leaf->log_height);
    scan->kind = leaf->kind == FR_LEAF_LUMA ? 2 : leaf->kind != FR_LEAF_FLAT;
    scan->history = fr_grade(history->busyness / 4);
    scan->diagonal = scan->found = scan->found_before = scan->empty_diagonals = 0;
    scan->sums[0] = scan->sums[1] = 0;
}

FR_INLINE int fr_code_has_residual(fr_coder *coder, const fr_scan *scan, int bit)
{
    fr_weights *w = scan->syntax->weights;
    return FR_DECIDE(coder, bit, &w->residual[fr_area_index(scan->block)][scan->kind],
                     &w->residual_slope[scan->setting->roughness][scan->kind > 0],
                     &w->residual_history[scan->history]);
}

/* Moves to the next diagonal, and gives its first and last u. False if there is none. */
FR_INLINE bool fr_next_diagonal(fr_scan *scan, int *first, int *last)
{
    if (scan->diagonal == 0) {
        memset(scan->sizes, 0, (size_t)(scan->rows + FR_SIZES_MARGIN + 1) * FR_SIZES_STRIDE);
        /* The mosaic's roughness stands in for the coefficient that the mean replaces. */
        *fr_size_at(scan, 0, 0) = (uint8_t)(scan->kind ? 0 : scan->setting->roughness / 4);
    }
    const int diagonal = ++scan->diagonal;
    *first = fr_max(diagonal - scan->rows + 1, 0);
    *last = fr_min(diagonal, scan->columns - 1);
    scan->band = fr_min(fr_grade(diagonal) - 1, FR_BANDS - 1);
    scan->empty_diagonals = scan->found || diagonal == 1 ? 0 : scan->empty_diagonals + 1;
    scan->found_before += scan->found;
    scan->found = 0;
    const int density = diagonal == 1 ? scan->history
                                      : fr_grade(16 * (scan->sums[0] + scan->sums[1]) >>
                                                 fr_bit_length((uint32_t)(*last - *first + 2)));
    scan->run = fr_min(density, FR_CROWDS - 1);
    scan->sums[1] = scan->sums[0];
    scan->sums[0] = 0;
    return *first <= *last;
}

typedef struct fr_coefficient_context {
    int crowd, spread, progress;
} fr_coefficient_context;

FR_INLINE fr_coefficient_context fr_coefficient_context_at(fr_scan *scan, int u, int v)
{
    const uint8_t *size = fr_size_at(scan, u, v);
    const int left = size[-1], above = size[-FR_SIZES_STRIDE];
    const int near = left + above + size[FR_SIZES_STRIDE - 1];
    const int far = size[-2] + size[-2 * FR_SIZES_STRIDE] + size[-FR_SIZES_STRIDE - 1];
    return (fr_coefficient_context){
        .crowd = fr_min(fr_grade(left + above + near + far), FR_CROWDS - 1),
        .spread = (u == 0 || v == 0) + 2 * (left && above),
        .progress = scan->found ? 0 : 1 + fr_min(scan->empty_diagonals, 2),
    };
}

FR_INLINE int fr_code_coefficient_size(fr_coder *coder, const fr_scan *scan,
                                       const fr_coefficient_context *context, int wanted)
{
    enum { UNARY_LIMIT = 14 };
    const int area = fr_area_index(scan->block) / 2;
    int size = 0;

#pragma GCC unroll 1
    for (; size < UNARY_LIMIT; size++) {
        struct fr_coefficient_weights *w =
            &scan->syntax->weights->coefficient[fr_min(size, FR_COEFFICIENT_CLASSES - 1)];
        if (!FR_DECIDE(coder, wanted > size, &w->crowd[context->crowd][context->spread],
                       &w->band[scan->band][area][scan->kind > 0],
                       &w->run[scan->run][context->progress]))
            return size;
    }
    return fr_min(size + (int)fr_code_golomb(coder, (uint32_t)(wanted - size)), FR_MAX_COEFFICIENT);
}

/* The mosaic has an opinion on the signs of the five lowest frequencies. */
FR_INLINE bool fr_code_coefficient_sign(fr_coder *coder, const fr_scan *scan, int u, bool negative)
{
    if (scan->diagonal > 2)
        return fr_code_bits(coder, 1, negative);
    const fr_setting *setting = scan->setting;
    const int opinions[] = {setting->slope.y, setting->slope.x, setting->bend.y, setting->twist,
                            setting->bend.x};
    const int which = 2 * (scan->diagonal - 1) + u;
    const int opinion =
        fr_signed_grade(fr_in_steps(scan->syntax, scan->block, opinions[which]) >> 2);
    return FR_DECIDE(coder, negative,
                     &scan->syntax->weights->coefficient_sign[scan->kind > 0][which][opinion]);
}

FR_INLINE void fr_scan_note(fr_scan *scan, int u, int v, int size)
{
    *fr_size_at(scan, u, v) = (uint8_t)fr_min(size, 15);
    scan->sums[0] += fr_min(size, 15);
    scan->found++;
}

FR_INLINE int fr_code_more(fr_coder *coder, const fr_scan *scan, int bit)
{
    if (scan->diagonal == scan->columns + scan->rows - 2)
        return 0;
    fr_weights *w = scan->syntax->weights;
    return FR_DECIDE(coder, bit, &w->more[scan->band][fr_area_index(scan->block)],
                     &w->more_found[scan->run][fr_min(scan->sums[0] - 1, 3)],
                     &w->more_history[scan->history]);
}

/* Brings the history up to date after a leaf with this many nonzero coefficients. */
static inline void fr_note_residual(fr_history *history, const fr_leaf *leaf, int found)
{
    history->busyness += ((found << 10 >> (fr_log_area(leaf) + 4) / 2) - history->busyness) / 2;
}

static inline int fr_count_nonzero(const fr_scan *scan, const int16_t *corner, ptrdiff_t stride)
{
    int count = 0;
    for (int v = 0; v < scan->rows; v++)
        for (int u = 0; u < scan->columns; u++)
            count += corner[v * stride + u] != 0;
    return count;
}

FR_INLINE void fr_code_coefficients(fr_coder *coder, fr_scan *scan, int16_t *corner,
                                    ptrdiff_t stride)
{
    const int total = coder->mode == FR_READ ? 0 : fr_count_nonzero(scan, corner, stride);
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

/* Codes whether the leaf has a residual, and if so its coefficients. When reading, they must be
 * zero beforehand. */
FR_INLINE void fr_code_residual(fr_coder *coder, const fr_syntax *syntax, const fr_setting *setting,
                                fr_history *history, fr_leaf *leaf, const fr_plane *coefficients)
{
    fr_scan scan;
    fr_scan_start(&scan, syntax, setting, history, leaf);
    leaf->has_residual = fr_code_has_residual(coder, &scan, leaf->has_residual);
    if (leaf->has_residual)
        fr_code_coefficients(coder, &scan, fr_row(coefficients, leaf->y) + leaf->x,
                             coefficients->stride);
    fr_note_residual(history, leaf, scan.found_before + scan.found);
}

#endif
