#include "projected/fit.h"

#include <math.h>
#include <stdlib.h>

#include "projected/lanes.h"
#include "projected/marquardt.h"
#include "projected/symbols.h"

enum {
    N = FR_FIT_PARAMETERS,
    STEPS = 2, /* of Levenberg-Marquardt: the problem is nearly linear */
    PARTS = 8  /* a fixed number, so that sums do not depend on the threads */
};

/* A split patch's offsets were chosen for the old matrices, and will follow the new ones. */
#define SPLIT_PATCH_SAY 0.3

/* The members' squared misses, in bits, as a function of the parameters. */
typedef struct fit_problem {
    fr_threads *threads;
    const fr_member *members;
    size_t count;
    double share;
    bool derivatives;
    fr_real_rule smooth, units[FR_ORIENTATIONS][N]; /* with no parameter set, and with each at 1 */
    fr_real_rule rules[FR_ORIENTATIONS], nudged[FR_ORIENTATIONS][N];
    fr_quadratic parts[PARTS];
} fit_problem;

/* The rule is linear in its parameters. */
static void add_parameter(const fit_problem *problem, int orientation, int parameter, float amount,
                          fr_real_rule *rule)
{
    const fr_real_rule *unit = &problem->units[orientation][parameter];
    for (int child = 0; child < 4; child++)
        for (int j = 0; j < FR_TAPS; j++)
            for (int i = 0; i < FR_TAPS; i++)
                rule->weights[child / 2][child % 2][j][i] +=
                    amount * (unit->weights[child / 2][child % 2][j][i] -
                              problem->smooth.weights[child / 2][child % 2][j][i]);
}

static void set_parameters(fit_problem *problem, const double *parameters)
{
    for (int orientation = 0; orientation < FR_ORIENTATIONS; orientation++) {
        fr_real_rule *rule = &problem->rules[orientation];
        *rule = problem->smooth;
        for (int i = 0; i < N; i++)
            add_parameter(problem, orientation, i, (float)parameters[i], rule);
        for (int i = 0; i < N; i++) {
            problem->nudged[orientation][i] = *rule;
            add_parameter(problem, orientation, i, 1, &problem->nudged[orientation][i]);
        }
    }
}

static double inner_product(const fr_misses *first, const fr_misses *second, int side)
{
    fr_lanes sum = {0};
    for (int y = 0; y < side; y++)
        for (int x = 0; x < side; x += FR_LANES)
            sum += fr_load_lanes(&first->points[y][x]) * fr_load_lanes(&second->points[y][x]);
    return fr_sum_lanes(sum);
}

/* The Jacobian comes from finite differences, one quantisation step wide. */
static void add_derivatives(const fr_specimen *specimen, const fr_real_rule nudged[N],
                            const fr_misses *misses, double weight, fr_quadratic *sum)
{
    const int side = FR_PATCH_SIDE << specimen->depth;
    fr_misses slopes[N];
    for (int i = 0; i < N; i++) {
        fr_find_misses(specimen, &nudged[i], &slopes[i]);
        for (int y = 0; y < specimen->height; y++)
            for (int x = 0; x < FR_SPECIMEN_SIDE; x++)
                slopes[i].points[y][x] = misses->points[y][x] - slopes[i].points[y][x];
        sum->pull[i] += weight * inner_product(&slopes[i], misses, side);
        for (int j = 0; j <= i; j++)
            sum->curvature[i][j] += weight * inner_product(&slopes[i], &slopes[j], side);
    }
}

static void sum_part(void *argument, size_t part, int worker)
{
    (void)worker;
    fit_problem *problem = argument;
    fr_quadratic *sum = &problem->parts[part];
    *sum = (fr_quadratic){0};
    for (size_t m = part; m < problem->count; m += PARTS) {
        const fr_member *member = &problem->members[m];
        fr_specimen specimen;
        fr_take_specimen(&member->place, &specimen);
        fr_discount_offsets(&member->place, &specimen);
        fr_misses misses;
        fr_find_misses(&specimen, &problem->rules[member->orientation], &misses);
        const double say = fr_patch_in(&member->place)->split ? SPLIT_PATCH_SAY : 1;
        const double weight = say * problem->share * specimen.weight;
        sum->error += weight * inner_product(&misses, &misses, FR_SPECIMEN_SIDE);
        if (problem->derivatives)
            add_derivatives(&specimen, problem->nudged[member->orientation], &misses, weight, sum);
    }
}

static void evaluate(void *user, const double *parameters, bool derivatives, fr_quadratic *result)
{
    fit_problem *problem = user;
    problem->derivatives = derivatives;
    set_parameters(problem, parameters);
    fr_parallel_for(problem->threads, PARTS, sum_part, problem);
    *result = (fr_quadratic){0};
    for (const fr_quadratic *part = problem->parts; part < problem->parts + PARTS; part++) {
        result->error += part->error;
        for (int i = 0; i < N; i++) {
            result->pull[i] += part->pull[i];
            for (int j = 0; j < N; j++)
                result->curvature[i][j] += part->curvature[fr_max(i, j)][fr_min(i, j)];
        }
    }
}

