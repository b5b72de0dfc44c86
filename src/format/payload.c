#include "format/payload.h"

#include "format/leaf_coding.h"

static int code_in_range(fr_coder *coder, int low, int high, int value)
{
    return low + (int)fr_code_uniform(coder, (uint32_t)(high - low + 1), (uint32_t)(value - low));
}

static void code_rules(fr_coder *coder, fr_rules *rules, int *iterations)
{
    *iterations = code_in_range(coder, 1, FR_MAX_STORED_ITERATIONS, *iterations);
    rules->classic_log = code_in_range(coder, 0, FR_ROOT_LOG, rules->classic_log);
    rules->far_step = code_in_range(coder, 1, 255, rules->far_step);
    rules->far_window_log = code_in_range(coder, 0, FR_WHOLE_WINDOW, rules->far_window_log);
    rules->isometries = code_in_range(coder, 0, 1, rules->isometries);
    rules->residual = code_in_range(coder, 0, 1, rules->residual);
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

/* The coder and the syntax are copied, so that they can stay in registers. */
FR_INLINE fractile_status code_leaves_as(fr_coder_mode mode, fr_coder *shared, fr_syntax syntax,
                                         fr_plane_code *plane)
{
    fr_coder coder = *shared;
    coder.mode = mode;
    fractile_status status = fr_code_mosaic(&coder, &syntax, plane);
    if (status == FRACTILE_OK)
        status = fr_code_maps(&coder, &syntax, plane);
    *shared = coder;
    return status;
}

FR_VECTORISED static fractile_status read_leaves(fr_coder *coder, const fr_syntax *syntax,
                                                 fr_plane_code *plane)
{
    return code_leaves_as(FR_READ, coder, *syntax, plane);
}

FR_VECTORISED static fractile_status
write_or_measure_leaves(fr_coder *coder, const fr_syntax *syntax, fr_plane_code *plane)
{
    return code_leaves_as(coder->mode == FR_WRITE ? FR_WRITE : FR_MEASURE, coder, *syntax, plane);
}

static fractile_status code_planes(fr_coder *coder, fr_transcript *transcript, fr_code *code)
{
    fr_reset_weights(transcript->weights);
    for (int p = 0; p < code->plane_count; p++) {
        fr_plane_code *plane = &code->planes[p];
        plane->step = code_in_range(coder, 1, UINT16_MAX, plane->step);
        fr_coder_book(coder, FR_SYMBOL_RULES);
        if (!code->rules.classic_log)
            code_filter(coder, &plane->filter);
        const fr_syntax syntax = fr_plane_syntax(code, p, transcript->weights, transcript->mosaics);
        FR_TRY(coder->mode == FR_READ ? read_leaves(coder, &syntax, plane)
                                      : write_or_measure_leaves(coder, &syntax, plane));
    }
    return FRACTILE_OK;
}

fractile_status fr_transcript_create(fractile_context *context, const fr_code *code,
                                     fr_transcript **transcript)
{
    /* Padding a very thin picture must not take it far past the limit. */
    *transcript = NULL;
    const uint64_t area = (uint64_t)code->width * (uint64_t)code->height;
    if (area > 1 << 20 && area / 4 > context->settings.max_pixels)
        return FR_FAIL(context, FRACTILE_ERROR_LIMIT,
                       "padded to whole blocks, the picture is over the pixel limit");
    *transcript = calloc(1, sizeof **transcript);
    if (!*transcript)
        return fr_out_of_memory(context);
    fr_reset_weights((*transcript)->weights);
    fractile_status status = FRACTILE_OK;
    for (int p = 0; p < code->plane_count && status == FRACTILE_OK; p++)
        status = fr_mosaic_create(context, fr_plane_width(code, p), fr_plane_height(code, p),
                                  &(*transcript)->mosaics[p]);
    if (status != FRACTILE_OK) {
        fr_transcript_destroy(*transcript);
        *transcript = NULL;
    }
    return status;
}

void fr_transcript_destroy(fr_transcript *transcript)
{
    for (int p = 0; transcript && p < FR_MAX_PLANES; p++)
        fr_mosaic_free(&transcript->mosaics[p]);
    free(transcript);
}

void fr_transcribe(fr_coder *coder, fr_transcript *transcript, fr_code *code)
{
    code_rules(coder, &code->rules, &code->iterations);
    (void)code_planes(coder, transcript, code); /* only reading can fail */
}

fractile_status fr_write_payload(fractile_context *context, fr_transcript *transcript,
                                 fr_code *code, fr_bytes *payload)
{
    payload->size = 0;
    fr_coder coder = fr_coder_writer(payload);
    fr_transcribe(&coder, transcript, code);
    fr_coder_finish(&coder);
    return payload->failed ? fr_out_of_memory(context) : FRACTILE_OK;
}

static fr_code read_rules(fr_coder *coder, const fr_payload *payload)
{
    fr_rules rules = {0};
    int iterations = 0;
    code_rules(coder, &rules, &iterations);
    fr_code code = fr_code_init(rules, payload->width, payload->height, payload->plane_count,
                                payload->subsampled);
    code.iterations = iterations;
    return code;
}

static fractile_status damaged(fractile_context *context)
{
    return FR_FAIL(context, FRACTILE_ERROR_DAMAGED, "the file is damaged: its code is not valid");
}

fractile_status fr_read_rules(fractile_context *context, const fr_payload *payload, fr_code *code)
{
    fr_coder coder = fr_coder_reader(payload->data, payload->size);
    *code = read_rules(&coder, payload);
    return fr_coder_overran(&coder) ? damaged(context) : FRACTILE_OK;
}

fractile_status fr_read_payload(fractile_context *context, const fr_payload *payload, fr_code *code,
                                fr_transcript **transcript)
{
    fr_coder coder = fr_coder_reader(payload->data, payload->size);
    *code = read_rules(&coder, payload);
    fractile_status status = fr_transcript_create(context, code, transcript);
    for (int p = 0; code->rules.residual && p < code->plane_count && status == FRACTILE_OK; p++)
        status = fr_plane_create(context, fr_plane_width(code, p), fr_plane_height(code, p),
                                 &code->planes[p].coefficients);
    if (status == FRACTILE_OK)
        status = code_planes(&coder, *transcript, code);
    if (status == FRACTILE_OK)
        return status;
    fr_transcript_destroy(*transcript);
    *transcript = NULL;
    fr_code_free(code);
    if (status == FRACTILE_ERROR_DAMAGED)
        return damaged(context);
    return status == FRACTILE_ERROR_MEMORY ? fr_out_of_memory(context) : status;
}
