#include "attractor/system.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "api/reserved.h"
#include "core/arithmetic.h"

#define FASTEST_RATE 0.01  /* keeps logarithms finite */
#define CONTRACTING 0.9999 /* nearer to 1, a stretch is a rotation or mirror typed in decimals */

static fr_affine to_affine(const fractile_ifs_map *map, int dimensions)
{
    const double(*m)[3] = map->matrix;
    const double *t = map->offset;
    if (dimensions == 2)
        return (fr_affine){.rows = {{m[0][0], m[0][1], 0}, {m[1][0], m[1][1], 0}},
                           .offset = {t[0], t[1], 0}};
    return (fr_affine){.rows = {{m[0][0], m[0][1], m[0][2]},
                                {m[1][0], m[1][1], m[1][2]},
                                {m[2][0], m[2][1], m[2][2]}},
                       .offset = {t[0], t[1], t[2]}};
}

/* ---- Probabilities ---- */

static double volume(const fractile_ifs_map *map, int dimensions)
{
    fr_affine affine = to_affine(map, dimensions);
    if (dimensions == 2)
        affine.rows[2].z = 1;
    return fabs(fr_determinant(&affine));
}

/* A singular map covers no area, but what it draws must still be visited. */
static double least_weight(const fractile_ifs_map *maps, size_t count, int dimensions)
{
    double total = 0;
    for (size_t i = 0; i < count; i++)
        total += volume(&maps[i], dimensions);
    return total > 1e-100 ? 0.05 * total / (double)count : 1;
}

void fr_settle_probabilities(fractile_ifs_map *maps, size_t count, int dimensions)
{
    const double least = least_weight(maps, count, dimensions);
    double given = 0, missing_weight = 0, all_weight = 0;
    for (size_t i = 0; i < count; i++) {
        const double weight = fmax(volume(&maps[i], dimensions), least);
        all_weight += weight;
        if (isnan(maps[i].probability))
            missing_weight += weight;
        else
            given += maps[i].probability;
    }
    /* Missing ones share what is left of 1, or else get what they would if all were missing. */
    const bool all_zero = given == 0 && missing_weight == 0;
    const double share = given < 0.999 && missing_weight > 0 ? (1 - given) / missing_weight
                                                             : fmax(given, 1) / all_weight;
    const double total = all_zero ? 1 : given + share * missing_weight;
    for (size_t i = 0; i < count; i++) {
        if (all_zero || isnan(maps[i].probability))
            maps[i].probability = share * fmax(volume(&maps[i], dimensions), least);
        maps[i].probability /= total;
    }
}

/* ---- Convergence ---- */

typedef struct rate_proof {
    fr_system *system;
    double rate; /* that is to be proved */
    int budget;
} rate_proof;

/* A shear may stretch some distances and still contract when combined with any other maps. So runs
 * of maps are lengthened until each contracts at the rate, for as long as the budget lasts. */
static bool all_runs_contract(rate_proof *proof, const fr_affine *run, int length)
{
    enum { LONGEST_RUN = 64 };
    fr_system *system = proof->system;
    for (int i = 0; i < system->count; i++) {
        const fr_affine longer = fr_compose(run, &system->maps[i]);
        const double stretch = fr_stretch(&longer), excess = stretch / pow(proof->rate, length);
        system->rate = fmax(system->rate, fmin(stretch, proof->rate));
        if (excess < 1)
            continue;
        system->overshoot = fmax(system->overshoot, excess);
        proof->budget -= system->count;
        if (length == LONGEST_RUN || proof->budget < 0 || !(stretch < 1e6) ||
            !all_runs_contract(proof, &longer, length + 1))
            return false;
    }
    return true;
}

static int worst_map(const fr_system *system, double (*measure)(const fr_affine *))
{
    int worst = 0;
    for (int i = 1; i < system->count; i++)
        if (measure(&system->maps[i]) > measure(&system->maps[worst]))
            worst = i;
    return worst;
}

static bool prove_bounded(fr_system *system)
{
    static const double rates[] = {0.9, 0.97, 0.99, CONTRACTING};
    const double growth = fr_growth(&system->maps[worst_map(system, fr_growth)]);
    for (size_t i = 0; i < FR_COUNT_OF(rates); i++) {
        if (rates[i] <= growth) /* one map, repeated, disproves it */
            continue;
        rate_proof proof = {.system = system, .rate = rates[i], .budget = 20000};
        system->rate = FASTEST_RATE;
        system->overshoot = 1;
        if (all_runs_contract(&proof, &FR_IDENTITY, 1))
            return true;
    }
    return false;
}

