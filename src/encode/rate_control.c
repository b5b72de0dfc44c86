/* Both targets are met in the same way. A payload's richness, the logarithm of its size or its
 * PSNR, falls about linearly with the logarithm of the step, so secants find the step quickly. */
#include "encode/rate_control.h"

#include <math.h>

#include "core/arithmetic.h"
#include "core/portable_math.h"

static const double decibels_per_doubling = 3; /* of the size: this makes richness one scale */
static const double usual_slope = -1.3;
static const double size_tolerance = 0.98;
static const double psnr_tolerance = 0.06;

typedef struct control {
    fractile_context *context;
    fr_model_encoder *encoder;
    const fr_goal *goal;
    double least, most; /* the richness that meets the goal */
    double log_step, slope;
    bool guessing; /* with estimates in place of trials */
    fr_bytes trial;
    double richness; /* of the trial */
} control;

static double log_step_of_quality(double quality)
{
    static const struct {
        double quality, step;
    } knots[] = {{0, 256}, {30, 64}, {60, 26}, {80, 12}, {90, 6.5}, {100, 1.6}};
    size_t i = 1;
    while (i + 1 < FR_COUNT_OF(knots) && quality > knots[i].quality)
        i++;
    const double share =
        (quality - knots[i - 1].quality) / (knots[i].quality - knots[i - 1].quality);
    return (1 - share) * fr_portable_log2(knots[i - 1].step) +
           share * fr_portable_log2(knots[i].step);
}

static double clamp_log_step(double log_step)
{
    return fmin(fmax(log_step, fr_portable_log2(FR_MIN_STEP)), fr_portable_log2(FR_MAX_STEP));
}

/* What a typical photo would need. */
static double first_log_step(const fr_goal *goal)
{
    if (goal->target == FRACTILE_TARGET_QUALITY)
        return log_step_of_quality(goal->value);
    if (goal->target == FRACTILE_TARGET_BYTES)
        return clamp_log_step(4.1 + fr_portable_log2(8 * goal->value / goal->pixels) / usual_slope);
    const double psnr_over_used_range = goal->value + 6.02 * fr_portable_log2(goal->used_range);
    return clamp_log_step(4.7 - (psnr_over_used_range - 32) / 4);
}

bool fr_goal_is_fine(const fr_goal *goal)
{
    return first_log_step(goal) < 3.3;
}

static fractile_status weigh(control *rate)
{
    const fr_goal *goal = rate->goal;
    if (goal->target == FRACTILE_TARGET_BYTES) {
        rate->richness = fr_portable_log2((double)goal->file_size(goal->user, rate->trial.size));
    } else if (goal->target == FRACTILE_TARGET_PSNR) {
        double psnr = 0;
        FR_TRY(goal->measure_psnr(goal->user, &rate->trial, &psnr));
        /* Rounded down, since its last bits come from libm. */
        rate->richness = floor(fmin(psnr, 200) * 4096) / 4096 / decibels_per_doubling;
    }
    return FRACTILE_OK;
}

static fractile_status run_trial(control *rate)
{
    fr_model_encoder *encoder = rate->encoder;
    const double step = fr_portable_exp2(rate->log_step);
    if (rate->guessing) {
        rate->richness = fr_portable_log2(
            (double)rate->goal->file_size(rate->goal->user, encoder->estimate(encoder, step)));
        return FRACTILE_OK;
    }
    FR_TRY(fr_progress(rate->context, encoder->done));
    FR_TRY(encoder->trial(encoder, step, &rate->trial));
    encoder->done += encoder->span;
    encoder->span = (1 - encoder->done) / 20; /* later trials reuse the search */
    return weigh(rate);
}

/* Runs trials until one is within `tolerance` of the aim, the steps end, or `attempts` are used. */
static fractile_status approach(control *rate, double aim, double tolerance, int attempts)
{
    double too_rich = -INFINITY, too_poor = INFINITY; /* log steps */
    FR_TRY(run_trial(rate));
    while (rate->goal->target != FRACTILE_TARGET_QUALITY && --attempts > 0 &&
           fabs(rate->richness - aim) > tolerance) {
        const double log_step = rate->log_step, richness = rate->richness;
        *(richness > aim ? &too_rich : &too_poor) = log_step;
        double next = log_step + fmin(fmax((aim - richness) / rate->slope, -3), 3);
        if (next <= too_rich || next >= too_poor)
            next = (too_rich + too_poor) / 2;
        rate->log_step = clamp_log_step(next);
        if (rate->log_step == log_step)
            break;
        FR_TRY(run_trial(rate));
        if (fabs(rate->log_step - log_step) > 0.03)
            rate->slope =
                fmin(fmax((rate->richness - richness) / (rate->log_step - log_step), -3), -0.1);
    }
    return FRACTILE_OK;
}

/* Moves to where the last trial says the aim is, without trying it. */
static void head_for(control *rate, double aim)
{
    if (rate->goal->target != FRACTILE_TARGET_QUALITY)
        rate->log_step = clamp_log_step(rate->log_step +
                                        fmin(fmax((aim - rate->richness) / rate->slope, -1), 1));
}

