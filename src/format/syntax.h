/* The symbols of the block model. Each is written once, and serves the reader, the writer and the
 * encoder's estimates of cost alike. */
#ifndef FR_FORMAT_SYNTAX_H
#define FR_FORMAT_SYNTAX_H

#include <stdlib.h>

#include "format/code.h"
#include "format/coder.h"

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

/* What the symbols of one plane of one tile are coded against. */
typedef struct fr_syntax {
    fr_geometry geometry;
    fr_box tile;
    fr_weights *weights;
    int mean_steps[FR_MAX_LOG_AREA + 1];
    int per_step[FR_MAX_LOG_AREA + 1]; /* 2^18 over those */
    int landmarks[2];                  /* a mean within half a step of either becomes it */
    const fr_mosaic *mosaic;
    const fr_mosaic *luma; /* for chroma; twice as large if `subsampled` */
    const fr_mosaic *cb;   /* for Cr */
    const fr_plane *coefficients;
    bool subsampled;
} fr_syntax;

fr_syntax fr_tile_syntax(const fr_code *code, int plane, size_t tile,
                         fr_weight_set weights[FR_WEIGHT_SETS]);

/* Where the weights start, in units of 1 << FR_PRIOR_SHIFT. */
enum { FR_PRIOR_SHIFT = 7 };
typedef int8_t fr_prior_sets[FR_WEIGHT_SETS][FR_WEIGHT_COUNT];
extern const fr_prior_sets fr_priors;

void fr_reset_weights(const fr_prior_sets priors, fr_weight_set weights[FR_WEIGHT_SETS]);

/* A difference of samples, in quarters of the step of this block's mean. */
FR_INLINE int fr_in_steps(const fr_syntax *syntax, fr_block block, int difference)
{
    return (int)((int64_t)difference * syntax->per_step[block.log_width + block.log_height] >> 16);
}

/* The same place in the luma plane. */
FR_INLINE fr_block fr_luma_block(const fr_syntax *syntax, fr_block block)
{
    const int up = syntax->subsampled;
    return (fr_block){block.x << up, block.y << up, block.log_width + up, block.log_height + up};
}

/* ---- Signed numbers ---- */

/* Three contexts for a number's size, and two for its sign. */
typedef struct fr_number_context {
    int area, activity, mismatch;
    int trend, drift;
} fr_number_context;

/* Sizes 0, 1, 2 and 3 are classes of their own; then come 4-5, 6-9, 10-17, 18-33 and the rest, up
 * to FR_SAMPLE_MAX. */
FR_INLINE int fr_code_number(fr_coder *coder, fr_number_weights *weights,
                             const fr_number_context *context, int number)
{
    static const int class_start[FR_SIZE_CLASSES + 1] = {0, 1, 2, 3, 4, 6, 10, 18, 34};
    int class = 0;
#pragma GCC unroll 1
    for (; class < FR_SIZE_CLASSES; class ++) {
        if (!FR_DECIDE(coder, abs(number) >= class_start[class + 1],
                       &weights->area[context->area][class],
                       &weights->activity[context->activity][class],
                       &weights->mismatch[context->mismatch][class]))
            break;
    }
    if (class == 0)
        return 0;
    int size = class_start[class];
    const uint32_t rest = (uint32_t)(abs(number) - size);
    if (class == FR_SIZE_CLASSES)
        size += 16 * fr_min((int)fr_code_golomb(coder, rest / 16), FR_SAMPLE_MAX / 16);
    if (class >= 4) {
        const int bits = fr_min(class - 3, 4);
        size += (int)fr_code_bits(coder, bits, rest & ((1U << bits) - 1));
    }
    const int bulk = fr_min(class / 2, 2);
    const bool negative = FR_DECIDE(coder, number < 0, &weights->trend[context->trend][bulk],
                                    &weights->drift[context->drift][bulk]);
    return negative ? -size : size;
}

#endif
