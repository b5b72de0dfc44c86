/* The first part of a root's survey: the mean, the weights and the energies of all its blocks, each
 * from those of its halves. */
#ifndef FR_STAGES_MEASURE_H
#define FR_STAGES_MEASURE_H

#include "compute/stages/maps.h"

/* How 2x2 samples differ across, down and diagonally, as orthonormal coefficients in levels. */
typedef struct fr_square {
    float mean, details[FR_DETAILS];
} fr_square;

FR_INLINE fr_square fr_read_square(fr_samples samples, int x, int y)
{
    const int a = fr_sample_at(samples, x, y), b = fr_sample_at(samples, x + 1, y);
    const int c = fr_sample_at(samples, x, y + 1), d = fr_sample_at(samples, x + 1, y + 1);
    const float unit = 0.5F / FR_LEVEL;
    return (fr_square){(float)(a + b + c + d) * (unit / 2),
                       {(float)(b - a + d - c) * unit, (float)(c - a + d - b) * unit,
                        (float)(a - b - c + d) * unit}};
}

FR_INLINE float fr_square_product(fr_square a, fr_square b)
{
    return a.details[0] * b.details[0] + a.details[1] * b.details[1] + a.details[2] * b.details[2];
}

FR_INLINE bool fr_may_use_luma(const fr_site *site)
{
    return site->plane->is_chroma && site->plan->uses_luma;
}

/* Squares beyond the plane repeat those at its edge; no block that holds one can be a leaf. */
FR_INLINE void fr_measure_squares(const fr_site *site, FR_GLOBAL fr_survey *survey, bool with_luma)
{
    const fr_block shape = {0, 0, 1, 1}, root = fr_block_at(site, shape, 0, 0);
    const fr_samples own = fr_range_samples(site, root);
    const fr_samples luma = with_luma ? fr_luma_samples(site, root) : own;
    const int last_x = site->geometry.width - root.x - 2,
              last_y = site->geometry.height - root.y - 2;
    FR_GLOBAL const fr_weighed_cell *cells =
        site->work->arrays.cells +
        fr_cell_index(site->plane, root.x >> FR_CELL_LOG, root.y >> FR_CELL_LOG);
    const int64_t cells_across = site->geometry.width >> FR_CELL_LOG;
    const float band = site->plane->bands[0];
    FR_EACH_BLOCK (column, row, shape) {
        const int slot = fr_slot_at(shape, column, row);
        const int x = fr_min(2 * column, last_x), y = fr_min(2 * row, last_y);
        const fr_square square = fr_read_square(own, x, y);
        const fr_block_weights weights =
            cells[(y >> FR_CELL_LOG) * cells_across + (x >> FR_CELL_LOG)].weights;
        const float energy = band * fr_square_product(square, square);
        survey->mean[slot] = square.mean;
        survey->fine[slot] = weights.fine;
        survey->coarse[slot] = weights.coarse;
        survey->fine_energy[slot] = energy;
        survey->coarse_energy[slot] = 0;
        survey->flat_error[0][slot] = weights.fine * energy;
        if (!with_luma)
            continue;
        const fr_square there = fr_read_square(luma, x, y);
        survey->luma_mean[slot] = there.mean;
        survey->luma_energy[slot] = band * fr_square_product(there, there);
        survey->luma_correlation[slot] = band * fr_square_product(there, square);
    }
}

/* What a unit of error weighs that is even over a block of these sides, in the bands from `first`
 * to before `end`. A band's square that reaches beyond the block sees only its share of it. */
FR_INLINE float fr_even_weight(FR_GLOBAL const fr_plane_plan *plane, int log_width, int log_height,
                               int first, int end)
{
    float weight = 0;
    for (int band = first; band < end; band++)
        weight += plane->bands[band] *
                  fr_power_of_two(fr_min(log_width - band, 0) + fr_min(log_height - band, 0));
    return weight;
}

