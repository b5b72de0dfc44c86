/* The symbols of the mosaic: cuts and means. They know only what lies above and to the left. */
#ifndef FR_FORMAT_MOSAIC_SYNTAX_H
#define FR_FORMAT_MOSAIC_SYNTAX_H

#include "format/syntax.h"

/* How a block came to be: its parent's cut, and for a second half, what became of the first. */
enum { FR_ROOT_ORIGIN = 0 };

FR_INLINE int fr_origin(fr_cut parent, int which, fr_cut first_half)
{
    return 1 + 4 * (parent == FR_CUT_HEIGHT) + (which ? 1 + (int)first_half : 0);
}

/* The cells beside a block, a quarter and three quarters along its upper and left edges. */
typedef struct fr_border {
    fr_cell above[2], left[2], corner;
    int activity; /* a grade */
} fr_border;

/* Which of a block's edges have leaves of the same tile beyond them. */
typedef struct fr_edges {
    bool above, left;
} fr_edges;

FR_INLINE fr_edges fr_edges_of(const fr_syntax *syntax, fr_block block)
{
    return (fr_edges){block.y > syntax->tile.top, block.x > syntax->tile.left};
}

FR_INLINE fr_border fr_sample_border(const fr_mosaic *mosaic, fr_block block, fr_edges edges)
{
    const fr_cell *first = fr_cell_at(mosaic, block.x, block.y);
    const fr_cell *above = first - mosaic->stride, *left = first - 1;
    const int across[] = {1 << block.log_width >> 3, 3 << block.log_width >> 3};
    const ptrdiff_t down[] = {(1 << block.log_height >> 3) * mosaic->stride,
                              (3 << block.log_height >> 3) * mosaic->stride};
    if (__builtin_expect(edges.above && edges.left, 1))
        return (fr_border){
            {above[across[0]], above[across[1]]}, {left[down[0]], left[down[1]]}, above[-1], 0};
    if (edges.above)
        return (fr_border){{above[across[0]], above[across[1]]}, {*above, *above}, *above, 0};
    if (edges.left)
        return (fr_border){{*left, *left}, {left[down[0]], left[down[1]]}, *left, 0};
    const fr_cell nothing = {FR_SAMPLE_MIDDLE, FR_ROOT_LOG, FR_ROOT_LOG};
    return (fr_border){{nothing, nothing}, {nothing, nothing}, nothing, 0};
}

FR_INLINE fr_border fr_read_border(const fr_syntax *syntax, fr_block block)
{
    fr_border border = fr_sample_border(syntax->mosaic, block, fr_edges_of(syntax, block));
    const int variation = abs(border.above[1].mean - border.above[0].mean) +
                          abs(border.above[0].mean - border.corner.mean) +
                          abs(border.left[1].mean - border.left[0].mean) +
                          abs(border.left[0].mean - border.corner.mean);
    border.activity = fr_grade(fr_in_steps(syntax, block, variation) >> 1);
    return border;
}

/* The cell at the centre of a block's first or last quarter. */
FR_INLINE fr_cell fr_inner_cell(const fr_mosaic *mosaic, fr_block block, int last)
{
    return *fr_cell_at(mosaic, block.x + ((1 + 2 * last) << block.log_width >> 2),
                       block.y + ((1 + 2 * last) << block.log_height >> 2));
}

/* How much finer than a side the two cells are. */
FR_INLINE int fr_fineness(int log_side, int first, int second)
{
    return fr_clamp(2 * log_side - first - second + 2, 0, FR_FINENESS - 1);
}

/* How finely an earlier plane was cut in this place. */
FR_INLINE int fr_cut_hint(const fr_mosaic *mosaic, fr_block block)
{
    const fr_cell first = fr_inner_cell(mosaic, block, 0), last = fr_inner_cell(mosaic, block, 1);
    return FR_FINENESS * fr_fineness(block.log_width, first.log_width, last.log_width) +
           fr_fineness(block.log_height, first.log_height, last.log_height);
}

FR_INLINE fr_cut fr_code_cut(fr_coder *coder, const fr_syntax *syntax, fr_block block,
                             const fr_border *border, int origin, fr_cut cut)
{
    const bool by_width = fr_can_cut(block, FR_CUT_WIDTH),
               by_height = fr_can_cut(block, FR_CUT_HEIGHT);
    if (syntax->geometry.rules.classic_log || (!by_width && !by_height))
        return FR_UNCUT;

    const int above =
        fr_fineness(block.log_width, border->above[0].log_width, border->above[1].log_width);
    const int left =
        fr_fineness(block.log_height, border->left[0].log_height, border->left[1].log_height);
    const int shape = fr_shape_index(block);
    int hint = -1;
    if (syntax->luma)
        hint = syntax->cb ? FR_FINENESS * FR_FINENESS + fr_cut_hint(syntax->cb, block)
                          : fr_cut_hint(syntax->luma, fr_luma_block(syntax, block));
    fr_cut_weights *w = &syntax->weights->cut;
    if (!FR_DECIDE(
            coder, cut != FR_UNCUT, &w->shape[shape][origin], &w->neighbours[above][left],
            &w->texture[hint < 0 ? border->activity * (FR_AREAS / 2 + 1) + fr_area_index(block) / 2
                                 : hint]))
        return FR_UNCUT;
    if (by_width != by_height)
        return by_width ? FR_CUT_WIDTH : FR_CUT_HEIGHT;

    const int lean = abs(border->above[1].mean - border->corner.mean) -
                     abs(border->left[1].mean - border->corner.mean);
    w = &syntax->weights->direction;
    return FR_CUT_WIDTH +
           FR_DECIDE(coder, cut == FR_CUT_HEIGHT, &w->shape[shape][origin],
                     &w->neighbours[above][left],
                     &w->texture[hint < 0 ? fr_signed_grade(fr_in_steps(syntax, block, lean) >> 1)
                                          : hint]);
}

