/* The inner loops of the CPU back end: in plain C, and once more for each instruction set. */
#ifndef FR_COMPUTE_CPU_TIER_H
#define FR_COMPUTE_CPU_TIER_H

#include "compute/cpu/batch.h"
#include "compute/filter_row.h"
#include "compute/operator.h"

/* Where the leaves of one plane read and write during an iteration. */
typedef struct fr_canvas {
    fr_plane target, residual;
    fr_plane luma;       /* the domains of luma leaves, at the leaves' own coordinates */
    fr_plane previous;   /* the iterate before, if there are copies */
    fr_plane reduced[4]; /* by the parity of the domain's corner */
    int singles_step;
    bool is_flat; /* the iterate that the domains come from, so that no map adds anything */
} fr_canvas;

FR_INLINE bool fr_reads_domain(const fr_canvas *canvas, const fr_leaf *leaf)
{
    return leaf->scale != 0 && (!canvas->is_flat || leaf->kind == FR_LEAF_LUMA);
}

/* A leaf's reduced domain. FR_FLIP_Y is in the stride; FR_FLIP_X and then FR_TRANSPOSE remain. */
typedef struct fr_view {
    const int16_t *samples;
    ptrdiff_t stride;
} fr_view;

FR_INLINE int fr_domain_parity(const fr_leaf *leaf)
{
    return (leaf->domain_x & 1) | (leaf->domain_y & 1) << 1;
}

FR_INLINE fr_view fr_domain_view(const fr_canvas *canvas, const fr_leaf *leaf)
{
    if (leaf->kind == FR_LEAF_LUMA)
        return (fr_view){fr_row(&canvas->luma, leaf->y) + leaf->x, canvas->luma.stride};
    if (leaf->kind == FR_LEAF_COPY)
        return (fr_view){fr_row(&canvas->previous, leaf->domain_y) + leaf->domain_x,
                         canvas->previous.stride};
    const fr_plane *plane = &canvas->reduced[fr_domain_parity(leaf)];
    const int rows = 1 << (leaf->isometry & FR_TRANSPOSE ? leaf->log_width : leaf->log_height);
    const int upside_down = -(leaf->isometry / FR_FLIP_Y & 1); /* a mask, since it is a toss-up */
    const int first_row = (leaf->domain_y >> 1) + ((rows - 1) & upside_down);
    return (fr_view){fr_row(plane, first_row) + (leaf->domain_x >> 1),
                     (plane->stride ^ upside_down) - upside_down};
}

FR_INLINE void fr_paint_singles(const fr_canvas *canvas, const fr_leaf *leaf)
{
    int16_t *corner = fr_row(&canvas->target, leaf->y) + leaf->x;
    for (int which = 0; which < 4; which++)
        corner[which / 2 * canvas->target.stride + which % 2] =
            (int16_t)fr_single_sample(leaf, canvas->singles_step, which);
}

typedef struct fr_tier {
    const char *name;
    bool wants_comb;
    void (*search)(const fr_batch *batch);
    /* Averages the 2x2 blocks of two rows into `count` samples. */
    void (*reduce)(const int16_t *upper, const int16_t *lower, int16_t *target, int count);
    /* Applies T to leaves[order[0]], leaves[order[1]], ... */
    void (*paint)(const fr_canvas *canvas, const fr_leaf *leaves, const uint16_t *order, int count);
    fr_filter_function *filter;
} fr_tier;

/* False if this processor cannot run the tier. */
bool fr_tier_select(fractile_simd simd, fr_tier *tier);

/* Each of these overwrites what it does better. */
void fr_tier_avx2(fr_tier *tier);
void fr_tier_avx512(fr_tier *tier);
void fr_tier_avx512_vnni(fr_tier *tier);
void fr_tier_neon(fr_tier *tier);

void fr_reference_search(const fr_batch *batch);
void fr_reference_reduce(const int16_t *upper, const int16_t *lower, int16_t *target, int count);
void fr_reference_paint(const fr_canvas *canvas, const fr_leaf *leaves, const uint16_t *order,
                        int count);

void fr_reference_filter(const fr_filter_row *row);

#endif
