#include "encode/prices.h"

#include <math.h>

#include "compute/stages/maps.h"
#include "core/portable_math.h"

/* Contexts make a rare choice much cheaper than its share says, just where it is wanted. */
static const double dearest_bits = 7;

/* Returns the end of the block's leaves. */
static const fr_leaf *tally_block(const fr_geometry *geometry, fr_block block, const fr_leaf *leaf,
                                  fr_prices *tally)
{
    if (fr_is_outside(geometry, block))
        return leaf;
    fr_cut cut = fr_forced_cut(geometry, block);
    if (cut == FR_UNCUT) {
        cut = fr_cut_of(leaf, block);
        tally->cut[fr_shape_index(block)][cut]++;
    }
    if (cut != FR_UNCUT)
        return tally_block(geometry, fr_half(block, cut, 1),
                           tally_block(geometry, fr_half(block, cut, 0), leaf, tally), tally);
    const fr_map map = fr_map_of(geometry, leaf);
    const int as = fr_priced_as(map), size = fr_abs(map.scale);
    tally->kind[fr_shape_index(block)][as]++;
    if (as <= FR_AS_FAR) {
        tally->orientation[as][fr_orientation_of(map)]++;
        tally->level[as][size / FR_LEVEL_SCALE - 1]++;
    }
    if (as == FR_AS_LUMA)
        tally->luma_level[fr_luma_level(size)]++;
    return leaf + 1;
}

void fr_tally_choices(const fr_code *code, int plane, fr_prices *tally)
{
    const fr_geometry geometry = fr_plane_geometry(code, plane);
    const fr_leaf *leaf = code->planes[plane].list.leaves;
    for (size_t tile = 0; tile < fr_tile_count(code); tile++) {
        const fr_box box = fr_tile_box(code, plane, tile);
        for (size_t root = 0; root < fr_root_count(box); root++)
            leaf = tally_block(&geometry, fr_root_in(box, root), leaf, tally);
    }
}

static void price_row(const float *counts, const float *prior, int length, double confidence,
                      float *prices)
{
    double shares[FR_LUMA_LEVELS], total = 0;
    for (int i = 0; i < length; i++)
        total += shares[i] = counts[i] + confidence * fr_portable_exp2(-prior[i]);
    for (int i = 0; i < length; i++)
        prices[i] = (float)fmin(fr_portable_log2(total / shares[i]), dearest_bits);
}

fr_prices fr_prices_from_tally(const fr_prices *tally, const fr_prices *prior, double confidence)
{
    fr_prices prices;
    for (int shape = 0; shape < FR_SHAPES; shape++) {
        price_row(tally->cut[shape], prior->cut[shape], FR_CUTS, confidence, prices.cut[shape]);
        price_row(tally->kind[shape], prior->kind[shape], FR_AS_KINDS, confidence,
                  prices.kind[shape]);
    }
    for (int reach = 0; reach < FR_REACHES; reach++) {
        price_row(tally->orientation[reach], prior->orientation[reach], FR_ORIENTATIONS, confidence,
                  prices.orientation[reach]);
        price_row(tally->level[reach], prior->level[reach], FR_SCALE_LEVELS, confidence,
                  prices.level[reach]);
    }
    price_row(tally->luma_level, prior->luma_level, FR_LUMA_LEVELS, confidence, prices.luma_level);
    return prices;
}
