/* A trial partitions the picture and writes the code. The finish polishes its maps, sees that it
 * converges, and fits the filters. */
#include "encode/block_encoder.h"

#include "encode/classic.h"
#include "encode/convergence.h"
#include "encode/filter_fit.h"
#include "encode/passes.h"
#include "encode/planning.h"
#include "format/payload.h"

enum { WORKING_ITERATIONS = 5, KEPT_BYTES_PER_PIXEL = 14, KEPT_BYTES_ANYWAY = 1 << 26 };

/* On photos. */
static const double bytes_a_guessed_leaf = 2.3;
static const double polish_gain = 0.04, filter_gain = 0.035;
static const double slope_without_search = -0.72;
enum { BYTES_A_FILTER = 20 };

/* How far the pool is moved to the target: for the first whole search, and the first polish. */
static const float search_lean = 0.5F;
static const float polish_lean = 0.2F;

static fractile_status estimate(fr_model_encoder *base, double step, size_t *size)
{
    fr_block_encoder *encoder = (fr_block_encoder *)base;
    double leaves = 0;
    fr_plan_step(encoder, step);
    FR_TRY(fr_guess_leaf_count(encoder, &leaves));
    *size = (size_t)(bytes_a_guessed_leaf * leaves);
    return FRACTILE_OK;
}

static fractile_status trial(fr_model_encoder *base, double step, fr_bytes *payload)
{
    fr_block_encoder *encoder = (fr_block_encoder *)base;
    fr_code *code = &encoder->code;
    code->iterations = WORKING_ITERATIONS;
    if (code->rules.classic_log) {
        FR_TRY(fr_code_classic(encoder->space, code));
    } else {
        fr_plan_step(encoder, step);
        FR_TRY(fr_partition(encoder));
    }
    return encoder->writes_trials ? fr_write_payload(encoder->context, code, payload) : FRACTILE_OK;
}

static void forget(fr_model_encoder *base)
{
    ((fr_block_encoder *)base)->searched_step = 0;
}

static fractile_status refine(fr_model_encoder *base, int round)
{
    fr_block_encoder *encoder = (fr_block_encoder *)base;
    encoder->searched_step = 0;
    return fr_pool_from_code(encoder, search_lean / (float)(1 + round));
}

static fractile_status finish_once(fr_block_encoder *encoder, fr_bytes *payload,
                                   fr_code_errors *errors)
{
    static const double polish_share = 0.7;
    const int rounds = encoder->effort.polish_rounds;
    for (int round = 0; round < rounds; round++) {
        FR_TRY(fr_pool_from_code(encoder, polish_lean / (float)(1 + round)));
        FR_TRY_PHASE(encoder->context, polish_share * round / rounds,
                     polish_share * (round + 1) / rounds, fr_polish(encoder));
    }
    encoder->pool_is_stale |= encoder->pool_is_iterate;
    FR_TRY(fr_make_convergent(encoder, errors));
    if (!encoder->effort.skips_filter)
        FR_TRY(fr_fit_filters(encoder));
    const bool has_leaves = encoder->writes_trials && rounds == 0 && !errors->was_repaired;
    return has_leaves ? fr_rewrite_header(encoder->context, &encoder->code, payload)
                      : fr_write_payload(encoder->context, &encoder->code, payload);
}

/* By plain squared error. */
static double cost_of(const fr_block_encoder *encoder, uint64_t error, const fr_bytes *payload)
{
    const double step = encoder->step * FR_LEVEL;
    return (double)error + FR_LAMBDA_PER_SQUARED_STEP * step * step * 8 * (double)payload->size;
}

/* Of the plan's members, those that keep maps from doing harm. */
typedef struct restraint {
    int max_level;
    bool exact_copies;
} restraint;

static void restrain(fr_block_encoder *encoder, restraint limits)
{
    encoder->plan.max_level = limits.max_level;
    encoder->plan.exact_copies = limits.exact_copies;
    encoder->searched_step = 0;
    encoder->pool_is_iterate = false;
}

/* Codes the picture again under each restraint. The cheapest code stays in `payload`, and its
 * restraint in the plan. */