static double mean_stretch(const fr_system *system)
{
    double mean = 0;
    for (int i = 0; i < system->count; i++)
        mean += system->probabilities[i] * fr_stretch(&system->maps[i]);
    return mean;
}

static fractile_status check_convergence(fractile_context *context, fr_system *system,
                                         bool must_be_bounded)
{
    system->bounded = prove_bounded(system);
    if (system->bounded)
        return FRACTILE_OK;

    system->rate = fmax(mean_stretch(system), FASTEST_RATE);
    system->overshoot = 1;
    int culprit = worst_map(system, fr_growth);
    if (fr_growth(&system->maps[culprit]) < CONTRACTING)
        culprit = worst_map(system, fr_stretch);
    const double stretch = fr_stretch(&system->maps[culprit]);
    if (system->rate >= CONTRACTING)
        return FR_FAIL(context, FRACTILE_ERROR_ARGUMENT,
                       "the system diverges: map %d is not contractive (it scales distances by up "
                       "to %.3g), and the other maps do not make up for it",
                       culprit + 1, stretch);
    if (must_be_bounded)
        return FR_FAIL(context, FRACTILE_ERROR_ARGUMENT,
                       "the set diverges: map %d is not contractive (it scales distances by up to "
                       "%.3g); the maps do contract on average, so the chaos method can draw them",
                       culprit + 1, stretch);
    fr_warn(context,
            "map %d is not contractive (it scales distances by up to %.3g), so the attractor may "
            "reach beyond the picture",
            culprit + 1, stretch);
    return FRACTILE_OK;
}

double fr_steps_to_shrink(const fr_system *system, double factor)
{
    return ceil(log(factor * system->overshoot) / -log(system->rate));
}

/* ---- Creation ---- */

static bool in_range(fr_vector vector)
{
    return fabs(vector.x) <= FR_LARGEST_COEFFICIENT && fabs(vector.y) <= FR_LARGEST_COEFFICIENT &&
           fabs(vector.z) <= FR_LARGEST_COEFFICIENT;
}

static fractile_status check_fields(fractile_context *context, const fractile_ifs *given)
{
    if (!given || !given->maps || given->map_count < 1 || given->map_count > FRACTILE_IFS_MAX_MAPS)
        return FR_FAIL(context, FRACTILE_ERROR_ARGUMENT, "a system has 1 to %d maps",
                       FRACTILE_IFS_MAX_MAPS);
    FR_TRY(FR_CHECK_RESERVED(context, given->reserved));
    if (given->dimensions != 2 && given->dimensions != 3)
        return FR_FAIL(context, FRACTILE_ERROR_ARGUMENT, "a system has 2 or 3 dimensions, not %d",
                       given->dimensions);
    for (size_t i = 0; i < given->map_count; i++) {
        const fr_affine map = to_affine(&given->maps[i], given->dimensions);
        const double probability = given->maps[i].probability;
        if (!in_range(map.rows[0]) || !in_range(map.rows[1]) || !in_range(map.rows[2]) ||
            !in_range(map.offset) || probability < 0 || probability > FR_LARGEST_COEFFICIENT)
            return FR_FAIL(context, FRACTILE_ERROR_ARGUMENT, "map %zu has a number out of range",
                           i + 1);
    }
    return FRACTILE_OK;
}

fractile_status fr_system_create(fractile_context *context, const fractile_ifs *given,
                                 bool must_be_bounded, fr_system *system)
{
    *system = (fr_system){0};
    FR_TRY(check_fields(context, given));
    const size_t count = given->map_count;
    system->dimensions = given->dimensions;
    system->count = (int)count;
    system->maps = calloc(count, sizeof *system->maps);
    system->probabilities = calloc(count, sizeof *system->probabilities);
    fractile_ifs_map *settled = calloc(count, sizeof *settled);
    if (!system->maps || !system->probabilities || !settled) {
        free(settled);
        return fr_out_of_memory(context);
    }
    memcpy(settled, given->maps, count * sizeof *settled);
    fr_settle_probabilities(settled, count, given->dimensions);
    for (size_t i = 0; i < count; i++) {
        system->maps[i] = to_affine(&settled[i], given->dimensions);
        system->probabilities[i] = settled[i].probability;
    }
    free(settled);
    return check_convergence(context, system, must_be_bounded);
}

void fr_system_free(fr_system *system)
{
    free(system->maps);
    free(system->probabilities);
    *system = (fr_system){0};
}
