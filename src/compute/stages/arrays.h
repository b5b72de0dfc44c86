/* The arrays that the stages work in. On a device they stay there from stage to stage. */
#ifndef FR_STAGES_ARRAYS_H
#define FR_STAGES_ARRAYS_H

#include "compute/stages/plan.h"
#include "compute/stages/slots.h"
#include "format/finishing.h"
#include "format/scan.h"

typedef struct fr_root {
    int32_t plane, x, y;
} fr_root;

/* The roots of one plane that share a far window. They are consecutive. */
typedef struct fr_region {
    int32_t first_root, count;
} fr_region;

/* What the stages tell the host about a root. */
typedef struct fr_root_report {
    uint64_t comparisons;
    uint32_t first_leaf, leaf_count; /* in the batch's leaves */
    /* Sums over its cells, in 256ths: of how much each is expected to cost, and of that times the
     * logarithms of its weights. They wrap like signed numbers. */
    uint32_t busy, fine_logs, coarse_logs;
    uint32_t repeats; /* anchors that have been seen before */
} fr_root_report;

/* 4x4 samples. */
enum {
    FR_CELL_LOG = 2,
    FR_CELL_SIDE = 1 << FR_CELL_LOG,
    FR_ROOT_CELLS = FR_SLOTS >> 2 * FR_CELL_LOG
};

typedef struct fr_weighed_cell {
    float mean, variance; /* in levels */
    fr_block_weights weights;
    uint32_t copies; /* how often it is seen again */
} fr_weighed_cell;

/* A map that may be worth its bits. */
typedef struct fr_map {
    int16_t across, down; /* near: from the centre; far: within the window; copy: in samples */
    int16_t scale;
    uint8_t isometry, kind;
} fr_map;

/* The best map of a block so far. It depends little on lambda, so it serves every trial of the rate
 * control. All zero if nothing has been asked. */
typedef struct fr_candidate {
    fr_map map;
    float gain;       /* by how much it lowers the error */
    int32_t answered; /* the inquiries so far */
} fr_candidate;

/* The cheapest way so far to code a block where it may have a residual. */
typedef struct fr_priced {
    fr_map map;
    float error, bits; /* the residual's bits alone */
} fr_priced;

/* The best domain of a ring, or of the far window, plain or transposed. */
typedef struct fr_found {
    uint32_t gain;  /* 0 if there is none */
    uint32_t place; /* 4 (row * columns + column) + flips; a near window has 16 columns here */
} fr_found;

enum { FR_FINDINGS = FR_NEAR_RINGS - 1 }; /* the centre goes with the first ring */

/* A block that an inquiry is about. */
typedef struct fr_request {
    uint8_t x, y; /* within its root */
    uint8_t log_width, log_height;
    int32_t luma_scale; /* the best, or 0 */
    fr_block_weights weights;
    fr_found found[FR_FINDINGS];
} fr_request;

/* One root's requests, shape by shape. */
typedef struct fr_requests {
    uint32_t count, near_domains;
    struct {
        uint16_t first, count;
    } shapes[FR_SHAPES];
    fr_request list[FR_MAPPED_SLOTS];
} fr_requests;

typedef struct fr_weighed_leaf {
    fr_leaf leaf;
    fr_block_weights weights;
} fr_weighed_leaf;

/* What a root's survey knows of each block. See survey.h. */
enum { FR_DIVISIONS = 4 };

typedef struct fr_survey {
    float mean[FR_SLOTS]; /* in levels */
    float fine[FR_SLOTS], coarse[FR_SLOTS];
    float fine_energy[FR_SLOTS], coarse_energy[FR_SLOTS];
    float luma_mean[FR_SLOTS], luma_energy[FR_SLOTS], luma_correlation[FR_SLOTS];
    /* Of the block as one flat leaf, and as 2, 4, 8 and 16 of them. */
    float flat_error[1 + FR_DIVISIONS][FR_SLOTS];
    float leaf_cost[FR_SLOTS], cut_costs[FR_CUTS - 1][FR_SLOTS], best_cost[FR_SLOTS];
    float slack[FR_SLOTS]; /* by how much the best partition that has this block is behind */
} fr_survey;

