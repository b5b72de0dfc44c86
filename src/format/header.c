#include "format/header.h"

static int code_in_range(fr_coder *coder, int low, int high, int value)
{
    return low + (int)fr_code_uniform(coder, (uint32_t)(high - low + 1), (uint32_t)(value - low));
}

void fr_code_rules(fr_coder *coder, fr_code *code)
{
    fr_rules *rules = &code->rules;
    code->iterations = code_in_range(coder, 1, FR_MAX_STORED_ITERATIONS, code->iterations);
    rules->classic_log = code_in_range(coder, 0, FR_ROOT_LOG, rules->classic_log);
    rules->far_step = code_in_range(coder, 1, FR_MAX_FAR_STEP, rules->far_step);
    rules->far_window_log = code_in_range(coder, 0, FR_WHOLE_WINDOW, rules->far_window_log);
    rules->isometries = (uint8_t)code_in_range(coder, 0, 1, rules->isometries);
    rules->residual = (uint8_t)code_in_range(coder, 0, 1, rules->residual);
    if (rules->version == FR_FIRST_VERSION)
        return;
    rules->copies = (uint8_t)code_in_range(coder, 0, 1, rules->copies);
    code->tile_log = code_in_range(coder, FR_MIN_TILE_LOG, FR_MAX_TILE_LOG, code->tile_log);
}

fr_code fr_code_from_rules(fr_coder *coder, const fr_payload *payload)
{
    fr_code read = {.rules.version = payload->version};
    fr_code_rules(coder, &read);
    fr_code code = fr_code_init(read.rules, payload->width, payload->height, payload->plane_count,
                                payload->subsampled);
    code.iterations = read.iterations;
    if (read.tile_log)
        code.tile_log = read.tile_log;
    return code;
}

int fr_code_filter_weight(fr_coder *coder, int weight)
{
    const uint32_t folded = (uint32_t)(weight > 0 ? 2 * weight - 1 : -2 * weight);
    const uint32_t high = fr_code_golomb(coder, folded / 8);
    const int coded = (int)(8 * high + fr_code_uniform(coder, 8, folded % 8));
    return fr_clamp(coded % 2 ? (coded + 1) / 2 : -coded / 2, -FR_FILTER_MAX_WEIGHT,
                    FR_FILTER_MAX_WEIGHT);
}

static void code_filter(fr_coder *coder, fr_filter *filter)
{
    for (int class = 0; class < FR_FILTER_CLASSES; class ++) {
        bool used = false;
        for (int i = 0; i < FR_FILTER_TERMS; i++)
            used |= filter->weights[i][class] != 0;
        used = code_in_range(coder, 0, 1, used);
        for (int i = 0; used && i < FR_FILTER_TERMS; i++)
            filter->weights[i][class] =
                (int16_t)fr_code_filter_weight(coder, filter->weights[i][class]);
    }
    fr_coder_book(coder, FR_SYMBOL_FILTER);
}

static int code_next_band(fr_coder *coder, int step, int next)
{
    const int ratio = fr_divide_up(next * FR_BAND_RATIO_ONE, step);
    return fr_next_band_step(step, code_in_range(coder, 1, FR_BAND_RATIO_ONE, ratio));
}

void fr_code_plane_header(fr_coder *coder, const fr_rules *rules, fr_plane_code *plane)
{
    const bool has_bands = rules->version != FR_FIRST_VERSION && !rules->classic_log;
    int32_t *steps = plane->steps.bands;
    steps[0] = code_in_range(coder, 1, FR_MAX_STEP_CODE, steps[0]);
    for (int band = 1; band < FR_BANDS; band++)
        steps[band] = has_bands ? code_next_band(coder, steps[band - 1], steps[band]) : steps[0];
    if (has_bands)
        plane->seam_strength = code_in_range(coder, 0, FR_MAX_SEAM_STRENGTH, plane->seam_strength);
    fr_coder_book(coder, FR_SYMBOL_RULES);
    if (!rules->classic_log)
        code_filter(coder, &plane->filter);
}

void fr_code_header(fr_coder *coder, fr_code *code)
{
    fr_code_rules(coder, code);
    for (int p = 0; p < code->plane_count; p++)
        fr_code_plane_header(coder, &code->rules, &code->planes[p]);
}
