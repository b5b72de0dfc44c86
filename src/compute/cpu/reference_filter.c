#include "compute/cpu/tier.h"

void fr_reference_filter(const fr_filter_row *row)
{
    const int16_t *const *centre = &row->rows[FR_FILTER_REACH];
    for (int x = 0; x < row->width; x++) {
        const int sample = centre[0][x];
        int terms[FR_FILTER_TERMS];
        for (int tap = 0; tap < FR_FILTER_TAPS; tap++) {
            const int across = fr_filter_taps[tap].x, down = fr_filter_taps[tap].y;
            fr_tap_terms(tap, centre[down][x + across] - sample, centre[-down][x - across] - sample,
                         row->clip, terms);
        }
        row->target[x] = fr_filtered(row->filter, row->classes[x], sample, terms);
    }
}
