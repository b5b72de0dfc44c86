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

FR_INLINE fr_spot fr_half_spot(fr_spot spot, fr_cut cut, int which)
{
    /* What halving does to fr_shape_index(). */
    spot.shape += cut == FR_CUT_WIDTH ? -2 * FR_MAX_ASPECT - 2 : 1;
    if (which && cut == FR_CUT_WIDTH) {
        spot.x += 1 << spot.shape->log_width;
        spot.cell += spot.shape->offsets.right;
    } else if (which) {
        spot.y += 1 << spot.shape->log_height;
        spot.cell += spot.shape->offsets.below;
    }
    return spot;
}

/* The cells beside a block, a quarter and three quarters along its upper and left edges. */
typedef struct fr_border {
    const fr_cell *above[2], *left[2], *corner;
} fr_border;

/* Of the spot's place in any plane. Beyond the tile's edges, the nearest cell within stands in. */
FR_INLINE fr_border fr_border_in(const fr_spot *spot, const fr_mosaic *mosaic, const fr_cell *first,
                                 const fr_offsets *offsets)
{
    static const fr_cell nothing = {FR_SAMPLE_MIDDLE, FR_ROOT_LOG, FR_ROOT_LOG};
    const bool has_above = spot->y > spot->syntax->tile.top;
    const bool has_left = spot->x > spot->syntax->tile.left;
    const fr_cell *above = first - (has_above ? mosaic->stride : 0), *left = first - has_left;
    const ptrdiff_t *across = offsets->across, *down = offsets->down;
    if (__builtin_expect(has_above && has_left, 1))
        return (fr_border){
            {above + across[0], above + across[1]}, {left + down[0], left + down[1]}, above - 1};
    if (has_above)
        return (fr_border){{above + across[0], above + across[1]}, {above, above}, above};
    if (has_left)
        return (fr_border){{left, left}, {left + down[0], left + down[1]}, left};
    return (fr_border){{&nothing, &nothing}, {&nothing, &nothing}, &nothing};
}

/* Their means. */
typedef struct fr_edges {
    int above[2], left[2], corner;
} fr_edges;

FR_INLINE fr_edges fr_means_of(fr_border border)
{
    return (fr_edges){{border.above[0]->mean, border.above[1]->mean},
                      {border.left[0]->mean, border.left[1]->mean},
                      border.corner->mean};
}

FR_INLINE fr_edges fr_edges_in(const fr_spot *spot, const fr_mosaic *mosaic, fr_block block)
{
    const fr_offsets offsets = fr_offsets_of(mosaic, block);
    return fr_means_of(fr_border_in(spot, mosaic, fr_cell_at(mosaic, block.x, block.y), &offsets));
}

/* How much finer than a side the two cells are. */
FR_INLINE int fr_fineness(int log_side, int first, int second)
{
    return fr_clamp(2 * log_side - first - second + 2, 0, FR_FINENESS - 1);
}

/* What a block's cut and mean are coded against. */
typedef struct fr_outlook {
    fr_edges edges;
    int activity;                /* a grade */
    int finer_above, finer_left; /* than the block */
} fr_outlook;

FR_INLINE fr_outlook fr_outlook_of(const fr_spot *spot)
{
    const fr_shape *shape = spot->shape;
    const fr_border border = fr_border_in(spot, &spot->syntax->mosaic, spot->cell, &shape->offsets);
    const fr_edges edges = fr_means_of(border);
    const int variation = abs(edges.above[1] - edges.above[0]) +
                          abs(edges.above[0] - edges.corner) + abs(edges.left[1] - edges.left[0]) +
                          abs(edges.left[0] - edges.corner);
    return (fr_outlook){
        .edges = edges,
        .activity = fr_grade(fr_in_steps(spot, variation) >> 1),
        .finer_above =
            fr_fineness(shape->log_width, border.above[0]->log_width, border.above[1]->log_width),
        .finer_left =
            fr_fineness(shape->log_height, border.left[0]->log_height, border.left[1]->log_height),
    };
}