static fractile_status finish(control *rate, double wanted)
{
    const fr_goal *goal = rate->goal;
    const double framing =
        (double)(goal->file_size(goal->user, rate->trial.size) - rate->trial.size);
    const double wanted_size = goal->target == FRACTILE_TARGET_BYTES
                                   ? fmin(fmax(fr_portable_exp2(wanted) - framing, 1), 1e15)
                                   : 0;
    if (rate->encoder->finish)
        FR_TRY(rate->encoder->finish(rate->encoder, (size_t)wanted_size, &rate->trial));
    return weigh(rate);
}

/* Lower is better. Whatever keeps the promise beats whatever breaks it. */
static double shortfall(const control *rate, double richness)
{
    const double spare = rate->goal->target == FRACTILE_TARGET_BYTES ? rate->most - richness
                                                                     : richness - rate->least;
    return spare >= 0 ? spare : 1000 - spare;
}

/* Leaves the best finished payload in `payload`, and its richness in `best`. */
static fractile_status settle(control *rate, fr_bytes *payload, double *best)
{
    /* Small pictures are quick to try, and their sizes jump about. */
    const int attempts = rate->goal->pixels < 1e5 ? 24 : 8;
    const double width = rate->most - rate->least, middle = rate->least + width / 2;
    const double steering =
        rate->goal->target == FRACTILE_TARGET_BYTES ? rate->encoder->steering : 0;
    /* Finishing adds some bytes. */
    double wanted = middle, aim = middle - steering / 4;
    for (int attempt = 0; attempt < attempts; attempt++) {
        FR_TRY(approach(rate, aim, width * 0.35 + (attempt ? 0 : steering), attempt ? 4 : 8));
        const double unfinished = rate->richness, log_step = rate->log_step;
        FR_TRY(finish(rate, wanted));
        if (attempt == 0 || shortfall(rate, rate->richness) < shortfall(rate, *best)) {
            *best = rate->richness;
            fr_bytes_swap(payload, &rate->trial);
        }
        if (rate->goal->target == FRACTILE_TARGET_QUALITY || shortfall(rate, *best) <= width)
            break;
        /* The last attempts give up on nearness, to keep the promise. */
        const int urgency = shortfall(rate, *best) < 1000 ? 0 : fr_max(attempt + 5 - attempts, 0);
        const double margin = width * urgency * urgency * urgency;
        wanted = middle + (rate->goal->target == FRACTILE_TARGET_BYTES ? -margin : margin);
        aim = wanted - (rate->richness - unfinished);
        head_for(rate, wanted);
        if (rate->log_step == log_step)
            break;
    }
    return FRACTILE_OK;
}

static fractile_status converge(control *rate, fr_bytes *payload, double *best)
{
    const double aim = (rate->least + rate->most) / 2;
    fr_model_encoder *encoder = rate->encoder;
    if (rate->goal->target == FRACTILE_TARGET_BYTES && encoder->estimate) {
        rate->guessing = true;
        FR_TRY(approach(rate, aim, 0.2, 4));
        rate->guessing = false;
        head_for(rate, aim);
    }
    for (int round = 0;; round++) {
        encoder->span = (1 - encoder->done) / (encoder->rounds - round + 1.4);
        if (round == encoder->rounds)
            return settle(rate, payload, best);
        FR_TRY(approach(rate, aim, 0.25, 5));
        FR_TRY(encoder->refine(encoder, round));
        head_for(rate, aim);
    }
}

static fractile_status refuse(const control *rate, const fr_bytes *payload, double best)
{
    const fr_goal *goal = rate->goal;
    if (goal->target == FRACTILE_TARGET_BYTES)
        return FR_FAIL(rate->context, FRACTILE_ERROR_TARGET,
                       "the target of %.0f bytes cannot be reached: the smallest file has %zu",
                       floor(goal->value), goal->file_size(goal->user, payload->size));
    /* In integers, so that the locale cannot turn the point into a comma. */
    const int hundredths = (int)(100 * best * decibels_per_doubling);
    return FR_FAIL(rate->context, FRACTILE_ERROR_TARGET,
                   "the PSNR target cannot be reached: the best is %d.%02d dB%s", hundredths / 100,
                   hundredths % 100, goal->could_add_residual ? " without the residual" : "");
}

fractile_status fr_reach_goal(fractile_context *context, fr_model_encoder *encoder,
                              const fr_goal *goal, fr_bytes *payload, fr_outcome *outcome)
{
    control rate = {.context = context,
                    .encoder = encoder,
                    .goal = goal,
                    .log_step = first_log_step(goal),
                    .slope = usual_slope};
    if (goal->target == FRACTILE_TARGET_BYTES) {
        rate.most = fr_portable_log2(fmax(floor(goal->value), 1));
        rate.least = fmin(fr_portable_log2(goal->value * size_tolerance), rate.most - 1e-9);
    } else if (goal->target == FRACTILE_TARGET_PSNR) {
        rate.least = goal->value / decibels_per_doubling;
        rate.most = (goal->value + psnr_tolerance) / decibels_per_doubling;
    }
    double best = 0;
    const fractile_status status = converge(&rate, payload, &best);
    fr_bytes_free(&rate.trial);
    const bool too_poor = status == FRACTILE_OK && best < rate.least;
    outcome->below_target = too_poor && goal->target == FRACTILE_TARGET_BYTES;
    outcome->exhausted = too_poor && rate.log_step < clamp_log_step(-INFINITY) + 0.5;
    return status == FRACTILE_OK && shortfall(&rate, best) >= 1000 ? refuse(&rate, payload, best)
                                                                   : status;
}