/* A mean is its prediction plus a number of steps. */
typedef struct fr_mean_context {
    int prediction, step;
    fr_number_context steps;
} fr_mean_context;

/* The longer edge has the larger say. */
FR_INLINE int fr_blend_edges(fr_block block, const fr_border *border)
{
    const int upper = fr_clamp(8 + 3 * (block.log_width - block.log_height), 1, 15);
    return fr_round_shift(upper * (border->above[0].mean + border->above[1].mean) +
                              (16 - upper) * (border->left[0].mean + border->left[1].mean),
                          5);
}

FR_INLINE int fr_inner_mean(const fr_mosaic *mosaic, fr_block block)
{
    return (fr_inner_cell(mosaic, block, 0).mean + fr_inner_cell(mosaic, block, 1).mean) >> 1;
}

/* Chroma is likely to continue from those neighbours whose luma continues. */
FR_INLINE int fr_blend_by_luma(fr_block block, const fr_border *border, const fr_border *luma,
                               int own_luma)
{
    int sum = 0, total = 0;
    for (int i = 0; i < 2; i++) {
        const int upper = 256 << block.log_width >>
                          fr_bit_length((uint32_t)abs(luma->above[i].mean - own_luma) >> 6);
        const int left = 256 << block.log_height >>
                         fr_bit_length((uint32_t)abs(luma->left[i].mean - own_luma) >> 6);
        sum += upper * border->above[i].mean + left * border->left[i].mean;
        total += upper + left;
    }
    return (sum + total / 2) / total;
}

/* Where the plane before has surprised, this one is likely to. */
FR_INLINE void fr_predict_chroma(const fr_syntax *syntax, fr_block block, const fr_border *border,
                                 fr_mean_context *context)
{
    const fr_block there = fr_luma_block(syntax, block);
    const fr_border luma = fr_sample_border(syntax->luma, there, fr_edges_of(syntax, block));
    const int own_luma = fr_inner_mean(syntax->luma, there);
    context->prediction = fr_blend_by_luma(block, border, &luma, own_luma);
    if (syntax->cb) {
        const fr_border cb = fr_sample_border(syntax->cb, block, fr_edges_of(syntax, block));
        const int surprise = fr_in_steps(
            syntax, block, fr_inner_mean(syntax->cb, block) - fr_blend_edges(block, &cb));
        context->steps.drift = fr_signed_grade(surprise);
        context->steps.mismatch = FR_GRADES / 2 + fr_grade(abs(surprise)) / 2;
    } else {
        context->steps.mismatch =
            fr_grade(fr_in_steps(syntax, block, abs(own_luma - fr_blend_edges(there, &luma))) >>
                     2) /
            2;
    }
}

FR_INLINE fr_mean_context fr_predict_mean(const fr_syntax *syntax, fr_block block,
                                          const fr_border *border)
{
    const int above = border->above[0].mean + border->above[1].mean,
              left = border->left[0].mean + border->left[1].mean;
    const int growth =
        border->above[1].mean - border->above[0].mean + border->left[1].mean - border->left[0].mean;
    fr_mean_context context = {
        .prediction = fr_blend_edges(block, border),
        .step = syntax->mean_steps[block.log_width + block.log_height],
        .steps =
            {
                .area = fr_area_index(block),
                .activity = border->activity,
                .mismatch = fr_grade(fr_in_steps(syntax, block, abs(above - left)) >> 1),
                .drift = fr_signed_grade(fr_in_steps(syntax, block, growth) >> 1),
            },
    };
    if (syntax->luma)
        fr_predict_chroma(syntax, block, border, &context);
    context.steps.trend =
        fr_signed_grade(fr_in_steps(syntax, block, context.prediction - border->corner.mean));
    return context;
}

FR_INLINE int fr_code_mean_steps(fr_coder *coder, const fr_syntax *syntax,
                                 const fr_mean_context *context, int steps)
{
    return fr_code_number(coder, &syntax->weights->mean, &context->steps, steps);
}

FR_INLINE int fr_mean_after(const fr_syntax *syntax, const fr_mean_context *context, int steps)
{
    const int mean = fr_clamp(context->prediction + steps * context->step, 0, FR_SAMPLE_MAX);
    const int landmark = syntax->landmarks[mean >= FR_SAMPLE_MIDDLE];
    return 2 * abs(mean - landmark) <= context->step ? landmark : mean;
}

/* The number of steps that comes nearest to a mean, and reaches it if any does. */
FR_INLINE int fr_steps_to_mean(const fr_syntax *syntax, const fr_mean_context *context, int mean)
{
    const int sign = mean < context->prediction ? -1 : 1;
    const int fewer = sign * (abs(mean - context->prediction) / context->step);
    const int miss = abs(fr_mean_after(syntax, context, fewer) - mean);
    return miss <= abs(fr_mean_after(syntax, context, fewer + sign) - mean) ? fewer : fewer + sign;
}

#endif
