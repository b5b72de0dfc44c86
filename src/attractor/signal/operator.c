#include "attractor/signal/operator.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define LEAST_SHARE 1e-9 /* of a cell; less is rounding */

bool fr_integral_create(size_t count, fr_integral *integral)
{
    *integral = (fr_integral){.count = count, .sums = calloc(count + 1, sizeof *integral->sums)};
    return integral->sums != NULL;
}

void fr_integrate(fr_integral *integral, const double *values)
{
    double total = 0;
    for (size_t i = 0; i < integral->count; i++)
        total += values[i];
    integral->level = total / (double)integral->count;
    for (size_t i = 0; i < integral->count; i++)
        integral->sums[i + 1] = integral->sums[i] + (values[i] - integral->level);
}

/* `place` is in cells. */
static double sum_up_to(const fr_integral *function, double place)
{
    const size_t whole = place > 0 ? (size_t)place : 0;
    const size_t cell = whole < function->count ? whole : function->count - 1;
    const double *sums = &function->sums[cell];
    return sums[0] + (place - (double)cell) * (sums[1] - sums[0]);
}

void fr_cells_of_range(const fractile_ifsm_map *map, size_t count, size_t *first, size_t *end)
{
    *first = (size_t)(fmin(map->range[0], map->range[1]) * (double)count);
    *end = (size_t)ceil(fmax(map->range[0], map->range[1]) * (double)count);
}

static double within_cell(double place, double cell)
{
    if (place < cell)
        return cell;
    return place < cell + 1 ? place : cell + 1;
}

fr_cell_part fr_part_of_cell(const fractile_ifsm_map *map, const fr_integral *function, size_t cell)
{
    const double count = (double)function->count, start = map->range[0] * count;
    const double from = within_cell(start, (double)cell);
    const double to = within_cell(map->range[1] * count, (double)cell);
    if (fabs(to - from) < LEAST_SHARE)
        return (fr_cell_part){0};
    const double growth = (map->domain[1] - map->domain[0]) / (map->range[1] - map->range[0]);
    const double source = map->domain[0] * count + growth * (from - start);
    const double length = growth * (to - from);
    const double sum = sum_up_to(function, source + length) - sum_up_to(function, source);
    return (fr_cell_part){.share = fabs(to - from), .mean = function->level + sum / length};
}

void fr_ifsm_apply(const fractile_ifsm *system, const fr_integral *function, double *result)
{
    memset(result, 0, function->count * sizeof *result);
    for (size_t i = 0; i < system->map_count; i++) {
        const fractile_ifsm_map *map = &system->maps[i];
        size_t cell, end;
        for (fr_cells_of_range(map, function->count, &cell, &end); cell < end; cell++) {
            const fr_cell_part part = fr_part_of_cell(map, function, cell);
            result[cell] += part.share * (map->alpha * part.mean + map->beta);
        }
    }
}

static bool is_interval(const double ends[2])
{
    return ends[0] >= 0 && ends[0] <= 1 && ends[1] >= 0 && ends[1] <= 1 && ends[0] != ends[1];
}

const char *fr_ifsm_map_fault(const fractile_ifsm_map *map)
{
    if (!is_interval(map->range))
        return "the range must have two different ends, from 0 to 1";
    if (!is_interval(map->domain))
        return "the domain must have two different ends, from 0 to 1";
    if (fabs(map->range[1] - map->range[0]) >= fabs(map->domain[1] - map->domain[0]))
        return "the range must be shorter than the domain";
    return isfinite(map->alpha) && isfinite(map->beta) ? NULL : "alpha and beta must be finite";
}
