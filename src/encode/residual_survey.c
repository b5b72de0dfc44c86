#include "encode/residual_survey.h"

#include <math.h>

#include "encode/dct.h"
#include "encode/prediction.h"
#include "format/residual_syntax.h"

enum { SPAN = 8 };

/* A coefficient is kept if its square exceeds its price, which grows with its size and with its
 * frequency. The sums go lane by lane, so that every machine rounds alike. */
FR_VECTORISED static void price_spectrum(const fr_plane_work *work, fr_block block,
                                         fr_spectrum spectrum, float *gain, float *bits)
{
    const float per_square = 1 / (work->step * work->step), noise = work->step * work->step / 12;
    const float base = 2, by_size = 0.8F, by_place = 0.5F; /* in bits */
    const float lambda = work->lambda;
    float gains[SPAN] = {0}, prices[SPAN] = {0};
    spectrum[0][0] = 0;
    for (int v = 0; v < fr_frequencies(block.log_height); v++) {
        for (int first = 0; first < fr_frequencies(block.log_width); first += SPAN) {
#pragma GCC unroll 1
            for (int u = 0; u < SPAN; u++) {
                const float square = spectrum[v][first + u] * spectrum[v][first + u];
                const float price = base + by_size * fr_rough_log2(1 + square * per_square) +
                                    by_place * fr_rough_log2((float)(first + u + v + 1));
                const float kept = (float)(square > noise + lambda * price);
                gains[u] += kept * (square - noise);
                prices[u] += kept * price;
            }
        }
    }
    *gain = *bits = 0;
    for (int u = 0; u < SPAN; u++) {
        *gain += gains[u];
        *bits += prices[u];
    }
}

static void price_block(const fr_survey *survey, const fr_plane_work *work, fr_block block,
                        float *gain, float *bits)
{
    const fr_geometry *geometry = &work->syntax.geometry;
    *gain = *bits = 0;
    if (survey->energy[fr_slot(block)] < 2 * FR_ROUGH_RESIDUAL_BITS * work->lambda ||
        fr_is_outside(geometry, block) || fr_forced_cut(geometry, block) != FR_UNCUT)
        return;
    float samples[FR_MAX_AREA + SPAN];
    fr_spectrum spectrum;
    fr_load_range(work->target, block, samples);
    memset(samples + (1 << (block.log_width + block.log_height)), 0, SPAN * sizeof *samples);
    fr_transform(work->dct, block, samples, spectrum);
    price_spectrum(work, block, spectrum, gain, bits);
}

/* With a map under it, a residual has somewhat less to do. */
static void lower_cost(fr_survey *survey, const fr_plane_work *work, int slot, float saving)
{
    float *cost = &survey->costs[FR_UNCUT][slot];
    const float energy = survey->energy[slot],
                overhead = work->lambda * (FR_ROUGH_LEAF_BITS + FR_ROUGH_RESIDUAL_BITS);
    const float left = fminf(*cost / (energy + work->lambda * FR_ROUGH_LEAF_BITS), 1);
    const float share = 1 - 0.3F * (1 - sqrtf(left));
    *cost = fminf(*cost, (energy - saving) * share + overhead);
}

void fr_survey_residuals(fr_survey *survey, const fr_plane_work *work,
                         fr_residual_survey *residuals)
{
    const bool stale =
        work->lambda > 1.5F * residuals->lambda || residuals->lambda > 1.5F * work->lambda;
    if (stale)
        residuals->lambda = work->lambda;
    for (int down = 1; down < FR_ROOT_SIDE / 2; down++) {
        for (int across = 1; across < FR_ROOT_SIDE / 2; across++) {
            const int slot = down * FR_ROOT_SIDE + across;
            const fr_block block = fr_slot_block(survey->root, slot);
            if (abs(block.log_width - block.log_height) > FR_MAX_ASPECT)
                continue;
            float *gain = &residuals->blocks[down][across].gain,
                  *bits = &residuals->blocks[down][across].bits;
            if (stale)
                price_block(survey, work, block, gain, bits);
            if (*gain > 0)
                lower_cost(survey, work, slot, *gain - work->lambda * *bits);
        }
    }
}
