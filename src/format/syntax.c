#include "format/syntax.h"

enum { MIN_MEAN_STEP = FR_LEVEL / 4 };

/* 1.1 steps over the root of the area, as for any other coefficient of the block. */
static int mean_step(int step, int log_area)
{
    return fr_max(step * (log_area % 2 ? 199 : 282) >> (8 + log_area / 2), MIN_MEAN_STEP);
}

fr_syntax fr_plane_syntax(const fr_code *code, int plane, fr_weight_set weights[FR_WEIGHT_SETS],
                          const fr_mosaic *mosaics)
{
    fr_syntax syntax = {
        .geometry = fr_plane_geometry(code, plane),
        .plane = plane,
        .weights = &weights[plane > 0].named,
        .mosaic = &mosaics[plane],
        .luma = plane > 0 ? &mosaics[0] : NULL,
        .cb = plane == 2 ? &mosaics[1] : NULL,
        .subsampled = code->subsampled,
    };
    for (int log_area = 0; log_area <= FR_MAX_LOG_AREA; log_area++) {
        syntax.mean_steps[log_area] = mean_step(code->planes[plane].step, log_area);
        syntax.per_step[log_area] = (1 << 18) / syntax.mean_steps[log_area];
    }
    return syntax;
}

void fr_reset_weights(fr_weight_set weights[FR_WEIGHT_SETS])
{
    for (int set = 0; set < FR_WEIGHT_SETS; set++)
        for (int i = 0; i < FR_WEIGHT_COUNT; i++)
            weights[set].all[i] = (int16_t)(fr_priors[set][i] * (1 << FR_PRIOR_SHIFT));
}
