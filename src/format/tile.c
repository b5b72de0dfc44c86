#include "format/tile.h"

fractile_status fr_read_tile_mosaics(fr_coder *coder, const fr_code *code, size_t tile,
                                     fr_bytes corners[FR_MAX_PLANES])
{
    fr_weight_set weights[FR_WEIGHT_SETS];
    fr_reset_weights(fr_priors, weights);
    for (int p = 0; p < code->plane_count; p++) {
        const fr_syntax syntax = fr_tile_syntax(code, p, tile, weights);
        for (size_t root = 0; root < fr_root_count(syntax.tile); root++)
            FR_TRY(fr_read_root(coder, &syntax, root, &corners[p]));
    }
    return FRACTILE_OK;
}

bool fr_read_tile_maps(fr_coder *coder, const fr_code *code, size_t tile,
                       const fr_bytes corners[FR_MAX_PLANES], fr_leaf *const leaves[FR_MAX_PLANES],
                       fr_map_layer layers)
{
    fr_weight_set weights[FR_WEIGHT_SETS];
    fr_syntax syntaxes[FR_MAX_PLANES];
    fr_reset_weights(fr_priors, weights);
    for (int p = 0; p < code->plane_count; p++) {
        syntaxes[p] = fr_tile_syntax(code, p, tile, weights);
        fr_list_leaves(&syntaxes[p], &corners[p], leaves[p]);
    }
    for (fr_map_layer layer = FR_LARGE_MAPS; layer & layers; layer <<= 1) {
        for (int p = 0; p < code->plane_count; p++) {
            fr_map_run run = {.next = leaves[p], .layer = layer};
            if (!fr_read_maps(coder, &syntaxes[p], &run, fr_corner_count(&corners[p])))
                return false;
        }
    }
    return true;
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

void fr_write_tile_maps(fr_coder *coder, const fr_code *code, size_t tile,
                        fr_weight_set weights[FR_WEIGHT_SETS])
{
    fr_reset_weights(fr_priors, weights);
    for (fr_map_layer layer = FR_LARGE_MAPS; layer & FR_ALL_MAPS; layer <<= 1) {
        for (int p = 0; p < code->plane_count; p++) {
            const fr_syntax syntax = fr_tile_syntax(code, p, tile, weights);
            const fr_leaf_list list = fr_tile_leaves(code, p, tile);
            fr_write_maps(coder, &syntax, &(fr_map_run){.next = list.leaves, .layer = layer},
                          list.count);
        }
    }
}
