/* The syntax is all inline, so that reading and writing get copies with nothing else in them: one
 * for luma and one for chroma. The coder is copied too, so that it can stay in registers. */
#include "format/layers.h"

#include "format/map_syntax.h"
#include "format/mosaic_syntax.h"
#include "format/residual_syntax.h"

enum { MAX_ROOT_LEAVES = FR_ROOT_SIDE * FR_ROOT_SIDE / 4 };

typedef uint16_t corner; /* of a leaf within its root: y * FR_ROOT_SIDE + x */

/* Writing takes leaves, and reading gives corners. */
typedef struct leaf_cursor {
    const fr_leaf *leaf;
    corner *corner;
} leaf_cursor;

FR_INLINE void code_mean(fr_coder *coder, const fr_spot *spot, const fr_outlook *outlook,
                         leaf_cursor *next)
{
    const fr_mean_context context = fr_predict_mean(spot, outlook);
    if (coder->mode == FR_READ) {
        const int steps = fr_code_mean_steps(coder, spot, &context, 0);
        fr_paint_mean(spot, fr_mean_after(spot, &context, steps));
        /* NOLINTNEXTLINE(clang-analyzer-core.NullDereference): a writer's mode never changes. */
        *next->corner++ = (corner)((spot->y & (FR_ROOT_SIDE - 1)) << FR_ROOT_LOG |
                                   (spot->x & (FR_ROOT_SIDE - 1)));
        return;
    }
    const int mean = next->leaf++->mean;
    fr_code_mean_steps(coder, spot, &context, fr_steps_to_mean(spot, &context, mean));
    fr_paint_mean(spot, mean);
    fr_coder_book(coder, FR_SYMBOL_MEAN);
}

/* Codes a root's cuts and means, depth first. */
FR_INLINE void code_root(fr_coder *coder, const fr_syntax *syntax, bool is_chroma, size_t root,
                         leaf_cursor *next)
{
    const fr_geometry *geometry = &syntax->geometry;
    fr_spot spot = fr_spot_of(syntax, is_chroma, fr_root_in(syntax->tile, root));
    const bool may_be_forced = fr_forced_cut(geometry, fr_spot_block(&spot)) != FR_UNCUT;
    struct {
        int x, y, origin;
        const fr_shape *shape;
        fr_cell *cell;
    } second_halves[FR_MAX_LOG_AREA], *waiting = second_halves;
    int origin = FR_ROOT_ORIGIN;
    bool is_first_half = false;
    for (;;) {
        const bool inside = !may_be_forced || !fr_is_outside(geometry, fr_spot_block(&spot));
        fr_cut cut =
            may_be_forced && inside ? fr_forced_cut(geometry, fr_spot_block(&spot)) : FR_UNCUT;
        if (inside && cut == FR_UNCUT) {
            const fr_outlook outlook = fr_outlook_of(&spot);
            cut = fr_code_cut(coder, &spot, &outlook, origin,
                              coder->mode == FR_READ ? FR_UNCUT
                                                     : fr_cut_of(next->leaf, fr_spot_block(&spot)));
            fr_coder_book(coder, FR_SYMBOL_PARTITION);
            if (cut == FR_UNCUT)
                code_mean(coder, &spot, &outlook, next);
        }
        if (cut != FR_UNCUT) {
            if (is_first_half)
                waiting[-1].origin += (int)cut;
            const fr_spot second = fr_half_spot(spot, cut, 1);
            waiting->x = second.x;
            waiting->y = second.y;
            waiting->shape = second.shape;
            waiting->cell = second.cell;
            waiting++->origin = fr_origin(cut, 1, FR_UNCUT);
            spot = fr_half_spot(spot, cut, 0);
            origin = fr_origin(cut, 0, FR_UNCUT);
        } else if (waiting > second_halves) {
            waiting--;
            spot =
                (fr_spot){syntax, is_chroma, waiting->x, waiting->y, waiting->shape, waiting->cell};
            origin = waiting->origin;
        } else {
            return;
        }
        is_first_half = cut != FR_UNCUT;
    }
}

FR_VECTORISED fractile_status fr_read_root(fr_coder *shared, const fr_syntax *syntax, size_t root,
                                           fr_bytes *corners)
{
    fr_coder coder = *shared;
    coder.mode = FR_READ;
    corner found[MAX_ROOT_LEAVES];
    leaf_cursor next = {.corner = found};
    if (syntax->luma)
        code_root(&coder, syntax, true, root, &next);
    else
        code_root(&coder, syntax, false, root, &next);
    fr_bytes_append(corners, found, (size_t)(next.corner - found) * sizeof *found);
    *shared = coder;
    if (corners->failed)
        return FRACTILE_ERROR_MEMORY;
    return fr_coder_overran(&coder) ? FRACTILE_ERROR_DAMAGED : FRACTILE_OK;
}