/* The cell at the centre of a block's first or last quarter. */
FR_INLINE fr_cell fr_inner_cell(const fr_mosaic *mosaic, fr_block block, int last)
{
    return *fr_cell_at(mosaic, block.x + ((1 + 2 * last) << block.log_width >> 2),
                       block.y + ((1 + 2 * last) << block.log_height >> 2));
}

/* How finely an earlier plane was cut in this place. */
FR_INLINE int fr_cut_hint(const fr_spot *spot)
{
    const fr_syntax *syntax = spot->syntax;
    const fr_mosaic *mosaic = syntax->cb ? syntax->cb : syntax->luma;
    const fr_block block = syntax->cb ? fr_spot_block(spot) : fr_luma_block(spot);
    const fr_cell first = fr_inner_cell(mosaic, block, 0), last = fr_inner_cell(mosaic, block, 1);
    return (syntax->cb ? FR_FINENESS * FR_FINENESS : 0) +
           FR_FINENESS * fr_fineness(block.log_width, first.log_width, last.log_width) +
           fr_fineness(block.log_height, first.log_height, last.log_height);
}

FR_INLINE fr_cut fr_code_cut(fr_coder *coder, const fr_spot *spot, const fr_outlook *outlook,
                             int origin, fr_cut cut)
{
    const fr_shape *shape = spot->shape;
    if (!shape->cuts)
        return FR_UNCUT;
    const int above = outlook->finer_above, left = outlook->finer_left;
    int texture = spot->is_chroma ? fr_cut_hint(spot)
                                  : outlook->activity * (FR_AREAS / 2 + 1) + shape->area / 2;
    fr_cut_weights *w = &spot->syntax->weights->cut;
    if (!FR_FORK(coder, cut != FR_UNCUT, &w->shape[shape->index][origin],
                 &w->neighbours[above][left], &w->texture[texture]))
        return FR_UNCUT;
    if (shape->cuts != (1 << FR_CUT_WIDTH | 1 << FR_CUT_HEIGHT))
        return shape->cuts == 1 << FR_CUT_WIDTH ? FR_CUT_WIDTH : FR_CUT_HEIGHT;

    const fr_edges *edges = &outlook->edges;
    const int lean = abs(edges->above[1] - edges->corner) - abs(edges->left[1] - edges->corner);
    if (!spot->is_chroma)
        texture = fr_signed_grade(fr_in_steps(spot, lean) >> 1);
    w = &spot->syntax->weights->direction;
    return FR_CUT_WIDTH + FR_DECIDE(coder, cut == FR_CUT_HEIGHT, &w->shape[shape->index][origin],
                                    &w->neighbours[above][left], &w->texture[texture]);
}

/* A mean is its prediction plus a number of steps. */
typedef struct fr_mean_context {
    int prediction;
    fr_number_context steps;
} fr_mean_context;

FR_INLINE int fr_blend_edges(const fr_spot *spot, const fr_edges *edges)
{
    const int upper = spot->shape->upper_share;
    return fr_round_shift(upper * (edges->above[0] + edges->above[1]) +
                              (16 - upper) * (edges->left[0] + edges->left[1]),
                          5);
}

FR_INLINE int fr_inner_mean(const fr_mosaic *mosaic, fr_block block)
{
    return (fr_inner_cell(mosaic, block, 0).mean + fr_inner_cell(mosaic, block, 1).mean) >> 1;
}

/* Chroma is likely to continue from those neighbours whose luma continues. */
FR_INLINE int fr_blend_by_luma(const fr_shape *shape, const fr_edges *edges, const fr_edges *luma,
                               int own_luma)
{
    int sum = 0, total = 0;
    for (int i = 0; i < 2; i++) {
        const int upper =
            256 << shape->log_width >> fr_bit_length((uint32_t)abs(luma->above[i] - own_luma) >> 6);
        const int left =
            256 << shape->log_height >> fr_bit_length((uint32_t)abs(luma->left[i] - own_luma) >> 6);
        sum += upper * edges->above[i] + left * edges->left[i];
        total += upper + left;
    }
    return (sum + total / 2) / total;
}

