#include "format/tile.h"

fractile_status fr_read_tile_mosaics(fr_coder *coder, const fr_code *code, size_t tile,
                                     fr_weight_set weights[FR_WEIGHT_SETS],
                                     fr_leaf_list lists[FR_MAX_PLANES])
{
    fr_reset_weights(fr_priors, weights);
    for (int p = 0; p < code->plane_count; p++) {
        const fr_syntax syntax = fr_tile_syntax(code, p, tile, weights);
        for (size_t root = 0; root < fr_root_count(syntax.tile); root++)
            FR_TRY(fr_read_root(coder, &syntax, root, &lists[p]));
        if (!fr_trim_leaves(&lists[p]))
            return FRACTILE_ERROR_MEMORY;
    }
    return FRACTILE_OK;
}

void fr_write_tile_mosaics(fr_coder *coder, const fr_code *code, size_t tile,
                           fr_weight_set weights[FR_WEIGHT_SETS])
{
    fr_reset_weights(fr_priors, weights);
    for (int p = 0; p < code->plane_count; p++) {
        const fr_syntax syntax = fr_tile_syntax(code, p, tile, weights);
        fr_write_mosaic(coder, &syntax, fr_tile_leaves(code, p, tile).leaves);
    }
}

static bool code_layer(fr_coder *coder, const fr_code *code, size_t tile,
                       fr_weight_set weights[FR_WEIGHT_SETS], fr_map_layer layer)
{
    for (int p = 0; p < code->plane_count; p++) {
        const fr_syntax syntax = fr_tile_syntax(code, p, tile, weights);
        const fr_leaf_list list = fr_tile_leaves(code, p, tile);
        fr_map_run run = {.next = list.leaves, .layer = layer};
        if (coder->mode != FR_READ)
            fr_write_maps(coder, &syntax, &run, list.count);
        else if (!fr_read_maps(coder, &syntax, &run, list.count))
            return false;
    }
    return true;
}

bool fr_code_tile_maps(fr_coder *coder, const fr_code *code, size_t tile,
                       fr_weight_set weights[FR_WEIGHT_SETS], fr_map_layer layers)
{
    fr_reset_weights(fr_priors, weights);
    return code_layer(coder, code, tile, weights, FR_LARGE_MAPS) &&
           (!(layers & FR_SMALL_MAPS) || code_layer(coder, code, tile, weights, FR_SMALL_MAPS));
}
