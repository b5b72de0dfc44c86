#include "compute/cpu/tier.h"

void fr_reference_filter(const fr_filter_row *row)
{
    for (int x = 0; x < row->width; x++) {
        int terms[FR_FILTER_TERMS], sum = row->rows[FR_FILTER_REACH][x];
        fr_filter_terms(row->rows, x, row->clip, terms);
        for (int i = 0; i < FR_FILTER_TERMS; i++)
            sum += fr_round_shift(row->filter->weights[i][row->classes[x]] * terms[i],
                                  FR_FILTER_SHIFT);
        row->target[x] = (int16_t)fr_clamp((int16_t)sum, 0, FR_SAMPLE_MAX);
    }
}