static void list_units(fit_problem *problem)
{
    const fr_rule smooth = fr_rule_of_fit(&(fr_fit){0}, 0);
    problem->smooth = fr_real_rule_of(&smooth);
    for (int i = 0; i < N; i++) {
        fr_fit unit = {0};
        unit.parameters[i] = 1;
        for (int orientation = 0; orientation < FR_ORIENTATIONS; orientation++) {
            const fr_rule rule = fr_rule_of_fit(&unit, orientation);
            problem->units[orientation][i] = fr_real_rule_of(&rule);
        }
    }
}

/* ---- Quantisation ---- */

static double parameter_bits(int parameter)
{
    fr_coder estimator = {.mode = FR_ESTIMATE};
    fr_symbol_models models = fr_first_symbol_models();
    fr_code_parameter(&estimator, &models, parameter);
    return (double)estimator.cost / FR_BIT;
}

double fr_fit_bits(const fr_fit *fit)
{
    double bits = 0;
    for (int i = 0; i < N; i++)
        bits += parameter_bits(fit->parameters[i]);
    return bits;
}

/* A move is a step of one parameter: 2 i takes parameter i up, and 2 i + 1 down. */
static int direction(int move)
{
    return move % 2 ? -1 : 1;
}

static void shift_centre(fr_quadratic *error, int parameter, double distance)
{
    error->error +=
        distance * (distance * error->curvature[parameter][parameter] - 2 * error->pull[parameter]);
    for (int i = 0; i < N; i++)
        error->pull[i] -= distance * error->curvature[i][parameter];
}

static void make_move(fr_quadratic *error, fr_fit *fit, int move)
{
    fit->parameters[move / 2] = (int8_t)(fit->parameters[move / 2] + direction(move));
    shift_centre(error, move / 2, direction(move));
}

static double saving_of(const fr_quadratic *error, const fr_fit *fit, int move)
{
    const int i = move / 2, moved = fit->parameters[i] + direction(move);
    if (abs(moved) > FR_MAX_PARAMETER)
        return -INFINITY;
    return 2 * direction(move) * error->pull[i] - error->curvature[i][i] +
           parameter_bits(fit->parameters[i]) - parameter_bits(moved);
}

/* Makes the move, or the pair of moves, that saves most. Neighbouring weights are so correlated
 * that single moves soon get stuck. Returns false if none saves anything. */
static bool improve(fr_quadratic *error, fr_fit *fit)
{
    double savings[2 * N], best = 0.01;
    int first = -1, second = -1;
    for (int a = 0; a < 2 * N; a++) {
        savings[a] = saving_of(error, fit, a);
        for (int b = -1; b < a - a % 2; b++) {
            const double saving =
                b < 0 ? savings[a]
                      : savings[a] + savings[b] -
                            2 * direction(a) * direction(b) * error->curvature[a / 2][b / 2];
            if (saving > best) {
                best = saving;
                first = a;
                second = b;
            }
        }
    }
    if (first >= 0)
        make_move(error, fit, first);
    if (second >= 0)
        make_move(error, fit, second);
    return first >= 0;
}

/* Walks downhill from `fit`, given the error at the real optimum. Returns the cost where it ends.
 */
static double descend(fr_quadratic error, const double optimum[N], fr_fit *fit)
{
    for (int i = 0; i < N; i++)
        shift_centre(&error, i, fit->parameters[i] - optimum[i]);
    for (int moves = 0; moves < N * FR_MAX_PARAMETER; moves++)
        if (!improve(&error, fit))
            break;
    return error.error + fr_fit_bits(fit);
}

/* Starts both from the old parameters and from the rounded optimum. */
static void quantise(const fr_quadratic *error, const double optimum[N], fr_fit *fit)
{
    fr_fit rounded = *fit;
    for (int i = 0; i < N; i++)
        rounded.parameters[i] =
            (int8_t)round(fmin(fmax(optimum[i], -FR_MAX_PARAMETER), FR_MAX_PARAMETER));
    const double from_old = descend(*error, optimum, fit);
    if (descend(*error, optimum, &rounded) < from_old)
        *fit = rounded;
}

/* The smooth rule is contractive, so this ends. */
static void make_contractive(fr_fit *fit)
{
    for (fr_rule rule = fr_rule_of_fit(fit, 0); !fr_is_contractive(&rule);
         rule = fr_rule_of_fit(fit, 0)) {
        for (int i = 0; i < N; i++)
            fit->parameters[i] = (int8_t)(fit->parameters[i] * 7 / 8);
    }
}

fractile_status fr_fit_matrices(fractile_context *context, const fr_member *members, size_t count,
                                double share, fr_fit *fit)
{
    fit_problem *problem = malloc(sizeof *problem);
    if (!problem)
        return fr_out_of_memory(context);
    *problem = (fit_problem){
        .threads = context->threads, .members = members, .count = count, .share = share};
    list_units(problem);
    double parameters[N];
    for (int i = 0; i < N; i++)
        parameters[i] = fit->parameters[i];
    fr_quadratic error;
    fr_marquardt(evaluate, problem, STEPS, parameters, &error);
    free(problem);
    quantise(&error, parameters, fit);
    make_contractive(fit);
    return FRACTILE_OK;
}
