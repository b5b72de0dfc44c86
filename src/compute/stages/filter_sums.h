/* The normal equations of the filter's weights, from a sample of the iterate's 4x4 cells. A cell
 * gives a row for each sample, for each 2x2 square and for itself, weighted as those bands are. */
#ifndef FR_STAGES_FILTER_SUMS_H
#define FR_STAGES_FILTER_SUMS_H

#include "compute/stages/maps.h"

enum {
    FR_FILTER_PARTS = 16, /* groups for each plane; the host adds up their sums */
    FR_FILTER_ROUNDS = 4  /* of FR_CELLS_AT_ONCE */
};

/* The cells whose taps all lie inside the plane. */
FR_INLINE int64_t fr_inner_cells(FR_GLOBAL const fr_plane_layout *layout)
{
    return (int64_t)fr_max((layout->width >> FR_CELL_LOG) - 2, 0) *
           fr_max((layout->height >> FR_CELL_LOG) - 2, 0);
}

/* One cell is taken from each run of this many. */
FR_INLINE int64_t fr_sampling_interval(FR_GLOBAL const fr_plane_layout *layout)
{
    enum {
        MOST_SAMPLES = FR_FILTER_PARTS * FR_FILTER_ROUNDS * FR_CELLS_AT_ONCE,
        LEAST_INTERVAL = 4
    };
    const int64_t interval = fr_inner_cells(layout) / MOST_SAMPLES + 1;
    return interval > 1 && interval < LEAST_INTERVAL ? LEAST_INTERVAL : interval;
}

FR_INLINE fr_filter_row_terms fr_sample_row(const fr_work *work, int64_t index, int64_t stride,
                                            int clip)
{
    FR_GLOBAL const int16_t *sample = work->arrays.iterate + index;
    int terms[FR_FILTER_TERMS];
    FR_UNROLLED
    for (int tap = 0; tap < FR_FILTER_TAPS; tap++) {
        const int64_t offset = fr_filter_taps[tap].y * stride + fr_filter_taps[tap].x;
        fr_tap_terms(tap, sample[offset] - *sample, sample[-offset] - *sample, clip, terms);
    }
    fr_filter_row_terms row = {.error = (float)(work->arrays.target[index] - *sample)};
    FR_UNROLLED
    for (int i = 0; i < FR_ROW_VECTORS; i++)
        row.terms[i] = (fr_float4){(float)terms[4 * i], (float)terms[4 * i + 1],
                                   (float)terms[4 * i + 2], (float)terms[4 * i + 3]};
    return row;
}

/* The sum of four rows. It has the class of the first. */
FR_INLINE void fr_join_rows(FR_GLOBAL const fr_filter_row_terms *four, float weight,
                            FR_GLOBAL fr_filter_row_terms *row)
{
    for (int i = 0; i < FR_ROW_VECTORS; i++)
        row->terms[i] = four[0].terms[i] + four[1].terms[i] + four[2].terms[i] + four[3].terms[i];
    row->error = four[0].error + four[1].error + four[2].error + four[3].error;
    row->weight = weight;
    row->class = four->class;
}

FR_INLINE void fr_cell_rows(const fr_work *work, FR_GLOBAL const fr_plane_plan *plane, int64_t cell,
                            FR_GLOBAL fr_filter_row_terms *rows)
{
    FR_GLOBAL const fr_plane_layout *layout = &plane->layout;
    const int columns = (layout->width >> FR_CELL_LOG) - 2;
    const int column = 1 + (int)(cell % columns), row = 1 + (int)(cell / columns);
    const fr_block_weights weights = work->arrays.cells[fr_cell_index(plane, column, row)].weights;
    const int clip = fr_filter_clip((int)(plane->singles_step * FR_LEVEL));
    /* In Z order, so that the samples of each square are consecutive. */
    for (int i = 0; i < FR_FIRST_SQUARE_ROW; i++) {
        const int x = (column << FR_CELL_LOG) + (i & 1) + (i >> 1 & 2);
        const int y = (row << FR_CELL_LOG) + (i >> 1 & 1) + (i >> 2 & 2);
        rows[i] = fr_sample_row(work, fr_sample_index(layout, x, y), layout->stride, clip);
        rows[i].weight = weights.fine * plane->bands[0];
        rows[i].class = fr_filter_class(work->arrays.mosaic[fr_mosaic_index(layout, x, y)]);
    }
    for (int i = 0; i < 4; i++)
        fr_join_rows(&rows[4 * i], weights.fine * plane->bands[1] * 0.25F,
                     &rows[FR_FIRST_SQUARE_ROW + i]);
    fr_join_rows(&rows[FR_FIRST_SQUARE_ROW],
                 weights.coarse * (plane->bands[2] + 0.25F * plane->bands[3]) * (1.0F / 16),
                 &rows[FR_WHOLE_CELL_ROW]);
}

/* Each item adds the products of its own terms, so none share a sum. The error follows the terms
 * in memory, and counts as one more. */
FR_INLINE void fr_add_row(FR_GLOBAL const fr_filter_row_terms *row, FR_GLOBAL fr_filter_sums *sums)
{
    const fr_filter_row_terms own = *row;
    FR_EACH (term, FR_FILTER_TERMS + 1) {
        const float factor = own.weight * ((FR_GLOBAL const float *)row)[term];
        FR_UNROLLED
        for (int i = 0; i < FR_ROW_VECTORS; i++)
            sums->products[own.class][term][i] += factor * own.terms[i];
    }
}

FR_INLINE void fr_stage_filter_sums(const fr_work *work)
{
    FR_GLOBAL const fr_plane_plan *plane =
        &work->arrays.plan->planes[work->index / FR_FILTER_PARTS];
    FR_GLOBAL fr_filter_sums *sums = &work->arrays.filter_sums[work->index];
    FR_GLOBAL fr_filter_row_terms *rows = work->scratch->rows;
    const int64_t interval = fr_sampling_interval(&plane->layout);
    const int samples = (int)(fr_inner_cells(&plane->layout) / interval);
    FR_EACH (i, (int)(sizeof(fr_filter_sums) / sizeof(float)))
        ((FR_GLOBAL float *)sums)[i] = 0;
    for (int round = 0; round < FR_FILTER_ROUNDS; round++) {
        const int first =
            (round * FR_FILTER_PARTS + work->index % FR_FILTER_PARTS) * FR_CELLS_AT_ONCE;
        const int count = fr_clamp(samples - first, 0, FR_CELLS_AT_ONCE);
        FR_EACH (i, count) {
            /* A regular choice would fall in step with regular patterns. */
            uint64_t seed = (uint64_t)first + (uint64_t)i;
            const int64_t cell =
                (first + i) * interval + (int64_t)(fr_random(&seed) % (uint64_t)interval);
            fr_cell_rows(work, plane, cell, &rows[i * FR_ROWS_A_CELL]);
        }
        FR_SYNC();
        for (int i = 0; i < count * FR_ROWS_A_CELL; i++)
            fr_add_row(&rows[i], sums);
        FR_SYNC();
    }
}

#endif
