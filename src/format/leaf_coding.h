/* One plane's leaves on their way through the coder, in two layers: the mosaic, then the maps and
 * residuals. All of it is inline, so that the reader gets a copy with nothing else in it. */
#ifndef FR_FORMAT_LEAF_CODING_H
#define FR_FORMAT_LEAF_CODING_H

#include "format/map_syntax.h"
#include "format/mosaic_syntax.h"
#include "format/residual_syntax.h"

/* A list of leaves does not say how it was cut, but its order does: if the height was cut, the
 * leaves that come first fill the upper half. */
static inline fr_cut fr_cut_of(const fr_leaf *leaves, fr_block block)
{
    if (leaves->log_width == block.log_width && leaves->log_height == block.log_height)
        return FR_UNCUT;
    const int middle = block.y + (1 << (block.log_height - 1));
    for (int missing = 1 << (block.log_width + block.log_height - 1); missing > 0; leaves++) {
        if (leaves->y + (1 << leaves->log_height) > middle)
            return FR_CUT_WIDTH;
        missing -= 1 << fr_log_area(leaves);
    }
    return FR_CUT_HEIGHT;
}

FR_INLINE void fr_code_mean(fr_coder *coder, const fr_syntax *syntax, fr_block block,
                            const fr_border *border, fr_leaf *leaf)
{
    const fr_mean_context context = fr_predict_mean(syntax, block, border);
    const bool reading = coder->mode == FR_READ;
    const int steps = fr_code_mean_steps(coder, syntax, &context,
                                         reading ? 0 : fr_steps_to_mean(&context, leaf->mean));
    if (reading)
        *leaf = fr_flat_leaf(block, fr_mean_after(&context, steps));
    fr_mosaic_paint(syntax->mosaic, block, leaf->mean);
    fr_coder_book(coder, FR_SYMBOL_MEAN);
}

/* Codes a root's cuts and means, depth first, and returns the end of its leaves. */
FR_INLINE fr_leaf *fr_code_root(fr_coder *coder, const fr_syntax *syntax, fr_block block,
                                fr_leaf *leaf)
{
    const bool may_be_forced =
        syntax->geometry.rules.classic_log || fr_forced_cut(&syntax->geometry, block) != FR_UNCUT;
    struct {
        fr_block block;
        int origin;
    } second_halves[FR_MAX_LOG_AREA];
    int waiting = 0, origin = FR_ROOT_ORIGIN;
    bool is_first_half = false;
    for (;;) {
        const bool inside = !may_be_forced || !fr_is_outside(&syntax->geometry, block);
        fr_cut cut = may_be_forced && inside ? fr_forced_cut(&syntax->geometry, block) : FR_UNCUT;
        if (inside && cut == FR_UNCUT) {
            const fr_border border = fr_read_border(syntax, block);
            cut = fr_code_cut(coder, syntax, block, &border, origin,
                              coder->mode == FR_READ ? FR_UNCUT : fr_cut_of(leaf, block));
            fr_coder_book(coder, FR_SYMBOL_PARTITION);
            if (cut == FR_UNCUT)
                fr_code_mean(coder, syntax, block, &border, leaf++);
        }
        if (cut != FR_UNCUT) {
            if (is_first_half)
                second_halves[waiting - 1].origin += (int)cut;
            second_halves[waiting].block = fr_half(block, cut, 1);
            second_halves[waiting++].origin = fr_origin(cut, 1, FR_UNCUT);
            block = fr_half(block, cut, 0);
            origin = fr_origin(cut, 0, FR_UNCUT);
        } else if (waiting-- > 0) {
            block = second_halves[waiting].block;
            origin = second_halves[waiting].origin;
        } else {
            return leaf;
        }
        is_first_half = cut != FR_UNCUT;
    }
}

FR_INLINE fractile_status fr_code_mosaic(fr_coder *coder, const fr_syntax *syntax,
                                         fr_plane_code *plane)
{
    const bool reading = coder->mode == FR_READ;
    size_t done = 0;
    for (int y = 0; y < syntax->geometry.height; y += FR_ROOT_SIDE) {
        for (int x = 0; x < syntax->geometry.width; x += FR_ROOT_SIDE) {
            if (reading && !fr_reserve_leaves(plane, FR_ROOT_SIDE * FR_ROOT_SIDE / 4))
                return FRACTILE_ERROR_MEMORY;
            const fr_block root = {x, y, FR_ROOT_LOG, FR_ROOT_LOG};
            done =
                (size_t)(fr_code_root(coder, syntax, root, plane->leaves + done) - plane->leaves);
            if (reading)
                plane->leaf_count = done;
            if (fr_coder_overran(coder))
                return FRACTILE_ERROR_DAMAGED;
        }
    }
    return FRACTILE_OK;
}

FR_INLINE fractile_status fr_code_maps(fr_coder *coder, const fr_syntax *syntax,
                                       fr_plane_code *plane)
{
    fr_history history = {0};
    for (fr_leaf *leaf = plane->leaves, *end = leaf + plane->leaf_count; leaf < end; leaf++) {
        const fr_setting setting = fr_read_setting(syntax, fr_leaf_block(leaf), leaf->mean);
        if (!fr_code_map(coder, syntax, &setting, &history, leaf))
            return FRACTILE_ERROR_DAMAGED;
        if (syntax->geometry.rules.residual && fr_log_area(leaf) > 2) {
            fr_code_residual(coder, syntax, &setting, &history, leaf, &plane->coefficients);
            fr_coder_book(coder, FR_SYMBOL_RESIDUAL);
        }
        if (fr_coder_overran(coder))
            return FRACTILE_ERROR_DAMAGED;
    }
    return FRACTILE_OK;
}

#endif
