/* How much an error shows in each 4x4 cell. A busy pattern hides errors of its own size, so fine
 * errors are weighed against the variance of the samples nearby, and coarse ones against that of
 * the cells' means further round. */
#ifndef FR_STAGES_WEIGH_H
#define FR_STAGES_WEIGH_H

#include "compute/stages/arrays.h"
#include "compute/stages/floats.h"

#define FR_COPY_POWER 0.5F /* a pattern that is seen n times counts n to this power */
#define FR_LEAST_OPACITY 0.002F
#define FR_BUSY_VARIANCE 50.0F /* a cell with more is sure to cost bits */
#define FR_BUSY_FLOOR 5.0F     /* even a flat one costs some */

FR_INLINE fr_weighed_cell fr_measure_cell(FR_GLOBAL const int16_t *samples, int64_t stride)
{
    int sum = 0, squares = 0;
    for (int y = 0; y < FR_CELL_SIDE; y++) {
        for (int x = 0; x < FR_CELL_SIDE; x++) {
            const int difference = samples[y * stride + x] - samples[0];
            sum += difference;
            squares += difference * difference;
        }
    }
    const float share = 1.0F / (FR_CELL_SIDE * FR_CELL_SIDE * FR_LEVEL),
                offset = (float)sum * share;
    return (fr_weighed_cell){.mean = (float)samples[0] * (1.0F / FR_LEVEL) + offset,
                             .variance = (float)squares * (share / FR_LEVEL) - offset * offset};
}

FR_INLINE void fr_stage_measure_cells(const fr_work *work)
{
    const fr_site site = fr_site_of(work, work->index);
    FR_EACH (n, FR_ROOT_CELLS) {
        const fr_block cell = fr_nth_block(&site, (fr_block){0, 0, FR_CELL_LOG, FR_CELL_LOG}, n);
        if (!fr_is_outside(&site.geometry, cell))
            work->arrays
                .cells[fr_cell_index(site.plane, cell.x >> FR_CELL_LOG, cell.y >> FR_CELL_LOG)] =
                fr_measure_cell(fr_target_at(&site, cell.x, cell.y), site.plane->layout.stride);
    }
    if (FR_ITEM == 0)
        *fr_report_of(&site) = (fr_root_report){0};
}

/* The variance of the means of the cells up to `reach` (1 or 2) away, under triangular weights.
 * `with_inner` adds the variance within the cells. */
FR_INLINE float fr_variance_round(FR_GLOBAL const fr_weighed_cell *cells,
                                  FR_GLOBAL const fr_plane_plan *plane, int column, int row,
                                  int reach, bool with_inner)
{
    const int peak = 2 * reach;
    const float centre = cells[fr_cell_index(plane, column, row)].mean;
    float sum = 0, squares = 0;
    FR_UNROLLED
    for (int y = -reach; y <= reach; y++) {
        FR_UNROLLED
        for (int x = -reach; x <= reach; x++) {
            FR_GLOBAL const fr_weighed_cell *cell =
                &cells[fr_cell_index(plane, column + x, row + y)];
            const float weight = (float)((peak - fr_abs(x)) * (peak - fr_abs(y)));
            const float difference = cell->mean - centre;
            sum += weight * difference;
            squares += weight * (difference * difference + (with_inner ? cell->variance : 0));
        }
    }
    /* The weights along a side are 1 2 1, or 2 3 4 3 2. */
    const float share = reach == 1 ? 1.0F / (4 * 4) : 1.0F / (14 * 14);
    return fr_most(squares * share - sum * share * (sum * share), 0);
}

FR_INLINE float fr_log_weight(fr_masking masking, float variance)
{
    return masking.power *
           (fr_rough_log2(masking.typical) - fr_rough_log2(masking.threshold + variance));
}

/* The logarithms of the cell's weights, by its surroundings alone. */
FR_INLINE fr_block_weights fr_masked_weights(const fr_site *site, int column, int row)
{
    FR_GLOBAL const fr_weighed_cell *cells = site->work->arrays.cells;
    FR_GLOBAL const fr_plane_plan *plane = site->plane;
    if (plane->coarse.power == 0)
        return (fr_block_weights){0, 0};
    const float coarse = fr_variance_round(cells, plane, column, row, 2, false);
    if (!plane->is_chroma)
        return (fr_block_weights){
            fr_log_weight(plane->fine, fr_variance_round(cells, plane, column, row, 1, true)),
            fr_log_weight(plane->coarse, coarse)};
    const float of_luma = fr_variance_round(cells, &site->plan->planes[0], column << plane->shift,
                                            row << plane->shift, 2, false);
    const float both =
        fr_log_weight(plane->coarse, plane->own_masking * coarse + plane->luma_masking * of_luma);
    return (fr_block_weights){both, both};
}

/* How much more the cell counts for being copied, and how much less for being transparent. */
FR_INLINE float fr_cell_importance(const fr_site *site, int column, int row)
{
    const int shift = site->plane->shift;
    FR_GLOBAL const fr_plane_plan *luma = &site->plan->planes[0];
    const uint32_t copies =
        site->work->arrays.cells[fr_cell_index(luma, column << shift, row << shift)].copies;
    const float repeated = fr_rough_exp2(FR_COPY_POWER * fr_rough_log2((float)(copies + 1)));
    if (!site->plan->has_opacity)
        return repeated;
    int opacity = 0;
    for (int i = 0; i < 1 << 2 * shift; i++)
        opacity = fr_max(opacity, site->work->arrays.opacity[fr_cell_index(
                                      luma, (column << shift) + i % 2, (row << shift) + i / 2)]);
    return repeated * fr_most((float)(opacity * opacity) * (1.0F / (255 * 255)), FR_LEAST_OPACITY);
}

FR_INLINE void fr_weigh_cell(const fr_site *site, int column, int row)
{
    FR_GLOBAL fr_weighed_cell *cell =
        &site->work->arrays.cells[fr_cell_index(site->plane, column, row)];
    const fr_block_weights logs = fr_masked_weights(site, column, row);
    const float importance = fr_cell_importance(site, column, row);
    cell->weights = (fr_block_weights){importance * fr_rough_exp2(logs.fine),
                                       importance * fr_rough_exp2(logs.coarse)};

    const float busy = 256 * fr_least(importance, 1) *
                       fr_least((cell->variance + FR_BUSY_FLOOR) * (1 / FR_BUSY_VARIANCE), 1);
    const float more = fr_rough_log2(importance);
    FR_GLOBAL fr_root_report *report = fr_report_of(site);
    FR_GROUP_ADD(&report->busy, (uint32_t)busy);
    FR_GROUP_ADD(&report->fine_logs, (uint32_t)(int32_t)(busy * (logs.fine + more)));
    FR_GROUP_ADD(&report->coarse_logs, (uint32_t)(int32_t)(busy * (logs.coarse + more)));
}

FR_INLINE void fr_stage_weigh(const fr_work *work)
{
    const fr_site site = fr_site_of(work, work->index);
    FR_EACH (n, FR_ROOT_CELLS) {
        const fr_block cell = fr_nth_block(&site, (fr_block){0, 0, FR_CELL_LOG, FR_CELL_LOG}, n);
        if (!fr_is_outside(&site.geometry, cell))
            fr_weigh_cell(&site, cell.x >> FR_CELL_LOG, cell.y >> FR_CELL_LOG);
    }
}

#endif
