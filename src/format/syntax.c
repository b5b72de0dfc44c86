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

fr_syntax fr_tile_syntax(const fr_code *code, int plane, size_t tile,
                         fr_weight_set weights[FR_WEIGHT_SETS])
{
    fr_syntax syntax = {
        .geometry = fr_plane_geometry(code, plane),
        .tile = fr_tile_box(code, plane, tile),
        .weights = &weights[plane > 0].named,
        .mosaic = &code->planes[plane].mosaic,
        .luma = plane > 0 ? &code->planes[0].mosaic : NULL,
        .cb = plane == 2 ? &code->planes[1].mosaic : NULL,
        .coefficients = &code->planes[plane].coefficients,
        .subsampled = code->subsampled,
    };
    set_landmarks(code, plane, syntax.landmarks);
    for (int log_area = 0; log_area <= FR_MAX_LOG_AREA; log_area++) {
        syntax.mean_steps[log_area] = fr_mean_step(&code->planes[plane].steps, log_area);
        syntax.per_step[log_area] = (1 << 18) / syntax.mean_steps[log_area];
    }
    return syntax;
}

void fr_reset_weights(const fr_prior_sets priors, fr_weight_set weights[FR_WEIGHT_SETS])
{
    for (int set = 0; set < FR_WEIGHT_SETS; set++)
        for (int i = 0; i < FR_WEIGHT_COUNT; i++)
            weights[set].all[i] = (int16_t)(priors[set][i] * (1 << FR_PRIOR_SHIFT));
}
