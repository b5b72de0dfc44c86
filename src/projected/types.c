#include "projected/types.h"

#include <math.h>
#include <stdlib.h>

#include "core/parallel.h"
#include "projected/fit.h"
#include "projected/symbols.h"

enum { MAX_MEMBERS = 192 };

typedef struct candidate {
    fr_place place;
    int group;                 /* the rule whose fit it informs */
    float costs[FR_MAX_RULES]; /* in bits, but for the rule's own */
} candidate;

typedef struct type_search {
    fr_projected_code *code;
    fr_pace pace;
    candidate *candidates; /* the quadtrees' patches, in the order of the stream */
    size_t count, capacity;
    fr_real_rule rules[FR_MAX_RULES];
} type_search;

/* ---- Grouping ---- */

/* Sorts a patch by its structure tensor: the orientation says in which eighth of a circle its edges
 * run, and the fit how near to the axis. */
static int group_by_direction(const fr_place *place)
{
    fr_specimen specimen;
    fr_take_specimen(place, &specimen);
    float axial = 0, diagonal = 0, total = 0;
    for (int y = 1; y < specimen.height; y++) {
        const float *upper = specimen.wanted[y - 1], *lower = specimen.wanted[y];
        for (int x = 1; x < specimen.width; x++) {
            const float across = upper[x] - upper[x - 1] + lower[x] - lower[x - 1];
            const float down = lower[x] - upper[x] + lower[x - 1] - upper[x - 1];
            axial += across * across - down * down;
            diagonal += 2 * across * down;
            total += across * across + down * down;
        }
    }
    if (axial * axial + diagonal * diagonal <= 0.1F * total * total)
        return FR_RULE_SMOOTH;
    const int fit = (int)(FR_MAX_FITS * fabsf(diagonal) / (fabsf(diagonal) + fabsf(axial)));
    return fr_fitted_rule(fr_min(fit, FR_MAX_FITS - 1),
                          (diagonal < 0 ? FR_MIRRORED : 0) | (axial < 0 ? FR_TRANSPOSED : 0));
}

static bool add_candidate(type_search *types, fr_place place, bool afresh)
{
    candidate *grown =
        fr_grow(types->candidates, &types->capacity, types->count + 1, sizeof *grown);
    if (!grown)
        return false;
    types->candidates = grown;
    grown[types->count++] = (candidate){
        .place = place, .group = afresh ? group_by_direction(&place) : fr_patch_in(&place)->rule};
    return true;
}

static bool add_candidates(type_search *types, const fr_plane_search *search, bool afresh)
{
    const fr_surface *surface = search->surface;
    for (int l = surface->top; l >= 1; l--)
        for (int row = 0; row < surface->levels[l].rows; row++)
            for (int column = 0; column < surface->levels[l].columns; column++)
                if (fr_parent_of(surface, l, column, row).split &&
                    fr_keep_pace(&types->pace, FR_PATCH_WORK) &&
                    !add_candidate(types, (fr_place){search, l, column, row}, afresh))
                    return false;
    return true;
}

/* Fits to an even sample of the group, so that the time does not grow with the picture. */
static fractile_status fit_group(fractile_context *context, const type_search *types, int number)
{
    size_t size = 0, count = 0, seen = 0;
    for (size_t i = 0; i < types->count; i++)
        size += fr_fit_of(types->candidates[i].group) == number;
    fr_fit *fit = &types->code->fits[number];
    fit->present = size > 0;
    if (!fit->present)
        return FRACTILE_OK;
    fr_member members[MAX_MEMBERS];
    for (size_t i = 0; i < types->count; i++) {
        const candidate *patch = &types->candidates[i];
        if (fr_fit_of(patch->group) == number && count * size <= seen++ * MAX_MEMBERS)
            members[count++] = (fr_member){patch->place, fr_orientation_of(patch->group)};
    }
    return fr_fit_matrices(context, members, count, (double)size / (double)count, fit);
}

/* ---- Choosing ---- */

static float cost_as_leaf(const fr_specimen *specimen, const fr_misses *misses)
{
    float sum = 0;
    for (int y = 0; y < specimen->height; y++)
        for (int x = 0; x < specimen->width; x++)
            sum += misses->points[y][x] * misses->points[y][x];
    return specimen->weight * sum;
}

/* A miss that would cost many bits' worth of error gets an offset instead. */
static float cost_with_offset(float error)
{
    const float knee = 4, growth = 10; /* the fourth root stands in for a logarithm */
    return error < knee ? error : knee + growth * (sqrtf(sqrtf(error / knee)) - 1);
}

static float cost_as_split(const fr_specimen *specimen, const fr_misses *misses)
{
    const float weight = specimen->weight / 4;
    float cost = 0;
    for (int y = 0; y < specimen->height; y += 2) {
        const float *upper = misses->points[y], *lower = misses->points[y + 1];
        for (int x = 0; x < specimen->width; x += 2) {
            const float mean = upper[x] + upper[x + 1] + lower[x] + lower[x + 1];
            const float across = upper[x + 1] - upper[x] + lower[x + 1] - lower[x];
            const float down = lower[x] - upper[x] + lower[x + 1] - upper[x + 1];
            const float twist = upper[x] - upper[x + 1] - lower[x] + lower[x + 1];
            cost += weight * mean * mean + cost_with_offset(weight * across * across) +
                    cost_with_offset(weight * down * down) +
                    cost_with_offset(weight * twist * twist);
        }
    }
    return cost;
}

