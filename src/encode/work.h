/* What the encoder's parts share while they work on one plane.
 *
 * Errors are sums of squares in 8-bit levels. A cost is an error plus lambda times bits. */
#ifndef FR_ENCODE_WORK_H
#define FR_ENCODE_WORK_H

#include <math.h>

#include "encode/effort.h"
#include "format/mosaic_syntax.h"
#include "format/setting.h"

typedef struct fr_plane_work {
    fractile_context *context;
    fr_syntax syntax;
    const fr_effort *effort;
    const fr_plane *target;       /* what the leaves should look like */
    const fr_plane *pool;         /* the best guess at what the decoder will draw domains from */
    const fr_plane *luma;         /* for chroma: the same guess at luma, in this plane's size */
    const struct fr_dct *dct;     /* with residuals */
    const fr_plane *coefficients; /* likewise */
    float step;                   /* in levels */
    float lambda;
} fr_plane_work;

/* What the decisions that an estimating coder has seen would add to a cost. */
static inline float fr_rate_cost(const fr_plane_work *work, const fr_coder *coder)
{
    return work->lambda * (float)(int64_t)coder->cost * (1.0F / FR_BIT);
}

/* A domain that may be worth its bits. */
typedef struct fr_candidate {
    float gain;          /* by how much it lowers the error */
    int16_t column, row; /* within its pool's window */
    int8_t level;
    uint8_t isometry, kind;
    uint8_t rough_bits;
} fr_candidate;

enum { FR_MAX_CANDIDATES = 4 };

/* Decoding time goes by the leaf. This toll on each saves a fifth of them, for next to no size. */
enum { FR_LEAF_TOLL_BITS = 4 };

/* Fixed prices: of a leaf's toll, cut, mean and kind, and of what it may add to them. */
enum {
    FR_ROUGH_LEAF_BITS = FR_LEAF_TOLL_BITS + 6,
    FR_ROUGH_LUMA_BITS = 4,
    FR_ROUGH_RESIDUAL_BITS = 3
};

/* By how much the entropy model may well undercut them. */
enum { FR_ROUGH_DOUBT_BITS = 4 };

/* Within 0.09, for a value of at least 1: a float's bits are nearly its logarithm. */
FR_INLINE float fr_rough_log2(float value)
{
    const union {
        float value;
        int32_t bits;
    } both = {value};
    return (float)(both.bits - (127 << 23)) * (1.0F / (1 << 23));
}

/* A block, and what has been found out about it. None of it depends on lambda, so it serves every
 * trial of the rate control. */
typedef struct fr_range {
    int32_t x, y;
    uint8_t log_width, log_height;
    uint8_t wanted, searched; /* a bit for each pool, by its fr_leaf_kind */
    uint8_t candidate_count;
    float mean;                          /* in samples */
    float energy;                        /* the error of a flat leaf with that mean */
    float luma_correlation, luma_energy; /* for chroma */
    fr_candidate candidates[FR_MAX_CANDIDATES];
} fr_range;

static inline int fr_level_limit(const fr_plane_work *work)
{
    return FR_NEAR_UNIT - work->effort->weakening;
}

static inline int fr_rough_far_bits(const fr_plane_work *work)
{
    return 2 * fr_min(work->effort->far_window_log, 7) + 5;
}

static inline float fr_rough_worth(const fr_plane_work *work, const fr_candidate *candidate)
{
    return candidate->gain - work->lambda * (float)candidate->rough_bits;
}

/* For a correlation of at least 0: the least-squares scale, over FR_SCALE_ONE, and its gain. */
FR_INLINE int fr_luma_scale(float correlation, float energy)
{
    const float exact = correlation * FR_SCALE_ONE / (energy + 1) + 0.5F;
    return (int)(exact < INT8_MAX ? exact : INT8_MAX);
}

FR_INLINE float fr_luma_gain(float correlation, float energy, int scale)
{
    return (float)scale / FR_SCALE_ONE * (2 * correlation - (float)scale / FR_SCALE_ONE * energy);
}

FR_INLINE float fr_rough_luma_worth(float correlation, float energy, float lambda)
{
    const float size = fabsf(correlation);
    return fr_luma_gain(size, energy, fr_luma_scale(size, energy)) - lambda * FR_ROUGH_LUMA_BITS;
}

/* What the range's best map saves over a flat leaf, at fixed prices. */
static inline float fr_rough_saving(const fr_plane_work *work, const fr_range *range)
{
    float saving = fr_rough_luma_worth(range->luma_correlation, range->luma_energy, work->lambda);
    saving = saving > 0 ? saving : 0;
    for (int i = 0; i < range->candidate_count; i++) {
        const float worth = fr_rough_worth(work, &range->candidates[i]);
        saving = worth > saving ? worth : saving;
    }
    return saving;
}

static inline fr_block fr_range_block(const fr_range *range)
{
    return (fr_block){range->x, range->y, range->log_width, range->log_height};
}

static inline fr_range fr_block_range(fr_block block)
{
    return (fr_range){.x = block.x,
                      .y = block.y,
                      .log_width = (uint8_t)block.log_width,
                      .log_height = (uint8_t)block.log_height};
}

#endif
