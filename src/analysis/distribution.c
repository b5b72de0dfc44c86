#include "analysis/distribution.h"

#include <math.h>

enum { ENTROPY_BINS = 100, MERGED = FRACTILE_HISTOGRAM_BINS / ENTROPY_BINS };

void fr_summarise(fr_sums sums, fractile_distribution *distribution)
{
    uint64_t coarse[ENTROPY_BINS] = {0};
    for (int bin = 0; bin < FRACTILE_HISTOGRAM_BINS; bin++) {
        coarse[bin / MERGED] += distribution->histogram[bin];
        distribution->count += distribution->histogram[bin];
    }
    const double count = (double)distribution->count, mean = sums.values / count;
    distribution->mean = mean;
    distribution->stddev = sqrt(fmax(sums.squares / count - mean * mean, 0));
    for (int bin = 0; bin < ENTROPY_BINS; bin++)
        if (coarse[bin] > 0)
            distribution->entropy += (double)coarse[bin] / count * log(count / (double)coarse[bin]);
}