/* Where the plane before has surprised, this one is likely to. */
FR_INLINE void fr_predict_chroma(const fr_spot *spot, const fr_edges *edges,
                                 fr_mean_context *context)
{
    const fr_syntax *syntax = spot->syntax;
    const fr_block here = fr_spot_block(spot), there = fr_luma_block(spot);
    const fr_edges luma = fr_edges_in(spot, syntax->luma, there);
    const int own_luma = fr_inner_mean(syntax->luma, there);
    context->prediction = fr_blend_by_luma(spot->shape, edges, &luma, own_luma);
    if (syntax->cb) {
        const fr_edges cb = fr_edges_in(spot, syntax->cb, here);
        const int surprise =
            fr_in_steps(spot, fr_inner_mean(syntax->cb, here) - fr_blend_edges(spot, &cb));
        context->steps.drift = fr_signed_grade(surprise);
        context->steps.mismatch = FR_GRADES / 2 + fr_grade(abs(surprise)) / 2;
    } else {
        const int surprise = fr_in_steps(spot, abs(own_luma - fr_blend_edges(spot, &luma)));
        context->steps.mismatch = fr_grade(surprise >> 2) / 2;
    }
}

FR_INLINE fr_mean_context fr_predict_mean(const fr_spot *spot, const fr_outlook *outlook)
{
    const fr_edges *edges = &outlook->edges;
    const int above = edges->above[0] + edges->above[1], left = edges->left[0] + edges->left[1];
    const int growth = edges->above[1] - edges->above[0] + edges->left[1] - edges->left[0];
    fr_mean_context context = {
        .prediction = fr_blend_edges(spot, edges),
        .steps =
            {
                .area = spot->shape->area,
                .activity = outlook->activity,
                .mismatch = fr_grade(fr_in_steps(spot, abs(above - left)) >> 1),
                .drift = fr_signed_grade(fr_in_steps(spot, growth) >> 1),
            },
    };
    if (spot->is_chroma)
        fr_predict_chroma(spot, edges, &context);
    context.steps.trend = fr_signed_grade(fr_in_steps(spot, context.prediction - edges->corner));
    return context;
}

FR_INLINE int fr_code_mean_steps(fr_coder *coder, const fr_spot *spot,
                                 const fr_mean_context *context, int steps)
{
    return fr_code_number(coder, &spot->syntax->weights->mean, &context->steps, steps);
}

FR_INLINE int fr_mean_after(const fr_spot *spot, const fr_mean_context *context, int steps)
{
    const int step = spot->shape->mean_step;
    const int mean = fr_clamp(context->prediction + steps * step, 0, FR_SAMPLE_MAX);
    const int landmark = spot->syntax->landmarks[mean >= FR_SAMPLE_MIDDLE];
    return 2 * abs(mean - landmark) <= step ? landmark : mean;
}

/* The number of steps that comes nearest to a mean, and reaches it if any does. */
FR_INLINE int fr_steps_to_mean(const fr_spot *spot, const fr_mean_context *context, int mean)
{
    const int sign = mean < context->prediction ? -1 : 1;
    const int fewer = sign * (abs(mean - context->prediction) / spot->shape->mean_step);
    const int miss = abs(fr_mean_after(spot, context, fewer) - mean);
    return miss <= abs(fr_mean_after(spot, context, fewer + sign) - mean) ? fewer : fewer + sign;
}

FR_INLINE void fr_paint_mean(const fr_spot *spot, int mean)
{
    fr_mosaic_paint(&spot->syntax->mosaic, &spot->syntax->tile, fr_spot_block(spot), spot->cell,
                    mean);
}

#endif
