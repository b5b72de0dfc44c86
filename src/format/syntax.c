#include "format/syntax.h"

enum { NO_LANDMARK = -(1 << 20) };

/* The landmarks keep black, white and greys exact beside other colours. */
static void set_landmarks(const fr_code *code, int plane, int landmarks[2])
{
    landmarks[0] = plane == 0 ? 0 : FR_SAMPLE_MIDDLE;
    landmarks[1] = plane == 0 ? FR_SAMPLE_WHITE : FR_SAMPLE_MIDDLE;
    if (code->rules.version == FR_FIRST_VERSION)
        landmarks[0] = landmarks[1] = NO_LANDMARK;
}

static fr_shape shape_of(const fr_code *code, int plane, fr_block block)
{
    const int step = fr_mean_step(&code->planes[plane].steps, block.log_width + block.log_height);
    const int cuts = fr_can_cut(block, FR_CUT_WIDTH) << FR_CUT_WIDTH |
                     fr_can_cut(block, FR_CUT_HEIGHT) << FR_CUT_HEIGHT;
    return (fr_shape){
        .offsets = fr_offsets_of(&code->planes[plane].mosaic, block),
        .mean_step = step,
        .per_step = (1 << 18) / step,
        .log_width = (uint8_t)block.log_width,
        .log_height = (uint8_t)block.log_height,
        .index = (uint8_t)fr_shape_index(block),
        .area = (uint8_t)fr_area_index(block),
        .cuts = (uint8_t)(code->rules.classic_log ? 0 : cuts),
        /* The longer edge has the larger say. */
        .upper_share = (uint8_t)fr_clamp(8 + 3 * (block.log_width - block.log_height), 1, 15),
    };
}

fr_syntax fr_tile_syntax(const fr_code *code, int plane, size_t tile,
                         fr_weight_set weights[FR_WEIGHT_SETS])
{
    fr_syntax syntax = {
        .geometry = fr_plane_geometry(code, plane),
        .tile = fr_tile_box(code, plane, tile),
        .weights = &weights[plane > 0].named,
        .mosaic = code->planes[plane].mosaic,
        .luma = plane > 0 ? &code->planes[0].mosaic : NULL,
        .cb = plane == 2 ? &code->planes[1].mosaic : NULL,
        .coefficients = &code->planes[plane].coefficients,
        .subsampled = code->subsampled,
    };
    set_landmarks(code, plane, syntax.landmarks);
    for (int log_width = 1; log_width <= FR_ROOT_LOG; log_width++) {
        for (int log_height = fr_max(log_width - FR_MAX_ASPECT, 1);
             log_height <= fr_min(log_width + FR_MAX_ASPECT, FR_ROOT_LOG); log_height++) {
            const fr_block block = {0, 0, log_width, log_height};
            syntax.shapes[fr_shape_index(block)] = shape_of(code, plane, block);
        }
    }
    return syntax;
}

void fr_reset_weights(const fr_prior_sets priors, fr_weight_set weights[FR_WEIGHT_SETS])
{
    for (int set = 0; set < FR_WEIGHT_SETS; set++)
        for (int i = 0; i < FR_WEIGHT_COUNT; i++)
            weights[set].all[i] = (int16_t)(priors[set][i] * (1 << FR_PRIOR_SHIFT));
}