size_t fr_corner_count(const fr_bytes *corners)
{
    return corners->size / sizeof(corner);
}

void fr_list_leaves(const fr_syntax *syntax, const fr_bytes *corners, fr_leaf *leaves)
{
    const fr_mosaic mosaic = syntax->mosaic;
    const corner *places = (const corner *)corners->data;
    fr_block root = {0};
    memset(leaves, 0, fr_corner_count(corners) * sizeof *leaves);
    for (size_t i = 0, roots = 0, count = fr_corner_count(corners); i < count; i++) {
        if (places[i] == 0)
            root = fr_root_in(syntax->tile, roots++);
        const int x = root.x + places[i] % FR_ROOT_SIDE, y = root.y + places[i] / FR_ROOT_SIDE;
        const fr_cell *cell = fr_cell_at(&mosaic, x, y);
        /* Field by field: a whole leaf would be put together on the stack, which stalls. */
        leaves[i].x = x;
        leaves[i].y = y;
        leaves[i].mean = cell->mean;
        leaves[i].log_width = cell->log_width;
        leaves[i].log_height = cell->log_height;
    }
}

FR_INLINE void write_mosaic_as(fr_coder_mode mode, fr_coder *shared, const fr_syntax *syntax,
                               bool is_chroma, const fr_leaf *leaves)
{
    fr_coder coder = *shared;
    coder.mode = mode;
    leaf_cursor next = {.leaf = leaves};
    for (size_t root = 0; root < fr_root_count(syntax->tile); root++)
        code_root(&coder, syntax, is_chroma, root, &next);
    *shared = coder;
}

static void measure_mosaic(fr_coder *coder, const fr_syntax *syntax, const fr_leaf *leaves)
{
    write_mosaic_as(FR_MEASURE, coder, syntax, syntax->luma != NULL, leaves);
}

FR_VECTORISED void fr_write_mosaic(fr_coder *coder, const fr_syntax *syntax, const fr_leaf *leaves)
{
    if (coder->mode != FR_WRITE)
        measure_mosaic(coder, syntax, leaves);
    else if (syntax->luma)
        write_mosaic_as(FR_WRITE, coder, syntax, true, leaves);
    else
        write_mosaic_as(FR_WRITE, coder, syntax, false, leaves);
}

FR_INLINE bool is_in_layer(const fr_leaf *leaf, fr_map_layer layer)
{
    const bool large = fr_min(leaf->log_width, leaf->log_height) >= FR_LARGE_LEAF_LOG;
    return layer & (large ? FR_LARGE_MAPS : FR_SMALL_MAPS);
}

FR_INLINE bool code_maps_as(fr_coder_mode mode, fr_coder *shared, const fr_syntax *syntax,
                            bool is_chroma, fr_map_run *run, size_t count)
{
    fr_coder coder = *shared;
    coder.mode = mode;
    bool valid = true;
    for (fr_leaf *leaf = run->next; valid && leaf < run->next + count; leaf++) {
        if (!is_in_layer(leaf, run->layer))
            continue;
        const fr_spot spot = fr_spot_of(syntax, is_chroma, fr_leaf_block(leaf));
        const fr_neighbourhood around = fr_read_neighbourhood(&spot, leaf->mean);
        valid = fr_code_map(&coder, &spot, &around, &run->history, leaf);
        if (syntax->geometry.rules.residual && spot.shape->area > 0) {
            fr_code_residual(&coder, &spot, &around, &run->history, leaf);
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
    return syntax->luma ? code_maps_as(FR_READ, coder, syntax, true, run, count)
                        : code_maps_as(FR_READ, coder, syntax, false, run, count);
}

static void measure_maps(fr_coder *coder, const fr_syntax *syntax, fr_map_run *run, size_t count)
{
    code_maps_as(FR_MEASURE, coder, syntax, syntax->luma != NULL, run, count);
}

FR_VECTORISED void fr_write_maps(fr_coder *coder, const fr_syntax *syntax, fr_map_run *run,
                                 size_t count)
{
    if (coder->mode != FR_WRITE)
        measure_maps(coder, syntax, run, count);
    else if (syntax->luma)
        code_maps_as(FR_WRITE, coder, syntax, true, run, count);
    else
        code_maps_as(FR_WRITE, coder, syntax, false, run, count);
}
