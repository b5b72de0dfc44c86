/* A trial searches and partitions each plane, band by band, and writes the code. */
#include "encode/block_encoder.h"

#include <math.h>

#include "compute/compute.h"
#include "encode/block_state.h"
#include "encode/classic.h"
#include "encode/leaf_choice.h"
#include "encode/partition.h"

enum { WORKING_ITERATIONS = 5, KEPT_BYTES_PER_PIXEL = 14, KEPT_BYTES_ANYWAY = 1 << 26 };

static void clear_bands(fr_block_encoder *encoder)
{
    for (int p = 0; p < FR_MAX_PLANES; p++)
        for (int b = 0; b < encoder->band_counts[p]; b++)
            fr_band_clear(&encoder->bands[p][b]);
}

/* Luma takes about four fifths of a trial. */
static fractile_status report_progress(const fr_block_encoder *encoder, int plane, double share)
{
    const double of_trial = encoder->code.plane_count == 1 ? share
                            : plane == 0                   ? 0.8 * share
                                                           : 0.7 + 0.1 * (plane + share);
    return fr_progress(encoder->context, encoder->base.done + of_trial * encoder->base.span);
}

static fractile_status partition_plane(fr_block_encoder *encoder, const fr_plane_work *work,
                                       size_t *kept_bytes)
{
    const int p = work->syntax.plane;
    encoder->code.planes[p].leaf_count = 0;
    for (int b = 0; b < encoder->band_counts[p]; b++) {
        fr_band *band = &encoder->bands[p][b];
        FR_TRY(report_progress(encoder, p, (double)b / encoder->band_counts[p]));
        FR_TRY(fr_search_band(band, encoder->matcher, work, encoder->surveys));
        FR_TRY(fr_partition(band, work, encoder->surveys, &encoder->code.planes[p]));
        if (*kept_bytes + fr_band_bytes(band) > encoder->spare_bytes)
            fr_band_clear(band);
        *kept_bytes += fr_band_bytes(band);
    }
    return FRACTILE_OK;
}

static fractile_status map_classic_plane(fr_block_encoder *encoder, const fr_plane_work *work)
{
    fr_plane_code *plane = &encoder->code.planes[work->syntax.plane];
    FR_TRY(fr_list_classic_leaves(work, plane));
    for (size_t first = 0; first < plane->leaf_count; first += FR_CLASSIC_BATCH) {
        const size_t left = plane->leaf_count - first;
        FR_TRY(report_progress(encoder, work->syntax.plane,
                               (double)first / (double)plane->leaf_count));
        FR_TRY(fr_map_classic_leaves(work, plane->leaves + first,
                                     left < FR_CLASSIC_BATCH ? left : FR_CLASSIC_BATCH));
    }
    return FRACTILE_OK;
}

static fractile_status trial(fr_model_encoder *base, double step, fr_bytes *payload)
{
    fr_block_encoder *encoder = (fr_block_encoder *)base;
    fr_code *code = &encoder->code;
    fr_set_step(encoder, step);
    code->iterations = WORKING_ITERATIONS;
    size_t kept_bytes = 0;
    for (int p = 0; p < code->plane_count; p++) {
        const fr_plane_work work = fr_work_on(encoder, &encoder->pool, p);
        FR_TRY(fr_set_search_planes(encoder->context, work.target, work.pool));
        FR_TRY(code->rules.classic_log ? map_classic_plane(encoder, &work)
                                       : partition_plane(encoder, &work, &kept_bytes));
        fr_settle_means(&work, &code->planes[p]);
    }
    /* If nobody will look at it, writing only teaches the weights, for the searches still to come.
     */
    if (!encoder->has_target && encoder->effort.polish_rounds == 0)
        return FRACTILE_OK;
    return fr_write_payload(encoder->context, encoder->transcript, code, payload);
}

static size_t estimate(fr_model_encoder *base, double step)
{
    fr_block_encoder *encoder = (fr_block_encoder *)base;
    fr_set_step(encoder, step);
    double leaves = 0;
    for (int p = 0; p < encoder->code.plane_count; p++) {
        const fr_plane_work work = fr_work_on(encoder, &encoder->pool, p);
        leaves += fr_guess_leaf_count(&work, encoder->surveys);
    }
    return (size_t)leaves; /* on photos, the real code takes about a byte for each of those */
}

