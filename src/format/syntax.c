#include "format/syntax.h"

enum { MIN_MEAN_STEP = FR_LEVEL / 4 };

const uint8_t fr_grades[256] = {
    0,  1,  2,  3,  4,  4,  5,  5,  6,  6,  6,  6,  7,  7,  7,  7,  8,  8,  8,  8,  8,  8,  8,  8,
    9,  9,  9,  9,  9,  9,  9,  9,  10, 10, 10, 10, 10, 10, 10, 10, 10, 10, 10, 10, 10, 10, 10, 10,
    11, 11, 11, 11, 11, 11, 11, 11, 11, 11, 11, 11, 11, 11, 11, 11, 12, 12, 12, 12, 12, 12, 12, 12,
    12, 12, 12, 12, 12, 12, 12, 12, 12, 12, 12, 12, 12, 12, 12, 12, 12, 12, 12, 12, 12, 12, 12, 12,
    13, 13, 13, 13, 13, 13, 13, 13, 13, 13, 13, 13, 13, 13, 13, 13, 13, 13, 13, 13, 13, 13, 13, 13,
    13, 13, 13, 13, 13, 13, 13, 13, 14, 14, 14, 14, 14, 14, 14, 14, 14, 14, 14, 14, 14, 14, 14, 14,
    14, 14, 14, 14, 14, 14, 14, 14, 14, 14, 14, 14, 14, 14, 14, 14, 14, 14, 14, 14, 14, 14, 14, 14,
    14, 14, 14, 14, 14, 14, 14, 14, 14, 14, 14, 14, 14, 14, 14, 14, 14, 14, 14, 14, 14, 14, 14, 14,
    15, 15, 15, 15, 15, 15, 15, 15, 15, 15, 15, 15, 15, 15, 15, 15, 15, 15, 15, 15, 15, 15, 15, 15,
    15, 15, 15, 15, 15, 15, 15, 15, 15, 15, 15, 15, 15, 15, 15, 15, 15, 15, 15, 15, 15, 15, 15, 15,
    15, 15, 15, 15, 15, 15, 15, 15, 15, 15, 15, 15, 15, 15, 15, 15};

const uint8_t fr_signed_grades[129] = {
    0,  1,  1,  1,  1,  1,  1,  1,  1,  1,  1,  1,  1,  1,  1,  1,  1,  1,  1,  1,  1,  1,
    1,  1,  1,  1,  1,  1,  1,  1,  1,  1,  1,  2,  2,  2,  2,  2,  2,  2,  2,  2,  2,  2,
    2,  2,  2,  2,  2,  3,  3,  3,  3,  3,  3,  3,  3,  4,  4,  4,  4,  5,  5,  6,  7,  8,
    9,  9,  10, 10, 10, 10, 11, 11, 11, 11, 11, 11, 11, 11, 12, 12, 12, 12, 12, 12, 12, 12,
    12, 12, 12, 12, 12, 12, 12, 12, 13, 13, 13, 13, 13, 13, 13, 13, 13, 13, 13, 13, 13, 13,
    13, 13, 13, 13, 13, 13, 13, 13, 13, 13, 13, 13, 13, 13, 13, 13, 13, 13, 14};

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
