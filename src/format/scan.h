/* The contexts of a residual's coefficients. They go along the diagonals, from the lowest
 * frequencies up; after each diagonal that holds one, a flag says whether more follow. Also
 * compiled as OpenCL C, since the encoder's quantiser prices its choices in them. */
#ifndef FR_FORMAT_SCAN_H
#define FR_FORMAT_SCAN_H

#include "format/grades.h"
#include "format/steps.h"

enum {
    FR_UNARY_SIZES = 14, /* larger ones continue in a Golomb code */
    FR_NOTED_SIZE = 15,  /* contexts see none larger */
    FR_SIZES_MARGIN = 2,
    FR_SIZES_COLUMNS = FR_MAX_FREQUENCIES + FR_SIZES_MARGIN,
    FR_SIZES_ROWS = FR_SIZES_COLUMNS + 1
};

typedef struct fr_scan {
    FR_GLOBAL uint8_t *sizes; /* of the coefficients so far, with a margin of zeros */
    int stride;
    int columns, rows, area;
    int kind;             /* 0 flat, 1 mapped from a domain, 2 from luma */
    int roughness;        /* a grade */
    int recent_density;   /* a grade, of the residuals before */
    int diagonal, grade;  /* u + v */
    int first, last;      /* the diagonal's u */
    int found, all_found; /* nonzero coefficients on this diagonal, and up to it */
    int density;          /* a grade, of the last two diagonals */
    int empty_diagonals;  /* since the last flag */
    int sum, sum_before;  /* of the sizes on this diagonal and the one before */
} fr_scan;

FR_INLINE fr_scan fr_scan_start(const fr_leaf *leaf, int roughness, int recent_density,
                                FR_GLOBAL uint8_t *sizes, int stride)
{
    return (fr_scan){.sizes = sizes,
                     .stride = stride,
                     .columns = fr_frequencies(leaf->log_width),
                     .rows = fr_frequencies(leaf->log_height),
                     .area = fr_log_area(leaf) - 2,
                     .kind = leaf->kind == FR_LEAF_LUMA ? 2 : leaf->kind != FR_LEAF_FLAT,
                     .roughness = roughness,
                     .recent_density = fr_grade(recent_density / 4)};
}

/* Of a leaf with this many nonzero coefficients. */
FR_INLINE int fr_residual_density(int log_area, int found)
{
    return found << 10 >> (log_area + 4) / 2;
}

FR_INLINE FR_GLOBAL uint8_t *fr_size_at(const fr_scan *scan, int u, int v)
{
    return &scan->sizes[(v + FR_SIZES_MARGIN) * scan->stride + u + FR_SIZES_MARGIN];
}

/* Before the first diagonal. */
FR_INLINE void fr_scan_clear(const fr_scan *scan)
{
    for (int v = -FR_SIZES_MARGIN; v <= scan->rows; v++)
        for (int u = -FR_SIZES_MARGIN; u < scan->columns; u += 2)
            *fr_size_at(scan, u, v) = *fr_size_at(scan, u + 1, v) = 0;
    /* The mosaic's roughness stands in for the coefficient that the mean replaces. */
    *fr_size_at(scan, 0, 0) = (uint8_t)(scan->kind ? 0 : scan->roughness / 4);
}

/* False if there is none. */
FR_INLINE bool fr_next_diagonal(fr_scan *scan)
{
    const int diagonal = ++scan->diagonal;
    scan->first = fr_max(diagonal - scan->rows + 1, 0);
    scan->last = fr_min(diagonal, scan->columns - 1);
    scan->grade = fr_min(fr_grade(diagonal) - 1, FR_DIAGONAL_GRADES - 1);
    scan->empty_diagonals = scan->found || diagonal == 1 ? 0 : scan->empty_diagonals + 1;
    scan->found = 0;
    const int length_log = fr_bit_length((uint32_t)(scan->last - scan->first + 2));
    const int density = diagonal == 1 ? scan->recent_density
                                      : fr_grade(16 * (scan->sum + scan->sum_before) >> length_log);
    scan->density = fr_min(density, FR_DENSITIES - 1);
    scan->sum_before = scan->sum;
    scan->sum = 0;
    return scan->first <= scan->last;
}

FR_INLINE bool fr_is_last_diagonal(const fr_scan *scan)
{
    return scan->diagonal == scan->columns + scan->rows - 2;
}

FR_INLINE void fr_scan_note(fr_scan *scan, int u, int v, int size)
{
    *fr_size_at(scan, u, v) = (uint8_t)fr_min(size, FR_NOTED_SIZE);
    scan->sum += fr_min(size, FR_NOTED_SIZE);
    scan->found++;
    scan->all_found++;
}

typedef struct fr_coefficient_context {
    int nearby, placing, progress;
} fr_coefficient_context;

FR_INLINE fr_coefficient_context fr_coefficient_context_at(const fr_scan *scan, int u, int v)
{
    FR_GLOBAL const uint8_t *size = fr_size_at(scan, u, v);
    const ptrdiff_t stride = scan->stride;
    const int left = size[-1], above = size[-stride];
    const int others = size[stride - 1] + size[-2] + size[-2 * stride] + size[-stride - 1];
    return (fr_coefficient_context){
        .nearby = fr_min(fr_grade(2 * (left + above) + others), FR_DENSITIES - 1),
        .placing = (u == 0 || v == 0) + 2 * (left && above),
        .progress = scan->found ? 0 : 1 + fr_min(scan->empty_diagonals, 2),
    };
}

/* The three weights of a decision. */
typedef struct fr_weight_trio {
    FR_GLOBAL int16_t *weights[3];
} fr_weight_trio;

FR_INLINE fr_weight_trio fr_has_residual_weights(FR_GLOBAL fr_weights *w, const fr_scan *scan)
{
    return (fr_weight_trio){{&w->residual[scan->area][scan->kind],
                             &w->residual_roughness[scan->roughness][scan->kind > 0],
                             &w->residual_density[scan->recent_density]}};
}

/* Whether a coefficient is larger than `size`. */
FR_INLINE fr_weight_trio fr_larger_weights(FR_GLOBAL fr_weights *all, const fr_scan *scan,
                                           fr_coefficient_context context, int size)
{
    FR_GLOBAL fr_coefficient_weights *w =
        &all->coefficient[fr_min(size, FR_COEFFICIENT_CLASSES - 1)];
    return (fr_weight_trio){{&w->nearby[context.nearby][context.placing],
                             &w->diagonal[scan->grade][scan->area / 2][scan->kind > 0],
                             &w->density[scan->density][context.progress]}};
}

FR_INLINE fr_weight_trio fr_more_weights(FR_GLOBAL fr_weights *w, const fr_scan *scan)
{
    return (fr_weight_trio){{&w->more[scan->grade][scan->area],
                             &w->more_found[scan->density][fr_min(scan->sum - 1, 3)],
                             &w->more_density[scan->recent_density]}};
}

#endif