/* Room for the transforms of blocks that do not overlap. A block's part starts at twice its x,
 * which leaves the narrowest a whole vector. The sizes of its coefficients have a margin, so they
 * start at three times its y. */
enum { FR_SHEET_STRIDE = 2 * FR_ROOT_SIDE + 4 };

typedef struct fr_sheets {
    fr_float4 samples[FR_ROOT_SIDE * FR_SHEET_STRIDE / 4], rows[FR_ROOT_SIDE * FR_SHEET_STRIDE / 4];
    uint8_t sizes[3 * FR_ROOT_SIDE * FR_SHEET_STRIDE];
} fr_sheets;

/* Rows of the filter's least-squares problem: the terms, and the error that they should remove. */
enum {
    FR_ROW_VECTORS = FR_FILTER_TERMS / 4,
    FR_CELLS_AT_ONCE = 64,
    /* A cell's rows: one for each sample, then one for each 2x2 square, then one for the whole. */
    FR_FIRST_SQUARE_ROW = FR_CELL_SIDE * FR_CELL_SIDE,
    FR_WHOLE_CELL_ROW = FR_FIRST_SQUARE_ROW + FR_FIRST_SQUARE_ROW / 4,
    FR_ROWS_A_CELL
};

typedef struct fr_filter_row_terms {
    fr_float4 terms[FR_ROW_VECTORS];
    float error, weight;
    int32_t class, padding;
} fr_filter_row_terms;

/* Each term's products with all terms, and last those of the error. */
typedef struct fr_filter_sums {
    fr_float4 products[FR_FILTER_CLASSES][FR_FILTER_TERMS + 1][FR_ROW_VECTORS];
} fr_filter_sums;

/* One for each group that can be at work. */
typedef union fr_scratch {
    fr_survey survey;
    fr_sheets sheets;
    fr_filter_row_terms rows[FR_CELLS_AT_ONCE * FR_ROWS_A_CELL];
} fr_scratch;

/* What the stages need to know of residuals. */
typedef struct fr_spectra {
    /* The orthonormal DCT: row side + x holds sample x of that side's basis functions. */
    fr_float4 bases[2 * FR_ROOT_SIDE][FR_MAX_FREQUENCIES / 4];
    struct fr_frequency_plan {
        fr_block_weights weights;
        float step, per_step;
    } frequencies[FR_MAX_PLANES][FR_FREQUENCIES];
    float bits_of_one[FR_LOGIT_STEPS + 1];
    fr_weight_set weights[FR_WEIGHT_SETS];
} fr_spectra;

/* The first place where a pattern is seen. */
typedef struct fr_sighting {
    uint32_t hash, place;
} fr_sighting;

/* From an anchor to there. Zero if that is the anchor itself. */
typedef struct fr_hint {
    int16_t across, down;
} fr_hint;

/* X(type, name, ID). The first five are pictures. */
#define FR_ARRAYS(X)                                                                               \
    X(int16_t, target, TARGET)                                                                     \
    X(int16_t, iterate, ITERATE)                                                                   \
    X(int16_t, rival, RIVAL)     /* a second iterate, or an earlier one */                         \
    X(int16_t, pyramid, PYRAMID) /* see pyramid.h */                                               \
    X(int16_t, coefficients, COEFFICIENTS)                                                         \
    X(fr_cell, mosaic, MOSAIC)                                                                     \
    X(fr_plan, plan, PLAN)                                                                         \
    X(fr_spectra, spectra, SPECTRA)                                                                \
    X(fr_root, roots, ROOTS)                                                                       \
    X(fr_region, regions, REGIONS)                                                                 \
    X(fr_root_report, reports, REPORTS) /* the first is for the batch */                           \
    X(uint8_t, opacity, OPACITY)        /* of each cell of luma */                                 \
    X(fr_weighed_cell, cells, CELLS)                                                               \
    X(uint32_t, hashes, HASHES)                                                                    \
    X(fr_sighting, sightings, SIGHTINGS)                                                           \
    X(fr_hint, hints, HINTS)                                                                       \
    X(fr_candidate, candidates, CANDIDATES)                                                        \
    X(fr_priced, priced, PRICED)                                                                   \
    X(fr_requests, requests, REQUESTS)                                                             \
    X(fr_weighed_leaf, leaves, LEAVES)                                                             \
    X(fr_filter_sums, filter_sums, FILTER_SUMS)                                                    \
    X(fr_scratch, scratch, SCRATCH)