static void try_rules(void *argument, size_t index, int worker)
{
    (void)worker;
    const type_search *types = argument;
    candidate *patch = &types->candidates[index];
    fr_specimen specimen;
    fr_take_specimen(&patch->place, &specimen);
    for (int rule = 0; rule < FR_MAX_RULES; rule++) {
        if (!fr_rule_exists(types->code->fits, rule))
            continue;
        fr_misses misses;
        fr_find_misses(&specimen, &types->rules[rule], &misses);
        patch->costs[rule] = fr_patch_in(&patch->place)->split ? cost_as_split(&specimen, &misses)
                                                               : cost_as_leaf(&specimen, &misses);
    }
}

static void hand_down(const fr_surface *surface, int level, int column, int row, uint8_t rule)
{
    const fr_level *patches = &surface->levels[level];
    if (level == 0 || column >= patches->columns || row >= patches->rows)
        return;
    fr_patch_at(patches, column, row)->rule = rule;
    for (int child = 0; child < 4; child++)
        hand_down(surface, level - 1, 2 * column + child % 2, 2 * row + child / 2, rule);
}

static float choose_rule(const candidate *patch, const fr_level_coder *at)
{
    const fr_place *place = &patch->place;
    float least = INFINITY;
    int chosen = FR_RULE_SMOOTH;
    at->coder->mode = FR_ESTIMATE;
    for (int rule = 0; rule < FR_MAX_RULES; rule++) {
        if (!fr_rule_exists(at->fits, rule) || patch->costs[rule] >= least)
            continue;
        at->coder->cost = 0;
        fr_code_rule(at, place->column, place->row, rule);
        const float cost = patch->costs[rule] + (float)at->coder->cost / FR_BIT;
        if (cost < least) {
            least = cost;
            chosen = rule;
        }
    }
    at->coder->mode = FR_MEASURE;
    fr_code_rule(at, place->column, place->row, chosen);
    fr_patch_in(place)->rule = (uint8_t)chosen;
    return least;
}

/* Gives each patch its best rule among the fits that are present. Returns the cost of it all. */
static double choose_rules(type_search *types)
{
    fr_coder coder = {0};
    fr_symbol_models models = fr_first_symbol_models();
    const fr_fit *fits = types->code->fits;
    double total = 0;
    for (int fit = 0; fit < FR_MAX_FITS; fit++)
        total += fits[fit].present ? fr_fit_bits(&fits[fit]) : 0;
    for (size_t i = 0; i < types->count && fr_keep_pace(&types->pace, FR_PATCH_WORK); i++) {
        const fr_place *place = &types->candidates[i].place;
        const fr_level_coder at = {&coder, &models, fits, place->search->surface, place->level};
        total += choose_rule(&types->candidates[i], &at);
        const fr_patch *patch = fr_patch_in(place);
        if (!patch->split)
            hand_down(at.surface, at.level, place->column, place->row, patch->rule);
    }
    return total;
}

static void drop_costly_fits(type_search *types)
{
    double least = choose_rules(types);
    for (int number = FR_MAX_FITS - 1; number >= 0; number--) {
        fr_fit *fit = &types->code->fits[number];
        if (!fit->present)
            continue;
        fit->present = false;
        const double without = choose_rules(types);
        fit->present = without > least;
        least = fit->present ? least : without;
    }
}

static fractile_status improve(fractile_context *context, type_search *types,
                               fr_plane_search *searches, bool afresh, fr_rule rules[FR_MAX_RULES])
{
    static const double fitted = 0.4; /* where that part ends, in the progress */
    for (int p = 0; p < types->code->surface_count; p++) {
        fr_gradient_measure(&searches[p].gradient);
        FR_TRY(searches[p].gradient.pace.status);
        if (!add_candidates(types, &searches[p], afresh))
            return fr_out_of_memory(context);
        FR_TRY(types->pace.status);
    }
    for (int number = 0; number < FR_MAX_FITS; number++) {
        FR_TRY(fr_progress(context, fitted * number / FR_MAX_FITS));
        FR_TRY(fit_group(context, types, number));
    }
    fr_list_rules(types->code->fits, rules);
    for (int rule = 0; rule < FR_MAX_RULES; rule++)
        types->rules[rule] = fr_real_rule_of(&rules[rule]);
    FR_TRY(fr_parallel_progress(context, types->count, try_rules, types, fitted, 1));
    if (!afresh)
        drop_costly_fits(types);
    choose_rules(types);
    return types->pace.status;
}

fractile_status fr_improve_types(fractile_context *context, fr_projected_code *code,
                                 fr_plane_search *searches, bool afresh,
                                 fr_rule rules[FR_MAX_RULES])
{
    type_search types = {.code = code, .pace.context = context};
    const fractile_status status = improve(context, &types, searches, afresh, rules);
    free(types.candidates);
    return status;
}