/* The same in all bands: the factors of a block's fine and of its coarse weight. */
FR_INLINE fr_block_weights fr_even_weights(FR_GLOBAL const fr_plane_plan *plane, int log_width,
                                           int log_height)
{
    return (fr_block_weights){
        fr_even_weight(plane, log_width, log_height, 0, FR_FINE_BANDS),
        fr_even_weight(plane, log_width, log_height, FR_FINE_BANDS, FR_BANDS)};
}

/* `cut` halves the longer side. The gap between the halves' means adds energy only in the bands
 * whose squares are too small to hold both. */
FR_INLINE void fr_merge_halves(const fr_site *site, FR_GLOBAL fr_survey *survey, fr_block shape,
                               fr_cut cut, bool with_luma)
{
    const int log_long = fr_max(shape.log_width, shape.log_height);
    const int log_short = fr_min(shape.log_width, shape.log_height);
    const float per_gap = fr_power_of_two(log_long + log_short - 2);
    const float fine = per_gap * fr_even_weight(site->plane, log_long, log_short, 0,
                                                fr_min(log_long, FR_FINE_BANDS));
    const float coarse = per_gap * fr_even_weight(site->plane, log_long, log_short, FR_FINE_BANDS,
                                                  fr_min(log_long, FR_BANDS));
    FR_EACH_BLOCK (column, row, shape) {
        const int slot = fr_slot_at(shape, column, row);
        const fr_halves halves = fr_halves_of(shape, column, row, cut);
        const int a = halves.first, b = halves.second;
        const float gap = survey->mean[a] - survey->mean[b];
        const fr_block_weights weights = {0.5F * (survey->fine[a] + survey->fine[b]),
                                          0.5F * (survey->coarse[a] + survey->coarse[b])};
        const fr_block_weights energies = {
            survey->fine_energy[a] + survey->fine_energy[b] + fine * gap * gap,
            survey->coarse_energy[a] + survey->coarse_energy[b] + coarse * gap * gap};
        survey->mean[slot] = 0.5F * (survey->mean[a] + survey->mean[b]);
        survey->fine[slot] = weights.fine;
        survey->coarse[slot] = weights.coarse;
        survey->fine_energy[slot] = energies.fine;
        survey->coarse_energy[slot] = energies.coarse;
        survey->flat_error[0][slot] =
            weights.fine * energies.fine + weights.coarse * energies.coarse;
        if (!with_luma)
            continue;
        /* Chroma's two weights are equal, so these need not keep the bands apart. */
        const float luma_gap = survey->luma_mean[a] - survey->luma_mean[b];
        survey->luma_mean[slot] = 0.5F * (survey->luma_mean[a] + survey->luma_mean[b]);
        survey->luma_energy[slot] =
            survey->luma_energy[a] + survey->luma_energy[b] + (fine + coarse) * luma_gap * luma_gap;
        survey->luma_correlation[slot] = survey->luma_correlation[a] + survey->luma_correlation[b] +
                                         (fine + coarse) * luma_gap * gap;
    }
}

FR_INLINE void fr_measure_shape(const fr_site *site, FR_GLOBAL fr_survey *survey, fr_block shape,
                                bool with_luma)
{
    if (fr_is_smallest(shape))
        fr_measure_squares(site, survey, with_luma);
    else if (shape.log_width >= shape.log_height)
        fr_merge_halves(site, survey, shape, FR_CUT_WIDTH, with_luma);
    else
        fr_merge_halves(site, survey, shape, FR_CUT_HEIGHT, with_luma);
}

FR_INLINE void fr_measure_root(const fr_site *site, FR_GLOBAL fr_survey *survey)
{
    FR_EACH_SHAPE (shape) {
        if (fr_may_use_luma(site))
            fr_measure_shape(site, survey, shape, true);
        else
            fr_measure_shape(site, survey, shape, false);
        FR_SYNC();
    }
}

FR_INLINE fr_block_weights fr_slot_weights(FR_GLOBAL const fr_survey *survey, int slot)
{
    return (fr_block_weights){survey->fine[slot], survey->coarse[slot]};
}

#endif