#define FR_ARRAY_MEMBER(type, name, id) FR_GLOBAL type *name;
typedef struct fr_arrays {
    FR_ARRAYS(FR_ARRAY_MEMBER)
} fr_arrays;

/* One call of a stage. */
typedef struct fr_work {
    fr_arrays arrays;
    fr_launch launch;
    int index; /* within the launch */
    FR_GLOBAL fr_scratch *scratch;
} fr_work;

/* ---- A stage's view of one root of its batch ---- */

typedef struct fr_site {
    const fr_work *work;
    FR_GLOBAL const fr_plan *plan;
    FR_GLOBAL const fr_plane_plan *plane;
    fr_geometry geometry;
    fr_root root;
    int number; /* within the batch */
    float lambda;
} fr_site;

FR_INLINE fr_site fr_site_of(const fr_work *work, int number)
{
    const fr_root root =
        work->arrays.roots[work->launch.first_root + number * (1 + work->launch.skipped)];
    FR_GLOBAL const fr_plan *plan = work->arrays.plan;
    FR_GLOBAL const fr_plane_plan *plane = &plan->planes[root.plane];
    return (fr_site){work, plan, plane, plane->geometry, root, number, plan->lambda};
}

FR_INLINE FR_GLOBAL fr_root_report *fr_report_of(const fr_site *site)
{
    return &site->work->arrays.reports[1 + site->number];
}

FR_INLINE FR_GLOBAL fr_requests *fr_requests_of(const fr_site *site)
{
    return &site->work->arrays.requests[site->number];
}

FR_INLINE int64_t fr_store_index(const fr_site *site, int slot)
{
    return (int64_t)(site->work->launch.first_store + site->number) * FR_MAPPED_SLOTS + slot;
}

FR_INLINE FR_GLOBAL fr_candidate *fr_candidate_at(const fr_site *site, int slot)
{
    return &site->work->arrays.candidates[fr_store_index(site, slot)];
}

FR_INLINE FR_GLOBAL fr_priced *fr_priced_at(const fr_site *site, int slot)
{
    return &site->work->arrays.priced[fr_store_index(site, slot)];
}

FR_INLINE fr_block fr_block_at(const fr_site *site, fr_block shape, int column, int row)
{
    return (fr_block){site->root.x + (column << shape.log_width),
                      site->root.y + (row << shape.log_height), shape.log_width, shape.log_height};
}

/* Of that shape, in reading order. */
FR_INLINE fr_block fr_nth_block(const fr_site *site, fr_block shape, int n)
{
    const int log_columns = FR_ROOT_LOG - shape.log_width;
    return fr_block_at(site, shape, n & ((1 << log_columns) - 1), n >> log_columns);
}

FR_INLINE bool fr_fits_plane(const fr_site *site, fr_block block)
{
    return block.x + (1 << block.log_width) <= site->geometry.width &&
           block.y + (1 << block.log_height) <= site->geometry.height;
}

FR_INLINE fr_block fr_request_block(const fr_site *site, FR_GLOBAL const fr_request *request)
{
    return (fr_block){site->root.x + request->x, site->root.y + request->y, request->log_width,
                      request->log_height};
}

FR_INLINE FR_GLOBAL const int16_t *fr_target_at(const fr_site *site, int x, int y)
{
    return site->work->arrays.target + fr_sample_index(&site->plane->layout, x, y);
}

/* The best guess at the picture that the decoder will draw domains from. */
FR_INLINE FR_GLOBAL const int16_t *fr_pool_picture(const fr_work *work)
{
    return work->launch.from_iterate ? work->arrays.iterate : work->arrays.target;
}

/* Cells beyond the plane are those at its edge. */
FR_INLINE int64_t fr_cell_index(FR_GLOBAL const fr_plane_plan *plane, int column, int row)
{
    const int columns = plane->layout.width >> FR_CELL_LOG;
    const int rows = plane->layout.height >> FR_CELL_LOG;
    return plane->first_cell + (int64_t)fr_clamp(row, 0, rows - 1) * columns +
           fr_clamp(column, 0, columns - 1);
}

#endif
