/* The encoder alternates between the control points, which are linear, and the matrices, which are
 * not. Every trial starts from the same saved code, so that its size depends on its step alone. */
#include <math.h>
#include <stdlib.h>

#include "projected/projected.h"
#include "projected/syntax.h"
#include "projected/types.h"

enum { MAX_FIRST_SWEEPS = 64, PRUNING_SWEEPS = 2, PASSES_PER_ROUND = 3 };
enum { USUAL_FIRST_SWEEPS = 8 };

static const double overshoot_in_steps = 0.15;

typedef struct projected_encoder {
    fr_model_encoder base;
    fractile_context *context;
    bool subsampled;
    size_t samples;
    double most_overshoot; /* in points */
    fr_projected_code code, saved;
    fr_rule rules[FR_MAX_RULES];
    fr_plane_search searches[FR_MAX_PLANES];
} projected_encoder;

static int quantiser_for(double step)
{
    int quantiser = 0;
    while (quantiser + 1 < FR_QUANTISERS &&
           fr_quantiser_step(quantiser) < step * (1 << FR_STEP_FRACTION))
        quantiser++;
    return quantiser;
}

/* The quantiser is a little coarser than the step, since the choice of offsets makes up for it. */
static void set_step(projected_encoder *encoder, double step)
{
    const double chroma = encoder->subsampled ? 0.4 : 0.8;
    for (int p = 0; p < encoder->code.surface_count; p++) {
        const double in_points = step * (p > 0 ? chroma : 1) * (FR_LEVEL << FR_POINT_FRACTION);
        encoder->searches[p].lambda = (float)(FR_LAMBDA_PER_SQUARED_STEP * in_points * in_points);
        encoder->searches[p].quantiser = quantiser_for(1.15 * in_points);
        if (p == 0)
            encoder->searches[p].gradient.overshoot =
                (int)fmin(overshoot_in_steps * in_points, encoder->most_overshoot);
    }
}

static fractile_status sweep(projected_encoder *encoder, fr_sweep kind, int count)
{
    const double samples = (double)count * (double)encoder->samples;
    double done = 0;
    for (int i = 0; i < count; i++) {
        for (int p = 0; p < encoder->code.surface_count; p++) {
            const fr_level *size = &encoder->code.surfaces[p].levels[0];
            const double share = (double)size->width * size->height / samples;
            FR_TRY_PHASE(encoder->context, done, done + share,
                         fr_sweep_points(&encoder->searches[p], kind));
            done += share;
        }
    }
    return FRACTILE_OK;
}

static fractile_status trial(fr_model_encoder *base, double step, fr_bytes *payload)
{
    static const double pruned = 0.7, polished = 0.95; /* in the progress */
    projected_encoder *encoder = (projected_encoder *)base;
    fractile_context *context = encoder->context;
    fr_projected_code_copy(&encoder->saved, &encoder->code);
    fr_list_rules(encoder->code.fits, encoder->rules);
    set_step(encoder, step);
    FR_TRY_PHASE(context, 0, pruned, sweep(encoder, FR_SWEEP_PRUNE, PRUNING_SWEEPS));
    FR_TRY_PHASE(context, pruned, polished, sweep(encoder, FR_SWEEP_POLISH, 1));
    FR_TRY_PHASE(context, polished, 1, fr_projected_write(context, &encoder->code, payload));
    return FRACTILE_OK;
}

/* The squared error over lambda, and so in bits. */
static fractile_status total_error(projected_encoder *encoder, double *error)
{
    *error = 0;
    for (int p = 0; p < encoder->code.surface_count; p++) {
        fr_plane_search *search = &encoder->searches[p];
        *error += fr_gradient_tabulate(&search->gradient) / search->lambda;
        FR_TRY(search->gradient.pace.status);
    }
    return FRACTILE_OK;
}

/* The Lagrangian, in bits. */
static fractile_status total_cost(projected_encoder *encoder, double *cost)
{
    fr_model_report report = {0};
    FR_TRY(total_error(encoder, cost));
    FR_TRY(fr_projected_count_bits(encoder->context, &encoder->code, &report));
    for (size_t i = 0; i < report.bit_count_count; i++)
        *cost += report.bit_counts[i].bits;
    return FRACTILE_OK;
}

static fractile_status run_pass(projected_encoder *encoder, bool afresh, double *cost)
{
    static const double typed = 0.5, pruned = 0.95; /* in the progress */
    fractile_context *context = encoder->context;
    FR_TRY_PHASE(
        context, 0, typed,
        fr_improve_types(context, &encoder->code, encoder->searches, afresh, encoder->rules));
    FR_TRY_PHASE(context, typed, pruned, sweep(encoder, FR_SWEEP_PRUNE, PRUNING_SWEEPS));
    FR_TRY_PHASE(context, pruned, 1, total_cost(encoder, cost));
    return FRACTILE_OK;
}

