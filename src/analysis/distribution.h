/* Gathering a fractile_distribution. */
#ifndef FR_ANALYSIS_DISTRIBUTION_H
#define FR_ANALYSIS_DISTRIBUTION_H

#include <fractile/analysis.h>

#include "core/arithmetic.h"

typedef struct fr_sums {
    double values, squares;
} fr_sums;

/* `value` is from 0 to 1. */
static inline void fr_tally(double value, fr_sums *sums, uint64_t *histogram)
{
    sums->values += value;
    sums->squares += value * value;
    histogram[fr_min((int)(value * FRACTILE_HISTOGRAM_BINS), FRACTILE_HISTOGRAM_BINS - 1)]++;
}

/* Fills in the rest from the histogram, which is not empty, and the sums. */
void fr_summarise(fr_sums sums, fractile_distribution *distribution);

#endif