static fractile_status refine(fr_model_encoder *base, int round)
{
    fr_block_encoder *encoder = (fr_block_encoder *)base;
    clear_bands(encoder);
    return fr_pool_from_code(encoder, round == 0 ? 8 : 5, &encoder->pool);
}

static void weaken_maps(fr_block_encoder *encoder, int levels)
{
    encoder->effort.weakening = levels;
    clear_bands(encoder);
}

/* The collage theorem bounds the attractor's error only for a contraction. In a regular pattern,
 * maps of scale 1 can fit perfectly and still have nothing to build on. If the attractor strays far
 * from the collage, the picture is coded again with weaker maps, and the cheapest code stays. */
static fractile_status finish(fr_model_encoder *base, size_t wanted_size, fr_bytes *payload)
{
    fr_block_encoder *encoder = (fr_block_encoder *)base;
    fr_code_errors errors;
    FR_TRY(fr_finish_blocks(encoder, wanted_size, payload, &errors));
    if (encoder->checked_drift || encoder->code.rules.classic_log)
        return FRACTILE_OK;
    encoder->checked_drift = true;
    const double per_byte = 8 * fr_work_on(encoder, &encoder->pool, 0).lambda;
    double best = errors.attractor + per_byte * (double)payload->size;
    if (errors.attractor - errors.collage < best / 4)
        return FRACTILE_OK;

    fr_bytes other = {0};
    fractile_status status = FRACTILE_OK;
    int chosen = 0;
    base->span = 0;
    for (int levels = 2; levels < FR_NEAR_UNIT && status == FRACTILE_OK; levels++) {
        weaken_maps(encoder, levels);
        status = trial(base, encoder->step, &other);
        if (status == FRACTILE_OK)
            status = fr_finish_blocks(encoder, 0, &other, &errors);
        const double cost = errors.attractor + per_byte * (double)other.size;
        if (status == FRACTILE_OK && cost < best) {
            best = cost;
            chosen = levels;
            fr_bytes_swap(payload, &other);
        }
    }
    weaken_maps(encoder, chosen);
    fr_bytes_free(&other);
    return status;
}

static void close_encoder(fr_model_encoder *base)
{
    fr_block_encoder *encoder = (fr_block_encoder *)base;
    clear_bands(encoder);
    for (int p = 0; p < FR_MAX_PLANES; p++)
        free(encoder->bands[p]);
    free(encoder->matcher);
    free(encoder->surveys);
    free(encoder->dct);
    fr_transcript_destroy(encoder->transcript);
    fr_code_free(&encoder->code);
    fr_pool_free(&encoder->pool);
    fr_picture_free(&encoder->padded);
    free(encoder);
}

/* Until there is a code, squares of the target stand in for its mosaic. */
static void sketch_mosaic(const fr_plane *plane, const fr_mosaic *mosaic)
{
    for (int y = 0; y < plane->height; y += 4) {
        for (int x = 0; x < plane->width; x += 4) {
            int sum = 0;
            for (int i = 0; i < 16; i++)
                sum += fr_row(plane, y + i / 4)[x + i % 4];
            for (int i = 0; i < 4; i++)
                *fr_cell_at(mosaic, x + i % 2 * 2, y + i / 2 * 2) =
                    (fr_cell){(int16_t)(sum / 16), 3, 3};
        }
    }
}

static fractile_status open_plane(fr_block_encoder *encoder, int p)
{
    const fr_plane *plane = &encoder->target->planes[p];
    sketch_mosaic(plane, &encoder->transcript->mosaics[p]);
    const int count = fr_divide_up(plane->height, FR_BAND_HEIGHT);
    encoder->bands[p] = calloc((size_t)count, sizeof(fr_band));
    if (!encoder->bands[p])
        return fr_out_of_memory(encoder->context);
    encoder->band_counts[p] = count;
    for (int b = 0; b < count; b++)
        encoder->bands[p][b].top = b * FR_BAND_HEIGHT;
    if (!encoder->code.rules.residual)
        return FRACTILE_OK;
    return fr_plane_create(encoder->context, plane->width, plane->height,
                           &encoder->code.planes[p].coefficients);
}

