/* Every target is met in the same way. A payload's richness is the logarithm of its size, or a
 * measure of its quality that grows as that does. It falls about linearly with the logarithm of the
 * step, so secants find the step quickly. */
#include "encode/rate_control.h"

#include <math.h>

#include "core/arithmetic.h"
#include "core/portable_math.h"

/* What a doubling of the size typically adds: to the PSNR, and to -log2(100 - score). */
static const double decibels_a_doubling = 3, score_octaves_a_doubling = 0.72;

static const double size_tolerance = 0.98, psnr_tolerance = 0.06, score_tolerance = 1.45;

/* Of richness against the logarithm of the step. A secant over less is mostly noise. */
static const double usual_slope = -1.25, steepest_slope = -3, flattest_slope = -0.1;
static const double shortest_secant = 0.06, longest_move = 3;

/* What a photo typically has at the step 2^typical_log_step. */
static const double typical_log_step = 4.1, typical_bpp = 0.62, typical_psnr = 34.4;
static const double typical_score = 68, decibels_a_log_step = 4;

/* How near an estimate, and a trial before a round of refining, must come. */
static const double rough_tolerance = 0.2;
/* From this near, a move is short. It lands so well that a score is not worth measuring again. */
static const double short_miss = 0.15;
/* A trial aims at this share of the goal's width round its middle. */
static const double aimed_share = 0.85;
static const double broken_promise = 1000; /* more than any richness */

enum {
    ROUGH_TRIALS = 4,
    FIRST_TRIALS = 8,
    LATER_TRIALS = 4,
    FINISHES = 8,
    AIMED_FINISHES = 3, /* later ones scatter */
    URGENT_FINISHES = 4,
    /* Small pictures are quick to try, and their sizes jump about. */
    SMALL_PIXELS = 100000,
    SMALL_FINISHES = 40
};

