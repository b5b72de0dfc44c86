/* The operator T of a system with grey-level maps, on functions that are constant on equal cells.
 */
#ifndef FR_ATTRACTOR_SIGNAL_OPERATOR_H
#define FR_ATTRACTOR_SIGNAL_OPERATOR_H

#include <fractile/fit.h>

#include "core/context.h"

/* A function's running sums, which give its mean over any interval at once. */
typedef struct fr_integral {
    size_t count;
    double level; /* taken off each value, so that the sums keep their precision */
    double *sums; /* `count` + 1 of them */
} fr_integral;

/* The part of a cell that a map's range covers. */
typedef struct fr_cell_part {
    double share; /* of the cell */
    double mean;  /* of the function, where the map takes the part from */
} fr_cell_part;

/* Returns false if out of memory. The caller frees `sums`. */
bool fr_integral_create(size_t count, fr_integral *integral);
void fr_integrate(fr_integral *integral, const double *values);

/* The map's range touches the cells from `first` to before `end`. */
void fr_cells_of_range(const fractile_ifsm_map *map, size_t count, size_t *first, size_t *end);
fr_cell_part fr_part_of_cell(const fractile_ifsm_map *map, const fr_integral *function,
                             size_t cell);

/* Sets each cell of `result` to the mean of T `function` there. */
void fr_ifsm_apply(const fractile_ifsm *system, const fr_integral *function, double *result);

/* What is wrong with a map, or NULL. */
const char *fr_ifsm_map_fault(const fractile_ifsm_map *map);

#endif
