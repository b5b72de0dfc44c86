/* Levenberg-Marquardt for a fit's parameters. It uses only arithmetic that rounds alike on every
 * machine, which a library built by others does not promise. */
#ifndef FR_PROJECTED_MARQUARDT_H
#define FR_PROJECTED_MARQUARDT_H

#include "projected/rule.h"

enum { FR_UNKNOWNS = FR_FIT_PARAMETERS };

/* The sum of squares after a move d is about error - 2 d.pull + d.curvature.d. */
typedef struct fr_quadratic {
    double error;
    double pull[FR_UNKNOWNS];
    double curvature[FR_UNKNOWNS][FR_UNKNOWNS];
} fr_quadratic;

/* Describes the sum of squares at `unknowns`. Unless `derivatives`, only `error` is needed. */
typedef void fr_least_squares(void *user, const double *unknowns, bool derivatives,
                              fr_quadratic *result);

/* Improves `unknowns` by at most `steps` steps, and describes the sum of squares where it ends. */
void fr_marquardt(fr_least_squares *problem, void *user, int steps, double unknowns[FR_UNKNOWNS],
                  fr_quadratic *result);

#endif
