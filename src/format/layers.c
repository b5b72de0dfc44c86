/* The syntax is all inline, so that reading gets a copy with nothing else in it. The coder and the
 * syntax are copied too, so that they can stay in registers. */
#include "format/layers.h"

#include "format/map_syntax.h"
#include "format/mosaic_syntax.h"
#include "format/residual_syntax.h"

enum { MAX_ROOT_LEAVES = FR_ROOT_SIDE * FR_ROOT_SIDE / 4 };

FR_INLINE void code_mean(fr_coder *coder, const fr_syntax *syntax, fr_block block,
                         const fr_border *border, fr_leaf *leaf)
{
    const fr_mean_context context = fr_predict_mean(syntax, block, border);
    const bool reading = coder->mode == FR_READ;
    const int steps = fr_code_mean_steps(
        coder, syntax, &context, reading ? 0 : fr_steps_to_mean(syntax, &context, leaf->mean));
    if (reading)
        *leaf = fr_flat_leaf(block, fr_mean_after(syntax, &context, steps));
    fr_mosaic_paint(syntax->mosaic, syntax->tile, block, leaf->mean);
    fr_coder_book(coder, FR_SYMBOL_MEAN);
}

/* Codes a root's cuts and means, depth first, and returns the end of its leaves. */
FR_INLINE fr_leaf *code_root(fr_coder *coder, const fr_syntax *syntax, fr_block block,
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
                code_mean(coder, syntax, block, &border, leaf++);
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

FR_VECTORISED fractile_status fr_read_root(fr_coder *shared, const fr_syntax *syntax, size_t root,
                                           fr_leaf_list *list)
{
    if (!fr_reserve_leaves(list, MAX_ROOT_LEAVES))
        return FRACTILE_ERROR_MEMORY;
    const fr_syntax own = *syntax;
    fr_coder coder = *shared;
    coder.mode = FR_READ;
    const fr_leaf *end =
        code_root(&coder, &own, fr_root_in(own.tile, root), list->leaves + list->count);
    list->count = (size_t)(end - list->leaves);
    *shared = coder;
    return fr_coder_overran(&coder) ? FRACTILE_ERROR_DAMAGED : FRACTILE_OK;
}

FR_VECTORISED void fr_write_mosaic(fr_coder *shared, const fr_syntax *syntax, fr_leaf *leaves)
{
    fr_coder coder = *shared;
    coder.mode = shared->mode == FR_WRITE ? FR_WRITE : FR_MEASURE;
    for (size_t root = 0; root < fr_root_count(syntax->tile); root++)
        leaves = code_root(&coder, syntax, fr_root_in(syntax->tile, root), leaves);
    *shared = coder;
}

FR_INLINE bool is_in_layer(const fr_leaf *leaf, fr_map_layer layer)
{
    const bool large = fr_min(leaf->log_width, leaf->log_height) >= FR_LARGE_LEAF_LOG;
    return layer & (large ? FR_LARGE_MAPS : FR_SMALL_MAPS);
}

FR_INLINE bool code_maps_as(fr_coder_mode mode, fr_coder *shared, fr_syntax syntax, fr_map_run *run,
                            size_t count)
{
    fr_coder coder = *shared;
    coder.mode = mode;
    bool valid = true;
    for (fr_leaf *leaf = run->next; valid && leaf < run->next + count; leaf++) {
        if (!is_in_layer(leaf, run->layer))
            continue;
        const fr_neighbourhood around =
            fr_read_neighbourhood(&syntax, fr_leaf_block(leaf), leaf->mean);
        valid = fr_code_map(&coder, &syntax, &around, &run->history, leaf);
        if (syntax.geometry.rules.residual && fr_log_area(leaf) > 2) {
            fr_code_residual(&coder, &syntax, &around, &run->history, leaf);
            fr_coder_book(&coder, FR_SYMBOL_RESIDUAL);
        }
        valid &= !fr_coder_overran(&coder);
    }
    *shared = coder;
    run->next += count;
    return valid;
}

FR_VECTORISED bool fr_read_maps(fr_coder *coder, const fr_syntax *syntax, fr_map_run *run,
                                size_t count)
{
    return code_maps_as(FR_READ, coder, *syntax, run, count);
}

FR_VECTORISED void fr_write_maps(fr_coder *coder, const fr_syntax *syntax, fr_map_run *run,
                                 size_t count)
{
    code_maps_as(coder->mode == FR_WRITE ? FR_WRITE : FR_MEASURE, coder, *syntax, run, count);
}