/* The passes rest on approximations and need not each be a gain, so the best of them is saved. */
static fractile_status refine(fr_model_encoder *base, int round)
{
    projected_encoder *encoder = (projected_encoder *)base;
    double least = 0, cost = 0;
    FR_TRY_PHASE(encoder->context, 0, 0, total_cost(encoder, &least));
    fr_projected_code_copy(&encoder->code, &encoder->saved);
    for (int pass = 0; pass < PASSES_PER_ROUND; pass++) {
        FR_TRY_PHASE(encoder->context, (double)pass / PASSES_PER_ROUND,
                     (pass + 1.0) / PASSES_PER_ROUND,
                     run_pass(encoder, round == 0 && pass == 0, &cost));
        if (cost < least) {
            least = cost;
            fr_projected_code_copy(&encoder->code, &encoder->saved);
        }
    }
    return FRACTILE_OK;
}

static void close_encoder(fr_model_encoder *base)
{
    projected_encoder *encoder = (projected_encoder *)base;
    for (int p = 0; p < FR_MAX_PLANES; p++) {
        fr_gradient_free(&encoder->searches[p].gradient);
        for (int l = 0; l <= FR_MAX_LEVELS; l++)
            free(encoder->searches[p].gains[l]);
    }
    fr_projected_code_free(&encoder->code);
    fr_projected_code_free(&encoder->saved);
    free(encoder);
}

static fractile_status create_code(fractile_context *context, const fr_picture *picture,
                                   fr_projected_code *code)
{
    FR_TRY(fr_projected_code_create(context, picture->planes[0].width, picture->planes[0].height,
                                    picture->plane_count, picture->subsampled, code));
    for (int p = 0; p < code->surface_count; p++)
        for (int l = 1; l <= code->surfaces[p].top; l++)
            if (!fr_level_add_offsets(&code->surfaces[p].levels[l]))
                return fr_out_of_memory(context);
    return FRACTILE_OK;
}

static fractile_status create_search(projected_encoder *encoder, const fr_plane *target, int plane)
{
    fr_plane_search *search = &encoder->searches[plane];
    search->surface = &encoder->code.surfaces[plane];
    for (int l = 1; l <= search->surface->top; l++) {
        const fr_level *level = &search->surface->levels[l];
        search->gains[l] = calloc((size_t)level->rows, (size_t)level->columns * sizeof(float));
        if (!search->gains[l])
            return fr_out_of_memory(encoder->context);
    }
    return fr_gradient_create(encoder->context, target, search->surface, encoder->rules,
                              &search->gradient);
}

/* Makes the code the picture itself, as nearly as the finest step can tell. Sides that are odd on
 * every level need more sweeps than usual. */
static fractile_status interpolate(projected_encoder *encoder)
{
    set_step(encoder, FR_MIN_STEP);
    double error = INFINITY;
    for (int i = 0; i < MAX_FIRST_SWEEPS; i++) {
        const double before = error;
        const double from = fmin((double)i / USUAL_FIRST_SWEEPS, 1);
        FR_TRY_PHASE(encoder->context, from, fmin(from + 1.0 / USUAL_FIRST_SWEEPS, 1),
                     sweep(encoder, FR_SWEEP_ROUND, 1));
        FR_TRY(total_error(encoder, &error));
        if (error >= 0.97 * before)
            break;
    }
    return FRACTILE_OK;
}

/* The root, which is the surface's mean, cannot pass black or white. So the overshoot is limited to
 * half the mean's distance from the nearer of them. */
static double room_to_overshoot(const fr_plane *luma)
{
    uint64_t sum = 0;
    for (int y = 0; y < luma->height; y++)
        for (int x = 0; x < luma->width; x++)
            sum += (uint64_t)fr_row(luma, y)[x];
    const double mean = (double)sum / luma->width / luma->height;
    return fmax(fmin(mean, FR_SAMPLE_WHITE - mean), 0) * (1 << FR_POINT_FRACTION) / 2;
}

static fractile_status prepare(projected_encoder *encoder, const fr_picture *picture)
{
    FR_TRY(create_code(encoder->context, picture, &encoder->code));
    FR_TRY(create_code(encoder->context, picture, &encoder->saved));
    for (int p = 0; p < picture->plane_count; p++)
        FR_TRY(create_search(encoder, &picture->planes[p], p));
    encoder->searches[0].gradient.saturates = true;
    encoder->most_overshoot = room_to_overshoot(&picture->planes[0]);
    fr_list_rules(encoder->code.fits, encoder->rules);
    FR_TRY(interpolate(encoder));
    fr_projected_code_copy(&encoder->code, &encoder->saved);
    return FRACTILE_OK;
}

fractile_status fr_projected_encoder_open(fractile_context *context,
                                          const fr_encode_request *request,
                                          fr_model_encoder **encoder)
{
    const fr_picture *picture = request->picture;
    const fractile_encode_settings *settings = request->settings;
    *encoder = NULL;
    projected_encoder *made = malloc(sizeof *made);
    if (!made)
        return fr_out_of_memory(context);
    *made = (projected_encoder){
        .base = {.trial = trial,
                 .refine = refine,
                 .rounds = settings->effort > 1 ? fr_divide_up(settings->effort, 3) : 0,
                 .close = close_encoder},
        .context = context,
        .subsampled = picture->subsampled,
        .samples = fr_picture_samples(picture)};
    const fractile_status status = prepare(made, picture);
    if (status == FRACTILE_OK)
        *encoder = &made->base;
    else
        close_encoder(&made->base);
    return status;
}
