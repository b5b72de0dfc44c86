/* The symbols of the block model. Each is written once, and serves the reader, the writer and the
 * encoder's estimates of cost alike. */
#ifndef FR_FORMAT_SYNTAX_H
#define FR_FORMAT_SYNTAX_H

#include <stdlib.h>

#include "format/code.h"
#include "format/coder.h"

/* Both code a decision from a list of weights; see fr_code_mixed() and fr_code_fork(). */
#define FR_WEIGHT_LIST(...)                                                                        \
    (int16_t *const[]){__VA_ARGS__}, sizeof((int16_t *const[]){__VA_ARGS__}) / sizeof(int16_t *)
#define FR_DECIDE(coder, bit, ...) fr_code_mixed(coder, FR_WEIGHT_LIST(__VA_ARGS__), bit)
#define FR_FORK(coder, bit, ...) fr_code_fork(coder, FR_WEIGHT_LIST(__VA_ARGS__), bit)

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

/* What follows from a block's shape. Looking it up is quicker than working it out for each. */
typedef struct fr_shape {
    fr_offsets offsets;
    int32_t mean_step, per_step; /* the second is 2^18 over the first */
    uint8_t log_width, log_height;
    uint8_t index, area; /* as contexts */
    uint8_t cuts;        /* a bit for each fr_cut that may be chosen */
    uint8_t upper_share; /* of a mean's prediction, in sixteenths */
} fr_shape;

/* What the symbols of one plane of one tile are coded against. */
typedef struct fr_syntax {
    fr_geometry geometry;
    fr_box tile;
    fr_weights *weights;
    int landmarks[2]; /* a mean within half a step of either becomes it */
    fr_mosaic mosaic;
    const fr_mosaic *luma; /* for chroma; twice as large if `subsampled` */
    const fr_mosaic *cb;   /* for Cr */
    const fr_plane *coefficients;
    bool subsampled;
    fr_shape shapes[FR_SHAPES];
} fr_syntax;

fr_syntax fr_tile_syntax(const fr_code *code, int plane, size_t tile,
                         fr_weight_set weights[FR_WEIGHT_SETS]);

/* Where the weights start, in units of 1 << FR_PRIOR_SHIFT. */
enum { FR_PRIOR_SHIFT = 7 };
typedef int8_t fr_prior_sets[FR_WEIGHT_SETS][FR_WEIGHT_COUNT];
extern const fr_prior_sets fr_priors;

void fr_reset_weights(const fr_prior_sets priors, fr_weight_set weights[FR_WEIGHT_SETS]);

/* A block in its plane. */
typedef struct fr_spot {
    const fr_syntax *syntax;
    bool is_chroma; /* a constant in each copy of the reader */
    int x, y;
    const fr_shape *shape;
    fr_cell *cell; /* its first */
} fr_spot;

FR_INLINE fr_spot fr_spot_of(const fr_syntax *syntax, bool is_chroma, fr_block block)
{
    const fr_shape *shape = syntax->shapes + fr_shape_index(block);
    return (fr_spot){syntax,  is_chroma, block.x,
                     block.y, shape,     fr_cell_at(&syntax->mosaic, block.x, block.y)};
}

FR_INLINE fr_block fr_spot_block(const fr_spot *spot)
{
    return (fr_block){spot->x, spot->y, spot->shape->log_width, spot->shape->log_height};
}

/* A difference of samples, in quarters of the step of this block's mean. */
FR_INLINE int fr_in_steps(const fr_spot *spot, int difference)
{
    return (int)((int64_t)difference * spot->shape->per_step >> 16);
}

/* The same place in the luma plane. */
FR_INLINE fr_block fr_luma_block(const fr_spot *spot)
{
    const int up = spot->syntax->subsampled;
    const fr_block block = fr_spot_block(spot);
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
    int16_t *const by_area = weights->area[context->area];
    int16_t *const by_activity = weights->activity[context->activity];
    int16_t *const by_mismatch = weights->mismatch[context->mismatch];
    int class = 0;
    FR_UNROLLED
    for (; class < FR_SIZE_CLASSES; class ++) {
        if (!FR_FORK(coder, abs(number) >= class_start[class + 1], &by_area[class],
                     &by_activity[class], &by_mismatch[class]))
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
