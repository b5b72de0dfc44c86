/* The symbols of the block model. Each is written once, and serves the reader, the writer and the
 * encoder's estimates of cost alike. */
#ifndef FR_FORMAT_SYNTAX_H
#define FR_FORMAT_SYNTAX_H

#include <stdlib.h>

#include "format/coder.h"
#include "format/mosaic.h"
#include "format/weights.h"

/* Codes a decision from a list of weights. */
#define FR_DECIDE(coder, bit, ...)                                                                 \
    fr_code_mixed(coder, (int16_t *const[]){__VA_ARGS__},                                          \
                  sizeof((int16_t *const[]){__VA_ARGS__}) / sizeof(int16_t *), bit)

typedef enum fr_symbol_kind {
    FR_SYMBOL_RULES,
    FR_SYMBOL_FILTER,
    FR_SYMBOL_PARTITION,
    FR_SYMBOL_MEAN,
    FR_SYMBOL_KIND,
    FR_SYMBOL_DOMAIN,
    FR_SYMBOL_ISOMETRY,
    FR_SYMBOL_SCALE,
    FR_SYMBOL_RESIDUAL,
    FR_SYMBOL_KINDS
} fr_symbol_kind;

/* What the symbols of one plane are coded against. */
typedef struct fr_syntax {
    fr_geometry geometry;
    int plane;
    fr_weights *weights;
    int mean_steps[FR_MAX_LOG_AREA + 1];
    int per_step[FR_MAX_LOG_AREA + 1]; /* 2^18 over those */
    const fr_mosaic *mosaic;
    const fr_mosaic *luma; /* for chroma; twice as large if `subsampled` */
    const fr_mosaic *cb;   /* for Cr */
    bool subsampled;
} fr_syntax;

/* `mosaics` has one for each plane. */
fr_syntax fr_plane_syntax(const fr_code *code, int plane, fr_weight_set weights[FR_WEIGHT_SETS],
                          const fr_mosaic *mosaics);

void fr_reset_weights(fr_weight_set weights[FR_WEIGHT_SETS]);

/* ---- Turning numbers into contexts ---- */

/* 0, 1, 2, 3, then two grades an octave. */
static inline int fr_grade(int value)
{
    const int extra = fr_max(fr_bit_length((uint32_t)value) - 2, 0);
    return fr_min(2 * extra + (value >> extra), FR_GRADES - 1);
}

/* One grade an octave, on both sides of the middle. */
static inline int fr_signed_grade(int value)
{
    const int size = fr_min(fr_bit_length((uint32_t)abs(value)), FR_SIGNED_GRADES / 2);
    return FR_SIGNED_GRADES / 2 + (value < 0 ? -size : size);
}

/* A difference of samples, in quarters of the step of this block's mean. */
static inline int fr_in_steps(const fr_syntax *syntax, fr_block block, int difference)
{
    return (int)((int64_t)difference * syntax->per_step[block.log_width + block.log_height] /
                 65536);
}

static inline int fr_area_index(fr_block block)
{
    return block.log_width + block.log_height - 2;
}

static inline int fr_aspect_index(fr_block block)
{
    return block.log_width - block.log_height + FR_MAX_ASPECT;
}

static inline int fr_shape_index(fr_block block)
{
    return (block.log_width - 1) * (2 * FR_MAX_ASPECT + 1) + fr_aspect_index(block);
}

/* ---- The mosaic's symbols, which know only what lies above and to the left ---- */

/* How a block came to be: its parent's cut, and for a second half, what became of the first. */
enum { FR_ROOT_ORIGIN = 0 };

static inline int fr_origin(fr_cut parent, int which, fr_cut first_half)
{
    return 1 + 4 * (parent == FR_CUT_HEIGHT) + (which ? 1 + (int)first_half : 0);
}

/* Four cells along the upper edge and four along the left one. */
typedef struct fr_border {
    fr_cell above[4], left[4], corner;
    int activity; /* a grade */
} fr_border;

fr_border fr_read_border(const fr_syntax *syntax, fr_block block);

fr_cut fr_code_cut(fr_coder *coder, const fr_syntax *syntax, fr_block block,
                   const fr_border *border, int origin, fr_cut cut);

/* A mean is its prediction plus a number of steps. */
typedef struct fr_mean_context {
    int prediction, step;
    int area, activity, disagreement, echo, trend, lead, echo_sign;
} fr_mean_context;

fr_mean_context fr_predict_mean(const fr_syntax *syntax, fr_block block, const fr_border *border);
int fr_code_mean_steps(fr_coder *coder, const fr_syntax *syntax, const fr_mean_context *context,
                       int steps);

static inline int fr_mean_after(const fr_mean_context *context, int steps)
{
    return fr_clamp(context->prediction + steps * context->step, 0, FR_SAMPLE_MAX);
}

/* The number of steps that comes nearest to a mean, and reaches it if any does. */
int fr_steps_to_mean(const fr_mean_context *context, int mean);

/* ---- A leaf's map and residual, which know the whole mosaic ---- */

typedef struct fr_slope {
    int x, y;
} fr_slope;

/* What the mosaic round a leaf suggests of its inside. */
typedef struct fr_setting {
    fr_slope slope;
    fr_slope bend;
    int twist;
    int steepness, roughness, slant; /* grades */
    int luma_slope, luma_contrast;   /* chroma only */
} fr_setting;

fr_setting fr_read_setting(const fr_syntax *syntax, fr_block block, int mean);

/* What the leaves before had. Zero it at the start of a plane. */
typedef struct fr_history {
    int reach;     /* 0 flat, 1 luma, then the reaches */
    int luma_sign; /* 0 none yet, 1 positive, 2 negative */
    int busyness;  /* a running mean of the residuals' density */
} fr_history;

/* The scales that a luma leaf may have, either way up. */
extern const int8_t fr_luma_scales[FR_LUMA_LEVELS];

/* Codes the leaf's kind, domain, isometry and scale. False if what was read is no valid map. */
bool fr_code_map(fr_coder *coder, const fr_syntax *syntax, const fr_setting *setting,
                 fr_history *history, fr_leaf *leaf);

#endif
