/* One row of the fitted filter, on the CPU. */
#ifndef FR_COMPUTE_FILTER_ROW_H
#define FR_COMPUTE_FILTER_ROW_H

#include "core/plane.h"
#include "format/finishing.h"

enum { FR_FILTER_SPAN = 16 }; /* the rows and the classes may be read up to a multiple of this */

typedef struct fr_filter_row {
    const fr_filter *filter;
    int16_t clip;
    const int16_t *rows[FR_FILTER_ROWS]; /* with FR_FILTER_REACH more samples at each end */
    const int16_t *classes;              /* of each sample */
    int16_t *target;
    int width;
} fr_filter_row;

typedef void fr_filter_function(const fr_filter_row *row);

/* The fastest that the context allows. */
fr_filter_function *fr_filter_function_for(const fractile_context *context);

#endif