static fractile_status try_restraints(fr_block_encoder *encoder, const restraint *restraints,
                                      size_t count, double best, fr_bytes *payload, fr_bytes *other)
{
    restraint chosen = {encoder->plan.max_level, encoder->plan.exact_copies};
    for (size_t i = 0; i < count; i++) {
        fr_code_errors errors;
        restrain(encoder, restraints[i]);
        FR_TRY(trial(&encoder->base, encoder->step, other));
        FR_TRY(finish_once(encoder, other, &errors));
        if (cost_of(encoder, errors.attractor, other) < best) {
            best = cost_of(encoder, errors.attractor, other);
            chosen = restraints[i];
            fr_bytes_swap(payload, other);
        }
    }
    restrain(encoder, chosen);
    return FRACTILE_OK;
}

/* Two kinds of code fit the target well and still decode badly.
 *
 * The collage theorem bounds the attractor's error only for a contraction. In a regular pattern,
 * maps of scale 1 can fit perfectly and have nothing to build on, so the attractor strays far from
 * the collage. (Copies always stray: they are flawless in the collage, and inherit their sources'
 * errors.)
 *
 * Where a pattern changes slowly, each copy is best made from the last. The chain then outlasts the
 * iterations, and weakening it fades the pattern out. */
static fractile_status finish(fr_model_encoder *base, fr_bytes *payload)
{
    static const restraint weaker_maps[] = {{.max_level = FR_SCALE_LEVELS / 2}, {.max_level = 1}};
    static const restraint short_chains = {.max_level = FR_SCALE_LEVELS, .exact_copies = true};
    static const double tolerated_stray = 0.25; /* of the cost */
    fr_block_encoder *encoder = (fr_block_encoder *)base;
    const fr_rules *rules = &encoder->code.rules;
    fr_code_errors errors;
    FR_TRY(finish_once(encoder, payload, &errors));
    const double cost = cost_of(encoder, errors.attractor, payload);
    const bool strays = (double)errors.attractor - (double)errors.collage > tolerated_stray * cost;
    fr_bytes other = {0};
    fractile_status status = FRACTILE_OK;
    if (rules->copies && errors.was_repaired && !encoder->plan.exact_copies)
        status = try_restraints(encoder, &short_chains, 1, cost, payload, &other);
    else if (strays && !encoder->checked_drift && !rules->classic_log && !rules->copies)
        status =
            try_restraints(encoder, weaker_maps, FR_COUNT_OF(weaker_maps), cost, payload, &other);
    encoder->checked_drift = true;
    fr_bytes_free(&other);
    return status;
}

static fractile_status finished_trial(fr_model_encoder *base, double step, fr_bytes *payload)
{
    static const double trial_share = 0.6;
    fractile_context *context = ((fr_block_encoder *)base)->context;
    FR_TRY_PHASE(context, 0, trial_share, trial(base, step, payload));
    FR_TRY_PHASE(context, trial_share, 1, finish(base, payload));
    return FRACTILE_OK;
}

/* A drawn picture gains so much by the finish that a trial without it says little. */
static void finish_every_trial(fr_block_encoder *encoder)
{
    encoder->base.trial = finished_trial;
    encoder->base.finish = NULL;
    encoder->base.finishing_gain = 0;
    encoder->writes_trials = false;
}

static void close_encoder(fr_model_encoder *base)
{
    fr_block_encoder *encoder = (fr_block_encoder *)base;
    fr_workspace_close(encoder->space);
    fr_schedule_free(&encoder->schedule);
    fr_code_operator_free(&encoder->operator);
    fr_code_free(&encoder->code);
    free(encoder->leaf_counts);
    free(encoder);
}

static size_t most_kept_roots(const fr_block_encoder *encoder)
{
    const fr_code *code = &encoder->code;
    if (!encoder->writes_trials)
        return 0;
    const uint64_t bytes =
        KEPT_BYTES_ANYWAY + (uint64_t)code->width * (uint64_t)code->height * KEPT_BYTES_PER_PIXEL;
    return (size_t)(bytes / fr_store_size(code));
}

