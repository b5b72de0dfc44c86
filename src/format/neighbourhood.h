/* What a leaf's map and residual are coded against: the whole mosaic, and the leaves before. */
#ifndef FR_FORMAT_NEIGHBOURHOOD_H
#define FR_FORMAT_NEIGHBOURHOOD_H

#include "format/syntax.h"

typedef struct fr_slope {
    int x, y;
} fr_slope;

/* What the mosaic round a leaf suggests of its inside. */
typedef struct fr_neighbourhood {
    fr_slope slope, bend;
    int twist;
    int steepness, roughness;      /* grades */
    int luma_slope, luma_contrast; /* chroma only */
} fr_neighbourhood;

/* What the leaves before had. It starts zeroed. */
typedef struct fr_history {
    int kind;                                  /* FR_AFTER_FLAT and so on */
    int luma_sign;                             /* 0 none yet, 1 positive, 2 negative */
    int density;                               /* a running mean of the residuals' */
    int16_t details[FR_DETAILS];               /* of the last singles */
    int32_t distances[2][FR_RECENT_DISTANCES]; /* of copies, across and down; the latest first */
} fr_history;

enum { FR_RING = 8 };

/* Two cells beyond each side: above, below, left, right. Where the plane ends, the block's own. */
FR_INLINE void fr_sample_ring(const fr_spot *spot, const fr_mosaic *mosaic, const fr_cell *first,
                              const fr_offsets *offsets, int means[FR_RING])
{
    const fr_geometry *plane = &spot->syntax->geometry;
    const bool is_last_row = spot->y + (1 << spot->shape->log_height) == plane->height;
    const bool is_last_column = spot->x + (1 << spot->shape->log_width) == plane->width;
    const fr_cell *above = first - (spot->y > 0 ? mosaic->stride : 0),
                  *left = first - (spot->x > 0);
    const fr_cell *below = first + (offsets->below - (is_last_row ? mosaic->stride : 0));
    const fr_cell *right = first + (offsets->right - is_last_column);
    for (int i = 0; i < 2; i++) {
        means[i] = above[offsets->across[i]].mean;
        means[2 + i] = below[offsets->across[i]].mean;
        means[4 + i] = left[offsets->down[i]].mean;
        means[6 + i] = right[offsets->down[i]].mean;
    }
}

/* The least-squares slope of chroma against luma round the ring, over FR_SCALE_ONE. */
FR_INLINE void fr_regress_on_luma(const fr_spot *spot, const int chroma[FR_RING],
                                  fr_neighbourhood *around)
{
    const fr_mosaic *mosaic = spot->syntax->luma;
    const fr_block there = fr_luma_block(spot);
    const fr_offsets offsets = fr_offsets_of(mosaic, there);
    int luma[FR_RING], luma_sum = 0, chroma_sum = 0;
    fr_sample_ring(spot, mosaic, fr_cell_at(mosaic, there.x, there.y), &offsets, luma);
    for (int i = 0; i < FR_RING; i++) {
        luma_sum += luma[i];
        chroma_sum += chroma[i];
    }
    int covariance = 0, variance = 0, spread = 0;
    for (int i = 0; i < FR_RING; i++) {
        const int deviation = luma[i] - (luma_sum >> 3);
        covariance += deviation * (chroma[i] - (chroma_sum >> 3));
        variance += deviation * deviation;
        spread += abs(deviation);
    }
    around->luma_slope = covariance / ((variance >> FR_SCALE_SHIFT) + 256);
    around->luma_contrast = fr_grade(fr_in_steps(spot, spread) >> 5);
}

FR_INLINE fr_neighbourhood fr_read_neighbourhood(const fr_spot *spot, int mean)
{
    int ring[FR_RING];
    fr_sample_ring(spot, &spot->syntax->mosaic, spot->cell, &spot->shape->offsets, ring);
    const int above = ring[0] + ring[1], below = ring[2] + ring[3];
    const int left = ring[4] + ring[5], right = ring[6] + ring[7];
    fr_neighbourhood around = {
        .slope = {right - left + ((ring[1] - ring[0] + ring[3] - ring[2]) >> 1),
                  below - above + ((ring[5] - ring[4] + ring[7] - ring[6]) >> 1)},
        .bend = {left + right - 4 * mean, above + below - 4 * mean},
        .twist = ring[0] - ring[1] - ring[2] + ring[3] + ring[4] - ring[5] - ring[6] + ring[7],
    };
    int roughness = 0;
    for (int i = 0; i < FR_RING; i++)
        roughness += abs(ring[i] - mean);
    around.steepness = fr_grade(fr_in_steps(spot, abs(around.slope.x) + abs(around.slope.y)) >> 2);
    around.roughness = fr_grade(fr_in_steps(spot, roughness) >> 3);
    if (spot->is_chroma)
        fr_regress_on_luma(spot, ring, &around);
    return around;
}

/* From 0, where the slope is all in x, to FR_SLANTS - 1, where it is all in y. */
FR_INLINE int fr_slant(const fr_spot *spot, const fr_neighbourhood *around)
{
    const int slope_floor = spot->shape->mean_step;
    const int x = abs(around->slope.x), y = abs(around->slope.y);
    return (2 * y + slope_floor) * FR_SLANTS / (2 * (x + y + slope_floor) + 1);
}

#endif
