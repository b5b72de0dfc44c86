#include "format/payload.h"

#include "format/residual_syntax.h"

/* One plane on its way through the coder. */
typedef struct plane_walk {
    fr_coder *coder;
    fr_syntax syntax;
    fr_plane_code *plane;
    size_t next; /* the leaf that comes next */
} plane_walk;

static int code_number(fr_coder *coder, int low, int high, int value)
{
    return low + (int)fr_code_uniform(coder, (uint32_t)(high - low + 1), (uint32_t)(value - low));
}

static void code_rules(fr_coder *coder, fr_rules *rules, int *iterations)
{
    *iterations = code_number(coder, 1, FR_MAX_STORED_ITERATIONS, *iterations);
    rules->classic_log = code_number(coder, 0, FR_ROOT_LOG, rules->classic_log);
    rules->max_aspect = code_number(coder, 1, FR_MAX_ASPECT, rules->max_aspect);
    rules->far_step = code_number(coder, 1, 255, rules->far_step);
    rules->far_window_log = code_number(coder, 0, FR_WHOLE_WINDOW, rules->far_window_log);
    rules->isometries = code_number(coder, 0, 1, rules->isometries);
    rules->residual = code_number(coder, 0, 1, rules->residual);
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
        used = code_number(coder, 0, 1, used);
        for (int i = 0; used && i < FR_FILTER_TERMS; i++)
            filter->weights[i][class] =
                (int16_t)fr_code_filter_weight(coder, filter->weights[i][class]);
    }
    fr_coder_book(coder, FR_SYMBOL_FILTER);
}

static size_t leaves_within(const fr_leaf *leaves, size_t count, fr_block block)
{
    size_t found = 0;
    while (found < count && (leaves[found].x - block.x) >> block.log_width == 0 &&
           (leaves[found].y - block.y) >> block.log_height == 0)
        found++;
    return found;
}

/* A list of leaves does not say how it was cut, but its order does: the upper half comes first if
 * the height was cut, and holds half the area. */
static fr_cut cut_of(const plane_walk *walk, fr_block block)
{
    if (walk->coder->mode == FR_READ)
        return FR_UNCUT;
    const fr_leaf *leaves = walk->plane->leaves + walk->next;
    if (leaves->log_width == block.log_width && leaves->log_height == block.log_height)
        return FR_UNCUT;
    const fr_block upper = fr_half(block, FR_CUT_HEIGHT, 0);
    const size_t count = leaves_within(leaves, walk->plane->leaf_count - walk->next, upper);
    int area = 0;
    for (size_t i = 0; i < count; i++) {
        if (leaves[i].log_height > upper.log_height)
            return FR_CUT_WIDTH;
        area += 1 << fr_log_area(&leaves[i]);
    }
    return area == 1 << (upper.log_width + upper.log_height) ? FR_CUT_HEIGHT : FR_CUT_WIDTH;
}

static void code_mean(plane_walk *walk, fr_block block, const fr_border *border)
{
    const fr_mean_context context = fr_predict_mean(&walk->syntax, block, border);
    fr_leaf *leaf = &walk->plane->leaves[walk->next++];
    if (walk->coder->mode == FR_READ) {
        const int steps = fr_code_mean_steps(walk->coder, &walk->syntax, &context, 0);
        *leaf = fr_flat_leaf(block, fr_mean_after(&context, steps));
    } else {
        fr_code_mean_steps(walk->coder, &walk->syntax, &context,
                           fr_steps_to_mean(&context, leaf->mean));
    }
    fr_mosaic_paint(walk->syntax.mosaic, block, leaf->mean);
    fr_coder_book(walk->coder, FR_SYMBOL_MEAN);
}

static fr_cut code_tree(plane_walk *walk, fr_block block, int origin)
{
    if (fr_is_outside(&walk->syntax.geometry, block))
        return FR_UNCUT;
    fr_cut cut = fr_forced_cut(&walk->syntax.geometry, block);
    if (cut == FR_UNCUT) {
        const fr_border border = fr_read_border(&walk->syntax, block);
        cut = fr_code_cut(walk->coder, &walk->syntax, block, &border, origin, cut_of(walk, block));
        fr_coder_book(walk->coder, FR_SYMBOL_PARTITION);
        if (cut == FR_UNCUT) {
            code_mean(walk, block, &border);
            return cut;
        }
    }
    const fr_cut first = code_tree(walk, fr_half(block, cut, 0), fr_origin(cut, 0, FR_UNCUT));
    code_tree(walk, fr_half(block, cut, 1), fr_origin(cut, 1, first));
    return cut;
}

static fractile_status code_mosaic(plane_walk *walk)
{
    const bool reading = walk->coder->mode == FR_READ;
    for (int y = 0; y < walk->syntax.geometry.height; y += FR_ROOT_SIDE) {
        for (int x = 0; x < walk->syntax.geometry.width; x += FR_ROOT_SIDE) {
            if (reading && !fr_reserve_leaves(walk->plane, FR_ROOT_SIDE * FR_ROOT_SIDE / 4))
                return FRACTILE_ERROR_MEMORY;
            code_tree(walk, (fr_block){x, y, FR_ROOT_LOG, FR_ROOT_LOG}, FR_ROOT_ORIGIN);
            if (reading)
                walk->plane->leaf_count = walk->next;
            if (fr_coder_overran(walk->coder))
                return FRACTILE_ERROR_DAMAGED;
        }
    }
    return FRACTILE_OK;
}

static fractile_status code_maps(plane_walk *walk)
{
    fr_history history = {0};
    for (size_t i = 0; i < walk->plane->leaf_count; i++) {
        fr_leaf *leaf = &walk->plane->leaves[i];
        const fr_setting setting = fr_read_setting(&walk->syntax, fr_leaf_block(leaf), leaf->mean);
        if (!fr_code_map(walk->coder, &walk->syntax, &setting, &history, leaf))
            return FRACTILE_ERROR_DAMAGED;
        if (walk->syntax.geometry.rules.residual) {
            fr_code_residual(walk->coder, &walk->syntax, &setting, &history, leaf,
                             &walk->plane->coefficients);
            fr_coder_book(walk->coder, FR_SYMBOL_RESIDUAL);
        }
        if (fr_coder_overran(walk->coder))
            return FRACTILE_ERROR_DAMAGED;
    }
    return FRACTILE_OK;
}

static fractile_status code_planes(fr_coder *coder, fr_transcript *transcript, fr_code *code)
{
    fr_reset_weights(transcript->weights);
    for (int p = 0; p < code->plane_count; p++) {
        fr_plane_code *plane = &code->planes[p];
        plane->step = code_number(coder, 1, UINT16_MAX, plane->step);
        fr_coder_book(coder, FR_SYMBOL_RULES);
        if (!code->rules.classic_log)
            code_filter(coder, &plane->filter);
        plane_walk walk = {
            coder, fr_plane_syntax(code, p, transcript->weights, transcript->mosaics), plane, 0};
        FR_TRY(code_mosaic(&walk));
        FR_TRY(code_maps(&walk));
    }
    return FRACTILE_OK;
}

fractile_status fr_transcript_create(fractile_context *context, const fr_code *code,
                                     fr_transcript **transcript)
{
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
    return status == FRACTILE_ERROR_MEMORY ? fr_out_of_memory(context) : damaged(context);
}
