#include "encode/block_encoder.h"

#include "compute/compute.h"
#include "decode/finish.h"
#include "decode/iterates.h"
#include "encode/classic.h"
#include "encode/convergence.h"
#include "encode/filter_fit.h"
#include "encode/leaf_choice.h"
#include "encode/partition.h"
#include "encode/polish.h"
#include "format/payload.h"

enum { WORKING_ITERATIONS = 6, KEPT_BYTES_PER_PIXEL = 14, KEPT_BYTES_ANYWAY = 1 << 26 };

typedef struct block_encoder {
    fr_model_encoder base;
    fractile_context *context;
    fr_effort effort;

    bool maps;
    const fr_picture *original;
    fr_picture padded; /* only if the original is not whole blocks */
    const fr_picture *target;
    fr_picture decoded; /* the pool, once there has been a code */
    fr_plane half_luma;
    fr_code code;
    fr_transcript *transcript;
    fr_dct *dct;
    fr_matcher *matcher;
    fr_survey *surveys; /* one for each thread */
    fr_band *bands[FR_MAX_PLANES];
    int band_counts[FR_MAX_PLANES];
    size_t spare_bytes; /* for keeping bands from trial to trial */
    double step;
} block_encoder;

static const fr_picture *pool_of(const block_encoder *encoder)
{
    return encoder->decoded.plane_count ? &encoder->decoded : encoder->target;
}

static double step_of_plane(const block_encoder *encoder, int plane)
{
    return encoder->step * (plane == 0 ? 1 : encoder->code.subsampled ? 0.36 : 0.8);
}

static fr_plane_work work_on(block_encoder *encoder, int plane)
{
    const fr_picture *pool = pool_of(encoder);
    const double step = step_of_plane(encoder, plane);
    const fr_plane *luma = encoder->code.subsampled ? &encoder->half_luma : &pool->planes[0];
    return (fr_plane_work){
        .context = encoder->context,
        .syntax = fr_plane_syntax(&encoder->code, plane, encoder->transcript->weights,
                                  encoder->transcript->mosaics),
        .effort = &encoder->effort,
        .target = &encoder->target->planes[plane],
        .pool = &pool->planes[plane],
        .luma = plane > 0 && encoder->maps ? luma : NULL,
        .dct = encoder->dct,
        .coefficients = &encoder->code.planes[plane].coefficients,
        .step = (float)encoder->code.planes[plane].step / FR_LEVEL,
        .lambda = encoder->code.rules.classic_log ? 0 : (float)(0.14 * step * step),
    };
}

static void refresh_half_luma(block_encoder *encoder)
{
    const fr_plane *luma = &pool_of(encoder)->planes[0], *half = &encoder->half_luma;
    for (int y = 0; y < half->height; y++) {
        const int16_t *upper = fr_row(luma, 2 * y), *lower = upper + luma->stride;
        int16_t *row = fr_row(half, y);
        for (ptrdiff_t x = 0; x < half->width; x++)
            row[x] =
                (int16_t)((upper[2 * x] + upper[2 * x + 1] + lower[2 * x] + lower[2 * x + 1] + 2) >>
                          2);
    }
}

static void clear_bands(block_encoder *encoder)
{
    for (int p = 0; p < FR_MAX_PLANES; p++)
        for (int s = 0; s < encoder->band_counts[p]; s++)
            fr_band_clear(&encoder->bands[p][s]);
}

static fractile_status partition_plane(block_encoder *encoder, const fr_plane_work *work,
                                       size_t *kept_bytes)
{
    const int p = work->syntax.plane;
    encoder->code.planes[p].leaf_count = 0;
    FR_TRY(fr_set_search_planes(encoder->context, work->target, work->pool));
    for (int s = 0; s < encoder->band_counts[p]; s++) {
        fr_band *band = &encoder->bands[p][s];
        FR_TRY(fr_search_band(band, encoder->matcher, work, encoder->surveys));
        FR_TRY(fr_partition(band, work, encoder->surveys, &encoder->code.planes[p]));
        if (*kept_bytes + fr_band_bytes(band) > encoder->spare_bytes)
            fr_band_clear(band);
        *kept_bytes += fr_band_bytes(band);
    }
    return FRACTILE_OK;
}