/* Of the search, roughly, for choosing a back end. */
static double cpu_seconds(const fr_code *code)
{
    const double side = 1 << code->rules.far_window_log, step = code->rules.far_step;
    const double domains = fmin(code->width / step, side) * fmin(code->height / step, side);
    return 2e-11 * code->width * code->height *
           (code->rules.classic_log ? domains : 15 * (domains + 200));
}

static fractile_status set_up(fr_block_encoder *encoder)
{
    fractile_context *context = encoder->context;
    const fr_code *code = &encoder->code;
    const fr_plane *luma = &encoder->original->planes[0];
    FR_TRY(fr_compute_prepare(context, cpu_seconds(code)));
    if (luma->width != code->width || luma->height != code->height) {
        FR_TRY(fr_picture_create(context, code->width, code->height, code->plane_count,
                                 code->subsampled, &encoder->padded));
        fr_picture_copy(encoder->original, &encoder->padded);
        encoder->target = &encoder->padded;
    }
    FR_TRY(fr_transcript_create(context, code, &encoder->transcript));
    if (code->rules.classic_log)
        return FRACTILE_OK;
    FR_TRY(fr_pool_from_target(encoder, &encoder->pool));
    for (int p = 0; p < code->plane_count; p++)
        FR_TRY(open_plane(encoder, p));
    encoder->dct = code->rules.residual ? fr_dct_create() : NULL;
    encoder->matcher = fr_matcher_create();
    encoder->surveys = calloc((size_t)fr_thread_count(context->threads), sizeof(fr_survey));
    const bool allocated =
        encoder->matcher && encoder->surveys && (encoder->dct || !code->rules.residual);
    return allocated ? FRACTILE_OK : fr_out_of_memory(context);
}

static fr_effort effort_for(const fractile_encode_settings *settings)
{
    fr_effort effort = fr_effort_of(settings->effort);
    if (settings->classic || settings->pool == FRACTILE_POOL_WHOLE)
        effort.far_window_log = FR_WHOLE_WINDOW;
    if (settings->no_maps)
        effort.near_passes = effort.far_window_log = effort.rounds = 0;
    if (settings->classic) {
        effort.far_step = settings->classic_step;
        effort.rounds = effort.polish_rounds = 0;
    }
    /* A residual does much of the maps' work, but makes the survey's prices less sure. */
    if (settings->residual) {
        effort.near.share /= 2;
        effort.far.share /= 2;
        effort.pricing.share = fmaxf(effort.pricing.share, 0.04F);
        effort.polish_rounds = fr_max(effort.polish_rounds, 1);
    }
    return effort;
}

fractile_status fr_block_encoder_open(fractile_context *context, const fr_picture *picture,
                                      const fractile_encode_settings *settings,
                                      fr_model_encoder **encoder)
{
    *encoder = NULL;
    fr_block_encoder *opened = malloc(sizeof *opened);
    if (!opened)
        return fr_out_of_memory(context);
    const fr_effort effort = effort_for(settings);
    const fr_rules rules = {
        .classic_log = settings->classic ? fr_bit_length((uint32_t)settings->classic_block) - 1 : 0,
        .far_step = effort.far_step,
        .far_window_log = effort.far_window_log,
        .isometries = settings->isometries == FR_ISOMETRIES,
        .residual = settings->residual,
    };
    const fr_plane *luma = &picture->planes[0];
    const bool has_target = settings->target != FRACTILE_TARGET_QUALITY;
    *opened = (fr_block_encoder){
        .base = {.estimate = estimate,
                 .trial = trial,
                 .refine = refine,
                 .rounds = effort.rounds,
                 .finish = finish,
                 .steering = effort.polish_rounds > 0 ? 0.04 : 0,
                 .close = close_encoder},
        .context = context,
        .effort = effort,
        .maps = !settings->no_maps,
        .has_target = has_target,
        .original = picture,
        .target = picture,
        .code = fr_code_init(rules, luma->width, luma->height, picture->plane_count,
                             picture->subsampled),
        .spare_bytes = has_target ? KEPT_BYTES_ANYWAY + (size_t)luma->width * (size_t)luma->height *
                                                            KEPT_BYTES_PER_PIXEL
                                  : 0,
    };
    const fractile_status status = set_up(opened);
    if (status == FRACTILE_OK)
        *encoder = &opened->base;
    else
        close_encoder(&opened->base);
    return status;
}