typedef struct control {
    fractile_context *context;
    fr_model_encoder *encoder;
    const fr_goal *goal;
    double least, most; /* the richness that meets the goal */
    double log_step;
    double slopes[2]; /* by `moved_far` */
    bool moved_far;   /* so that the encoder searches anew; always, if it keeps no search */
    bool guessing;    /* with estimates in place of trials */
    fr_bytes trial;
    double richness, measured; /* of the trial */
    double done, trial_share;  /* progress so far, and the share of the rest that a trial takes */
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

static double clamp(double value, double low, double high)
{
    return fmin(fmax(value, low), high);
}

static double clamp_log_step(double log_step)
{
    return clamp(log_step, fr_portable_log2(FR_MIN_STEP), fr_portable_log2(FR_MAX_STEP));
}

/* `value` is in the target's own unit. */
static double richness_of(fractile_target target, double value)
{
    enum { PSNR_PARTS = 4096, HIGHEST_PSNR = 200 };
    if (target == FRACTILE_TARGET_SCORE)
        return -fr_portable_log2(fmax(100 - value, 1e-3)) / score_octaves_a_doubling;
    if (target == FRACTILE_TARGET_BYTES)
        return fr_portable_log2(value);
    /* Rounded down, since its last bits come from libm. */
    return floor(fmin(value, HIGHEST_PSNR) * PSNR_PARTS) / PSNR_PARTS / decibels_a_doubling;
}

static double first_log_step(const fr_goal *goal)
{
    if (goal->target == FRACTILE_TARGET_QUALITY)
        return log_step_of_quality(goal->value);
    if (goal->target == FRACTILE_TARGET_PSNR) {
        const double over_used_range = goal->value + 6.02 * fr_portable_log2(goal->used_range);
        return clamp_log_step(typical_log_step -
                              (over_used_range - typical_psnr) / decibels_a_log_step);
    }
    const double typical =
        goal->target == FRACTILE_TARGET_BYTES ? typical_bpp * goal->pixels / 8 : typical_score;
    const double more = richness_of(goal->target, goal->value) - richness_of(goal->target, typical);
    return clamp_log_step(typical_log_step + more / usual_slope);
}

double fr_typical_step(const fr_goal *goal)
{
    return fr_portable_exp2(first_log_step(goal));
}

/* ---- Trials ---- */

static double richness_of_size(const fr_goal *goal, size_t payload_size)
{
    return richness_of(FRACTILE_TARGET_BYTES, (double)goal->file_size(goal->user, payload_size));
}

/* Enters a phase that takes this share of the progress that is left. */
static fr_phase begin_part(control *rate, double share)
{
    const double from = rate->done;
    rate->done += share * (1 - from);
    return fr_enter_phase(rate->context, from, rate->done);
}

static fractile_status weigh(control *rate)
{
    static const double measuring_share = 0.08;
    const fr_goal *goal = rate->goal;
    if (goal->target == FRACTILE_TARGET_BYTES) {
        rate->richness = richness_of_size(goal, rate->trial.size);
    } else if (goal->target != FRACTILE_TARGET_QUALITY) {
        const fr_phase outer = begin_part(rate, measuring_share);
        FR_TRY(fr_leave_phase(rate->context, outer,
                              goal->measure(goal->user, &rate->trial, &rate->measured)));
        rate->richness = richness_of(goal->target, rate->measured);
    }
    return FRACTILE_OK;
}

static fractile_status run_unweighed(control *rate)
{
    static const double later_share = 0.12; /* since they reuse the search */
    const double step = fr_portable_exp2(rate->log_step);
    const fr_phase outer = begin_part(rate, rate->trial_share);
    rate->trial_share = later_share;
    return fr_leave_phase(rate->context, outer,
                          rate->encoder->trial(rate->encoder, step, &rate->trial));
}

static fractile_status run_trial(control *rate)
{
    if (!rate->guessing) {
        FR_TRY(run_unweighed(rate));
        return weigh(rate);
    }
    size_t size;
    FR_TRY(rate->encoder->estimate(rate->encoder, fr_portable_exp2(rate->log_step), &size));
    rate->richness = richness_of_size(rate->goal, size);
    return FRACTILE_OK;
}

static fractile_status finish(control *rate)
{
    const double share = rate->goal->target == FRACTILE_TARGET_QUALITY ? 1 : 0.6;
    if (!rate->encoder->finish)
        return FRACTILE_OK;
    const fr_phase outer = begin_part(rate, share);
    FR_TRY(
        fr_leave_phase(rate->context, outer, rate->encoder->finish(rate->encoder, &rate->trial)));
    return weigh(rate);
}

/* ---- The search for the step ---- */

/* Log steps that have been tried. */
typedef struct bracket {
    double too_rich, too_poor;
} bracket;

static const bracket no_bracket = {-INFINITY, INFINITY};

/* Has the encoder search anew if the aim is far. True if earlier trials then lie on another curve.
 */
static bool prepare_move(control *rate, double aim)
{
    const bool is_far = fabs(aim - rate->richness) > short_miss || rate->guessing;
    if (!rate->encoder->forget)
        return false;
    if (is_far)
        rate->encoder->forget(rate->encoder);
    const bool changes_curve = is_far != rate->moved_far;
    rate->moved_far = is_far;
    return changes_curve;
}

/* Where the last trial and the slope say the aim is. */
static double predict_log_step(const control *rate, double aim)
{
    const double move = (aim - rate->richness) / rate->slopes[rate->moved_far];
    return rate->log_step + clamp(move, -longest_move, longest_move);
}

/* Moves there without trying it, or to the bracket's middle if that is outside. */
static void head_for(control *rate, double aim, bracket *known)
{
    if (prepare_move(rate, aim))
        *known = no_bracket;
    *(rate->richness > aim ? &known->too_rich : &known->too_poor) = rate->log_step;
    const double next = predict_log_step(rate, aim);
    const bool is_inside =
        rate->richness == aim || (next > known->too_rich && next < known->too_poor);
    rate->log_step = clamp_log_step(is_inside ? next : (known->too_rich + known->too_poor) / 2);
}

static void head_freely_for(control *rate, double aim)
{
    if (rate->goal->target == FRACTILE_TARGET_QUALITY)
        return;
    prepare_move(rate, aim);
    rate->log_step = clamp_log_step(predict_log_step(rate, aim));
}

static bool trusts_move(const control *rate)
{
    return rate->goal->target == FRACTILE_TARGET_SCORE && rate->encoder->finish && !rate->moved_far;
}

/* Runs trials until one is within `tolerance` of the aim, the steps end, or `trials` are used. */
static fractile_status approach(control *rate, double aim, double tolerance, int trials)
{
    bracket known = no_bracket;
    for (double log_step = rate->log_step, richness = 0; !trusts_move(rate);) {
        FR_TRY(run_trial(rate));
        if (fabs(rate->log_step - log_step) > shortest_secant)
            rate->slopes[rate->moved_far] =
                clamp((rate->richness - richness) / (rate->log_step - log_step), steepest_slope,
                      flattest_slope);
        log_step = rate->log_step;
        richness = rate->richness;
        if (rate->goal->target == FRACTILE_TARGET_QUALITY || --trials == 0 ||
            fabs(richness - aim) <= tolerance)
            return FRACTILE_OK;
        head_for(rate, aim, &known);
        if (rate->log_step == log_step)
            return FRACTILE_OK;
    }
    rate->richness = aim;
    return run_unweighed(rate);
}

/* Lower is better. Whatever keeps the promise beats whatever breaks it. */
static double shortfall(const control *rate, double richness)
{
    const double spare = rate->goal->target == FRACTILE_TARGET_BYTES ? rate->most - richness
                                                                     : richness - rate->least;
    return spare >= 0 ? spare : broken_promise - spare;
}

static double middle_of(const control *rate)
{
    return (rate->least + rate->most) / 2;
}

static double expected_finishing(const control *rate)
{
    if (rate->goal->target != FRACTILE_TARGET_BYTES)
        return rate->encoder->finishing_gain;
    const double share = (double)rate->encoder->finishing_bytes / rate->goal->value;
    return -fr_portable_log2(1 - fmin(share, 1 - size_tolerance));
}

/* The finished payload that is nearest to the goal so far. */
typedef struct best_so_far {
    fr_bytes *payload;
    double richness, measured;
} best_so_far;

typedef struct point {
    double log_step, richness;
} point;

/* Where trials are not weighed, only the finishes tell the slope. */
static void learn_from_finish(control *rate, point *last)
{
    if (trusts_move(rate) && last->log_step != rate->log_step && !isnan(last->log_step))
        rate->slopes[0] =
            clamp((rate->richness - last->richness) / (rate->log_step - last->log_step),
                  steepest_slope, rate->slopes[0] / 2);
    *last = (point){rate->log_step, rate->richness};
}

/* When finishes keep missing, their sizes or scores jump about, and aiming exactly would only
 * repeat them. So this goes part of the way to the goal, and a little aside. */
static void scatter(control *rate, int attempt)
{
    static const double way = 0.4, golden_ratio = 0.618034, spread = 0.08;
    const double aim = middle_of(rate);
    prepare_move(rate, aim);
    const bool steps_end = clamp_log_step(predict_log_step(rate, aim)) == rate->log_step;
    const double aside = spread * (fmod(attempt * golden_ratio, 1) - 0.5);
    const double move = clamp((aim - rate->richness) / usual_slope, -1, 1);
    if (!steps_end)
        rate->log_step = clamp_log_step(rate->log_step + way * move + aside);
}

/* While the promise is broken, the last attempts aim ever further to its safe side. */
static double safety_margin(const control *rate, const best_so_far *best, int attempts_left)
{
    const int urgency = fr_max(URGENT_FINISHES - attempts_left, 0);
    if (shortfall(rate, best->richness) < broken_promise)
        return 0;
    const double margin = (rate->most - rate->least) * urgency * urgency * urgency;
    return rate->goal->target == FRACTILE_TARGET_BYTES ? -margin : margin;
}

/* Approaches and finishes until a finished payload meets the goal. */
static fractile_status settle(control *rate, best_so_far *best)
{
    const int finishes = rate->goal->pixels < SMALL_PIXELS ? SMALL_FINISHES : FINISHES;
    const double width = rate->most - rate->least;
    double aim = middle_of(rate) - expected_finishing(rate); /* of the trials */
    point last = {NAN, NAN};
    for (int attempt = 0, trials = FIRST_TRIALS; attempt < finishes; attempt++) {
        FR_TRY(approach(rate, aim, aimed_share * width / 2, trials));
        const point unfinished = {rate->log_step, rate->richness};
        FR_TRY(finish(rate));
        if (attempt == 0 || shortfall(rate, rate->richness) < shortfall(rate, best->richness)) {
            *best = (best_so_far){best->payload, rate->richness, rate->measured};
            fr_bytes_swap(best->payload, &rate->trial);
        }
        if (rate->goal->target == FRACTILE_TARGET_QUALITY ||
            shortfall(rate, best->richness) <= width)
            break;
        learn_from_finish(rate, &last);
        const double margin = safety_margin(rate, best, finishes - attempt - 1);
        const double wanted = middle_of(rate) + margin;
        aim = wanted - (rate->richness - unfinished.richness);
        if (attempt + 1 >= AIMED_FINISHES && margin == 0) {
            scatter(rate, attempt);
            trials = 1;
        } else {
            head_freely_for(rate, wanted);
            trials = LATER_TRIALS;
        }
        if (rate->log_step == unfinished.log_step)
            break;
    }
    return FRACTILE_OK;
}

static fractile_status converge(control *rate, best_so_far *best)
{
    const double aim = middle_of(rate);
    /* Of what a finish and later trials take, in first trials. */
    const double afterwards = rate->goal->target == FRACTILE_TARGET_QUALITY ? 0.6 : 1.5;
    fr_model_encoder *encoder = rate->encoder;
    if (rate->goal->target == FRACTILE_TARGET_BYTES && encoder->estimate) {
        rate->guessing = true;
        FR_TRY(approach(rate, aim, rough_tolerance, ROUGH_TRIALS));
        head_freely_for(rate, aim);
        rate->guessing = false;
    }
    for (int round = 0;; round++) {
        rate->trial_share = 1 / (encoder->rounds - round + 1 + afterwards);
        if (round == encoder->rounds)
            return settle(rate, best);
        FR_TRY(approach(rate, aim, rough_tolerance, ROUGH_TRIALS));
        const fr_phase outer = begin_part(rate, rate->trial_share);
        FR_TRY(fr_leave_phase(rate->context, outer, encoder->refine(encoder, round)));
        head_freely_for(rate, aim);
        rate->moved_far = true;
    }
}

static fractile_status refuse(const control *rate, const best_so_far *best)
{
    const fr_goal *goal = rate->goal;
    if (goal->target == FRACTILE_TARGET_BYTES)
        return FR_FAIL(rate->context, FRACTILE_ERROR_TARGET,
                       "the target of %.0f bytes cannot be reached: the smallest file has %zu",
                       floor(goal->value), goal->file_size(goal->user, best->payload->size));
    /* In integers, so that the locale cannot turn the point into a comma. */
    const int hundredths = (int)(100 * fabs(best->measured));
    const bool is_psnr = goal->target == FRACTILE_TARGET_PSNR;
    return FR_FAIL(rate->context, FRACTILE_ERROR_TARGET,
                   "the %s target cannot be reached: the best is %s%d.%02d%s%s",
                   is_psnr ? "PSNR" : "score", best->measured < 0 ? "-" : "", hundredths / 100,
                   hundredths % 100, is_psnr ? " dB" : "",
                   goal->could_add_residual ? " without the residual" : "");
}

static void set_bounds(control *rate)
{
    const fr_goal *goal = rate->goal;
    if (goal->target == FRACTILE_TARGET_BYTES) {
        rate->most = richness_of(goal->target, fmax(floor(goal->value), 1));
        rate->least =
            fmin(richness_of(goal->target, goal->value * size_tolerance), rate->most - 1e-9);
    } else if (goal->target == FRACTILE_TARGET_PSNR) {
        rate->least = goal->value / decibels_a_doubling;
        rate->most = (goal->value + psnr_tolerance) / decibels_a_doubling;
    } else if (goal->target == FRACTILE_TARGET_SCORE) {
        rate->least = richness_of(goal->target, goal->value);
        rate->most = richness_of(goal->target, goal->value + score_tolerance);
    }
}

fractile_status fr_reach_goal(fractile_context *context, fr_model_encoder *encoder,
                              const fr_goal *goal, fr_bytes *payload, fr_outcome *outcome)
{
    control rate = {.context = context,
                    .encoder = encoder,
                    .goal = goal,
                    .log_step = first_log_step(goal),
                    .slopes = {encoder->reusing_slope, usual_slope},
                    .moved_far = true};
    set_bounds(&rate);
    best_so_far best = {.payload = payload};
    const fractile_status status = converge(&rate, &best);
    fr_bytes_free(&rate.trial);
    const bool too_poor = status == FRACTILE_OK && best.richness < rate.least;
    *outcome = (fr_outcome){
        .below_target = too_poor && goal->target == FRACTILE_TARGET_BYTES,
        .measured = best.measured,
        .exhausted = too_poor && rate.log_step < clamp_log_step(-INFINITY) + 0.5,
    };
    return status == FRACTILE_OK && shortfall(&rate, best.richness) >= broken_promise
               ? refuse(&rate, &best)
               : status;
}
