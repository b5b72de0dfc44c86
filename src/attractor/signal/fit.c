/* The ranges are fixed and do not overlap, so each grey-level map is a least-squares line. */
#include <math.h>
#include <stdlib.h>

#include "api/reserved.h"
#include "attractor/signal/iterate.h"
#include "attractor/system.h"

enum { DEFAULT_MAPS = 4, FEWEST_SAMPLES_PER_MAP = 2 };

#define MAX_CONTRACTIVITY 0.99
#define FLAT 1e-12 /* a variance below this share of the mean square is rounding error */

typedef struct problem {
    fractile_context *context;
    const double *target;
    fr_integral integral; /* of the target */
    int domains;
    bool mirrors;
    fractile_ifsm_map *maps;
    int map_count;
} problem;

/* Means of the domain's values d, the range's values r and their products. The target's mean is
 * taken off both first, for precision. */
typedef struct moments {
    double d, r, dd, dr, rr;
} moments;

void fractile_signal_fit_defaults(fractile_signal_fit_settings *settings)
{
    *settings = (fractile_signal_fit_settings){.maps = DEFAULT_MAPS};
}

/* ---- Least squares ---- */

static moments moments_of(const problem *task, const fractile_ifsm_map *map)
{
    const fr_integral *target = &task->integral;
    const double cells = (double)target->count / task->map_count;
    moments m = {0};
    size_t cell, end;
    for (fr_cells_of_range(map, target->count, &cell, &end); cell < end; cell++) {
        const fr_cell_part part = fr_part_of_cell(map, target, cell);
        const double w = part.share / cells;
        const double d = part.mean - target->level, r = task->target[cell] - target->level;
        m = (moments){m.d + w * d, m.r + w * r, m.dd + w * d * d, m.dr + w * d * r,
                      m.rr + w * r * r};
    }
    return m;
}

/* Sets alpha and beta, and returns the mean squared error on the range. */
static double fit_grey_map(const problem *task, double max_alpha, fractile_ifsm_map *map)
{
    const moments m = moments_of(task, map);
    const double variance = m.dd - m.d * m.d, covariance = m.dr - m.d * m.r;
    const double slope = variance > FLAT * m.dd ? covariance / variance : 0;
    const double alpha = fmax(-max_alpha, fmin(slope, max_alpha)), level = task->integral.level;
    map->alpha = alpha;
    map->beta = (level + m.r) - alpha * (level + m.d);
    return m.rr - m.r * m.r - 2 * alpha * covariance + alpha * alpha * variance;
}

static fractile_ifsm_map best_map(const problem *task, int index, double max_alpha)
{
    fractile_ifsm_map best = {0};
    double least = INFINITY;
    for (int domain = 0; domain < task->domains; domain++) {
        for (int mirrored = 0; mirrored <= task->mirrors; mirrored++) {
            fractile_ifsm_map map = {
                .range = {(double)index / task->map_count, (index + 1.0) / task->map_count},
                .domain = {(double)(domain + mirrored) / task->domains,
                           (double)(domain + !mirrored) / task->domains}};
            const double error = fit_grey_map(task, max_alpha, &map);
            if (error < least) {
                least = error;
                best = map;
            }
        }
    }
    return best;
}

static fractile_status fit_maps(const problem *task, double max_alpha)
{
    for (int i = 0; i < task->map_count; i++) {
        task->maps[i] = best_map(task, i, max_alpha);
        FR_TRY(fr_progress(task->context, (i + 1.0) / task->map_count));
    }
    return FRACTILE_OK;
}

/* ---- The collage theorem ---- */

static double contractivity_in_maximum(const problem *task)
{
    double largest = 0;
    for (int i = 0; i < task->map_count; i++)
        largest = fmax(largest, fabs(task->maps[i].alpha));
    return largest;
}

/* A difference on one domain comes back in every range that is mapped from it. */
static double contractivity_in_rms(const problem *task)
{
    double squares[FRACTILE_IFSM_MAX_MAPS] = {0}, largest = 0;
    for (int i = 0; i < task->map_count; i++) {
        const fractile_ifsm_map *map = &task->maps[i];
        const int domain = (int)((map->domain[0] + map->domain[1]) / 2 * task->domains);
        squares[domain] += map->alpha * map->alpha;
        largest = fmax(largest, squares[domain]);
    }
    return sqrt(largest * task->domains / task->map_count);
}

static double rms_error(const double *target, fractile_signal other)
{
    double sum = 0;
    for (size_t i = 0; i < other.count; i++)
        sum += (other.values[i] - target[i]) * (other.values[i] - target[i]);
    return sqrt(sum / (double)other.count);
}

static double maximum_error(const double *target, fractile_signal other)
{
    double largest = 0;
    for (size_t i = 0; i < other.count; i++)
        largest = fmax(largest, fabs(other.values[i] - target[i]));
    return largest;
}

/* The theorem holds in any norm in which T contracts, and a maximum bounds an RMS too. */
static void tighten_bound(fractile_signal_fit *fit, double collage_error, double contractivity)
{
    if (contractivity < 1 && collage_error / (1 - contractivity) < fit->bound) {
        fit->bound = collage_error / (1 - contractivity);
        fit->contractivity = contractivity;
    }
}