static fractile_status trial(fr_model_encoder *base, double step, fr_bytes *payload)
{
    block_encoder *encoder = (block_encoder *)base;
    fr_code *code = &encoder->code;
    const int classic_log = code->rules.classic_log;
    encoder->step = step;
    code->iterations = WORKING_ITERATIONS;
    size_t kept_bytes = 0;
    for (int p = 0; p < code->plane_count; p++) {
        code->planes[p].step = classic_log ? fr_classic_step(classic_log)
                                           : (int)(step_of_plane(encoder, p) * FR_LEVEL + 0.5);
        const fr_plane_work work = work_on(encoder, p);
        FR_TRY(classic_log ? fr_encode_classic(&work, &code->planes[p])
                           : partition_plane(encoder, &work, &kept_bytes));
        fr_settle_means(&work, &code->planes[p]);
    }
    return fr_write_payload(encoder->context, encoder->transcript, code, payload);
}

/* Moves each sample of `picture` towards the target, by `share` sixteenths. */
static void lean_towards(const fr_picture *target, int share, const fr_picture *picture)
{
    for (int p = 0; p < picture->plane_count; p++) {
        const fr_plane *plane = &picture->planes[p];
        for (int y = 0; y < plane->height; y++) {
            const int16_t *wanted = fr_row(&target->planes[p], y);
            int16_t *row = fr_row(plane, y);
            for (int x = 0; x < plane->width; x++)
                row[x] = (int16_t)(row[x] + fr_round_shift(share * (wanted[x] - row[x]), 4));
        }
    }
}

static fractile_status decode_pool(block_encoder *encoder, int original_share)
{
    fr_picture_free(&encoder->decoded);
    FR_TRY(fr_attractor(encoder->context, &encoder->code, &encoder->decoded));
    if (original_share)
        lean_towards(encoder->target, original_share, &encoder->decoded);
    refresh_half_luma(encoder);
    return FRACTILE_OK;
}

static fractile_status refine(fr_model_encoder *base, int round)
{
    block_encoder *encoder = (block_encoder *)base;
    clear_bands(encoder);

    return decode_pool(encoder, (int)(round == 0 ? 8 : 4));
}

static fractile_status polish(block_encoder *encoder)
{
    fr_picture pool = encoder->decoded;
    encoder->decoded = (fr_picture){0};
    fractile_status status = FRACTILE_OK;
    for (int round = 0; round < encoder->effort.polish_rounds && status == FRACTILE_OK; round++) {
        status = decode_pool(encoder, (int)3);
        for (int p = 0; p < encoder->code.plane_count && status == FRACTILE_OK; p++) {
            const fr_plane_work work = work_on(encoder, p);
            status = fr_polish(encoder->matcher, &work, &encoder->code.planes[p]);
        }
    }
    fr_picture_free(&encoder->decoded);
    encoder->decoded = pool;
    refresh_half_luma(encoder);
    return status;
}

static fractile_status fit_filters(block_encoder *encoder, const fr_picture *attractor)
{
    for (int p = 0; p < encoder->code.plane_count; p++) {
        const fr_plane_work work = work_on(encoder, p);
        FR_TRY(fr_close_coded_seams(encoder->context, &encoder->code, p, &attractor->planes[p]));
        FR_TRY(fr_fit_filter(&work, &attractor->planes[p], &encoder->code.planes[p]));
    }
    return FRACTILE_OK;
}

static fractile_status finish(fr_model_encoder *base, fr_bytes *payload)
{
    block_encoder *encoder = (block_encoder *)base;
    FR_TRY(polish(encoder));
    fr_picture attractor;
    FR_TRY(fr_make_convergent(encoder->context, &encoder->code, encoder->original, &attractor));
    const fractile_status status =
        encoder->code.rules.classic_log ? FRACTILE_OK : fit_filters(encoder, &attractor);
    fr_picture_free(&attractor);
    FR_TRY(status);
    return fr_write_payload(encoder->context, encoder->transcript, &encoder->code, payload);
}