static fractile_status set_up(fr_block_encoder *encoder, const fr_encode_request *request)
{
    fractile_context *context = encoder->context;
    fr_code *code = &encoder->code;
    code->tile_log = FR_ENCODED_TILE_LOG;
    FR_TRY(fr_code_allocate(context, code));
    const fr_layout layout = fr_code_layout(code, 0);
    const size_t kept_roots = most_kept_roots(encoder);
    FR_TRY(fr_workspace_open(context, &layout, fr_encoder_need(code, &layout, kept_roots),
                             &encoder->space));
    fr_send_picture(encoder->space, FR_TARGET, request->picture);
    FR_TRY(fr_schedule_create(encoder->space, code, kept_roots, &encoder->schedule));
    encoder->leaf_counts = calloc(fr_count_roots(code), sizeof *encoder->leaf_counts);
    if (!encoder->leaf_counts)
        return fr_out_of_memory(context);
    FR_TRY(fr_plan_picture(encoder, request));
    const fractile_target target = request->settings->target;
    if (encoder->looks_drawn && (target == FRACTILE_TARGET_SCORE || target == FRACTILE_TARGET_PSNR))
        finish_every_trial(encoder);
    return FRACTILE_OK;
}

static fr_rules rules_for(const fractile_encode_settings *settings, const fr_effort *effort)
{
    return (fr_rules){
        .version = FR_FORMAT_VERSION,
        .classic_log = settings->classic ? fr_bit_length((uint32_t)settings->classic_block) - 1 : 0,
        .far_step = effort->far_step,
        .far_window_log = effort->far_window_log,
        .isometries = settings->isometries == FR_ISOMETRIES,
        .residual = settings->residual,
    };
}

fractile_status fr_block_encoder_open(fractile_context *context, const fr_encode_request *request,
                                      fr_model_encoder **encoder)
{
    *encoder = NULL;
    fr_block_encoder *opened = malloc(sizeof *opened);
    if (!opened)
        return fr_out_of_memory(context);
    const fractile_encode_settings *settings = request->settings;
    const fr_picture *picture = request->picture;
    const fr_effort effort = fr_effort_for(settings);
    const size_t filters = effort.skips_filter ? 0 : (size_t)picture->plane_count;
    *opened = (fr_block_encoder){
        .base = {.estimate = estimate,
                 .trial = trial,
                 .refine = refine,
                 .rounds = effort.rounds,
                 .finish = finish,
                 .finishing_bytes = filters * BYTES_A_FILTER,
                 .finishing_gain =
                     (effort.polish_rounds > 0 ? polish_gain : 0) + (filters > 0 ? filter_gain : 0),
                 .forget = forget,
                 .reusing_slope = slope_without_search,
                 .close = close_encoder},
        .context = context,
        .effort = effort,
        .tuning = fr_tuning_for(settings),
        .code = fr_code_init(rules_for(settings, &effort), picture->planes[0].width,
                             picture->planes[0].height, picture->plane_count, picture->subsampled),
        .pool_is_stale = true,
        .writes_trials = settings->target != FRACTILE_TARGET_QUALITY,
    };
    const fractile_status status = set_up(opened, request);
    if (status == FRACTILE_OK)
        *encoder = &opened->base;
    else
        close_encoder(&opened->base);
    return status;
}

double fr_block_encoder_work(const fractile_image *image, const fractile_encode_settings *settings)
{
    /* Measured against the default effort, for which a sample is the unit. */
    static const double domains_a_unit = 25000, target_factor = 1.7;
    static const double samples_a_colour_pixel = 1.5;
    static const double blocks_over_a_sample = 8; /* that are searched, where --classic has one */
    const fr_effort effort = fr_effort_for(settings);
    const double pixels = (double)image->width * image->height;
    const double samples = pixels * (image->channels >= 3 ? samples_a_colour_pixel : 1);
    const double whole_pool = pixels / (effort.far_step * effort.far_step) / domains_a_unit;
    if (settings->classic)
        return samples * whole_pool;
    return samples * (settings->target == FRACTILE_TARGET_QUALITY ? 1 : target_factor) *
           effort.relative_time *
           (settings->pool == FRACTILE_POOL_WHOLE ? 1 + blocks_over_a_sample * whole_pool : 1);
}