static fractile_status measure(const problem *task, fractile_signal_fit *fit)
{
    const size_t count = task->integral.count;
    double *collage = calloc(count, sizeof *collage);
    if (!collage)
        return fr_out_of_memory(task->context);
    fr_ifsm_apply(&fit->system, &task->integral, collage);
    fit->collage = (fractile_signal){collage, count};
    FR_TRY(fr_ifsm_iterate(task->context, &fit->system, FRACTILE_RENDER_LIMIT_SET, count,
                           &fit->attractor));
    fit->collage_error = rms_error(task->target, fit->collage);
    fit->attractor_error = rms_error(task->target, fit->attractor);
    fit->bound = INFINITY;
    tighten_bound(fit, fit->collage_error, contractivity_in_rms(task));
    tighten_bound(fit, maximum_error(task->target, fit->collage), contractivity_in_maximum(task));
    return FRACTILE_OK;
}

/* ---- The whole ---- */

static fractile_status solve(problem *task, size_t count, fractile_signal_fit *fit)
{
    static const double fitted = 0.4, limited = 0.8; /* where the parts end, in the progress */
    fractile_context *context = task->context;
    task->maps = calloc((size_t)task->map_count, sizeof *task->maps);
    fit->system = (fractile_ifsm){task->maps, (size_t)task->map_count};
    if (!task->maps || !fr_integral_create(count, &task->integral))
        return fr_out_of_memory(context);
    fr_integrate(&task->integral, task->target);
    FR_TRY_PHASE(context, 0, fitted, fit_maps(task, INFINITY));
    if (fmin(contractivity_in_rms(task), contractivity_in_maximum(task)) > MAX_CONTRACTIVITY)
        FR_TRY_PHASE(context, fitted, limited, fit_maps(task, MAX_CONTRACTIVITY));
    FR_TRY_PHASE(context, limited, 1, measure(task, fit));
    return FRACTILE_OK;
}

static fractile_status check_settings(fractile_context *context,
                                      const fractile_signal_fit_settings *settings)
{
    FR_TRY(FR_CHECK_RESERVED(context, settings->reserved));
    if (settings->maps < 2 || settings->maps > FRACTILE_IFSM_MAX_MAPS)
        return FR_FAIL(context, FRACTILE_ERROR_ARGUMENT, "a signal takes 2 to %d maps, not %d",
                       FRACTILE_IFSM_MAX_MAPS, settings->maps);
    if (settings->domains < 0 || settings->domains >= settings->maps)
        return FR_FAIL(context, FRACTILE_ERROR_ARGUMENT, "%d maps take 1 to %d domains, not %d",
                       settings->maps, settings->maps - 1, settings->domains);
    return FRACTILE_OK;
}

static fractile_status check_target(fractile_context *context, const fractile_signal *target,
                                    int maps)
{
    const size_t count = target && target->values ? target->count : 0;
    const int fewest = FEWEST_SAMPLES_PER_MAP * maps;
    if (count < (size_t)fewest || count > FRACTILE_SIGNAL_MAX_SAMPLES)
        return FR_FAIL(context, FRACTILE_ERROR_ARGUMENT, "%d maps need %d to %d samples, not %zu",
                       maps, fewest, FRACTILE_SIGNAL_MAX_SAMPLES, count);
    for (size_t i = 0; i < count; i++)
        if (!(fabs(target->values[i]) <= FR_LARGEST_COEFFICIENT))
            return FR_FAIL(context, FRACTILE_ERROR_ARGUMENT, "sample %zu is out of range", i + 1);
    return FRACTILE_OK;
}

fractile_status fractile_fit_signal(fractile_context *context, const fractile_signal *target,
                                    const fractile_signal_fit_settings *settings,
                                    fractile_signal_fit **fit)
{
    *fit = NULL;
    fractile_signal_fit_settings defaults;
    fractile_signal_fit_defaults(&defaults);
    settings = settings ? settings : &defaults;
    FR_TRY(check_settings(context, settings));
    FR_TRY(check_target(context, target, settings->maps));

    const int local_domains = settings->domains > 0 ? settings->domains : settings->maps / 2;
    problem task = {.context = context,
                    .target = target->values,
                    .domains = settings->local ? local_domains : 1,
                    .mirrors = settings->local,
                    .map_count = settings->maps};
    fractile_signal_fit *made = calloc(1, sizeof *made);
    const fractile_status status =
        made ? solve(&task, target->count, made) : fr_out_of_memory(context);
    free(task.integral.sums);
    if (status == FRACTILE_OK)
        *fit = made;
    else
        fractile_signal_fit_free(made);
    return status;
}

void fractile_signal_fit_free(fractile_signal_fit *fit)
{
    if (!fit)
        return;
    fractile_ifsm_free(&fit->system);
    fractile_signal_free(&fit->collage);
    fractile_signal_free(&fit->attractor);
    free(fit);
}