static void close_encoder(fr_model_encoder *base)
{
    block_encoder *encoder = (block_encoder *)base;
    clear_bands(encoder);
    for (int p = 0; p < FR_MAX_PLANES; p++)
        free(encoder->bands[p]);
    free(encoder->matcher);
    free(encoder->surveys);
    free(encoder->dct);
    fr_transcript_destroy(encoder->transcript);
    fr_code_free(&encoder->code);
    fr_plane_free(&encoder->half_luma);
    fr_picture_free(&encoder->decoded);
    fr_picture_free(&encoder->padded);
    free(encoder);
}

static fr_rules rules_for(const fractile_encode_settings *settings, const fr_effort *effort)
{
    const bool whole = settings->classic || settings->pool == FRACTILE_POOL_WHOLE;
    return (fr_rules){
        .classic_log = settings->classic ? fr_bit_length((uint32_t)settings->classic_block) - 1 : 0,

        .far_step = settings->classic ? settings->classic_step : effort->far_step,
        .far_window_log = settings->no_maps ? 0
                          : whole           ? FR_WHOLE_WINDOW
                                            : effort->far_window_log,
        .isometries = settings->isometries == FR_ISOMETRIES,
        .residual = settings->residual,
    };
}

/* Until there is a code, squares of the original stand in for its mosaic. */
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

static fractile_status open_plane(block_encoder *encoder, int p)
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

/* Roughly, for choosing a back end. */
static double cpu_seconds(const fr_code *code)
{
    const double side = 1 << code->rules.far_window_log, step = code->rules.far_step;
    const double columns = code->width / step, rows = code->height / step;
    const double domains = (columns < side ? columns : side) * (rows < side ? rows : side);
    return 2e-11 * code->width * code->height *
           (code->rules.classic_log ? domains : 15 * (domains + 500));
}

static fractile_status set_up(block_encoder *encoder)
{
    fractile_context *context = encoder->context;
    const fr_code *code = &encoder->code;
    const fr_plane *luma = &encoder->original->planes[0];
    FR_TRY(fr_compute_prepare(context, cpu_seconds(code)));
    encoder->target = encoder->original;
    if (luma->width != code->width || luma->height != code->height) {
        FR_TRY(fr_picture_create(context, code->width, code->height, code->plane_count,
                                 code->subsampled, &encoder->padded));
        fr_picture_copy(encoder->original, &encoder->padded);
        encoder->target = &encoder->padded;
    }
    FR_TRY(fr_transcript_create(context, code, &encoder->transcript));
    if (code->rules.classic_log)
        return FRACTILE_OK;
    if (code->subsampled)
        FR_TRY(fr_plane_create(context, code->width / 2, code->height / 2, &encoder->half_luma));
    refresh_half_luma(encoder);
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
    if (settings->no_maps)
        effort.near_passes = 0;
    if (settings->classic)
        effort.rounds = effort.polish_rounds = 0;
    return effort;
}

fractile_status fr_block_encoder_open(fractile_context *context, const fr_picture *picture,
                                      const fractile_encode_settings *settings,
                                      fr_model_encoder **encoder)
{
    *encoder = NULL;
    block_encoder *opened = malloc(sizeof *opened);
    if (!opened)
        return fr_out_of_memory(context);
    const fr_effort effort = effort_for(settings);
    const fr_plane *luma = &picture->planes[0];
    const bool has_one_trial = settings->target == FRACTILE_TARGET_QUALITY;
    *opened = (block_encoder){
        .base = {.trial = trial,
                 .refine = refine,
                 .rounds = effort.rounds,
                 .finish = finish,
                 .close = close_encoder},
        .context = context,
        .effort = effort,

        .maps = !settings->no_maps,
        .original = picture,
        .code = fr_code_init(rules_for(settings, &effort), luma->width, luma->height,
                             picture->plane_count, picture->subsampled),
        .spare_bytes = has_one_trial
                           ? 0
                           : KEPT_BYTES_ANYWAY +
                                 (size_t)luma->width * (size_t)luma->height * KEPT_BYTES_PER_PIXEL,
    };
    const fractile_status status = set_up(opened);
    if (status == FRACTILE_OK)
        *encoder = &opened->base;
    else
        close_encoder(&opened->base);
    return status;
}
