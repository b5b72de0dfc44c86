#include "encode/filter_fit.h"

#include <math.h>
#include <string.h>

#include "compute/cpu/filter.h"
#include "compute/stages/filter_sums.h"
#include "format/header.h"

enum { TERMS = FR_FILTER_TERMS, ERROR_TERM = TERMS, RIDGE_BITS = 60 };

/* Of the diagonal. It keeps the equations solvable where terms are nearly alike. */
static const double relative_ridge = 1e-5;

/* Gaussian elimination. Each weight is rounded as it is found, so that the rest make up for it.
 * The ridge keeps weights small, and so cheap, where they hardly matter. */
static void solve(double equations[TERMS][TERMS + 1], double ridge, int weights[TERMS])
{
    double rows[TERMS][TERMS + 1];
    memcpy(rows, equations, sizeof rows);
    for (int i = 0; i < TERMS; i++)
        rows[i][i] += ridge + relative_ridge * rows[i][i];
    for (int pivot = TERMS - 1; pivot > 0; pivot--) {
        for (int i = 0; i < pivot; i++) {
            const double factor = rows[i][pivot] / rows[pivot][pivot];
            for (int j = 0; j <= TERMS; j++)
                rows[i][j] -= factor * rows[pivot][j];
        }
    }
    for (int i = 0; i < TERMS; i++) {
        double rest = rows[i][ERROR_TERM] * (1 << FR_FILTER_SHIFT);
        for (int j = 0; j < i; j++)
            rest -= rows[i][j] * weights[j];
        weights[i] =
            (int)round(fmin(fmax(rest / rows[i][i], -FR_FILTER_MAX_WEIGHT), FR_FILTER_MAX_WEIGHT));
    }
}

static double error_saved(double equations[TERMS][TERMS + 1], const int weights[TERMS])
{
    double saved = 0;
    for (int i = 0; i < TERMS; i++) {
        double rest = 2 * equations[i][ERROR_TERM];
        for (int j = 0; j < TERMS; j++)
            rest -= equations[i][j] * weights[j] / (1 << FR_FILTER_SHIFT);
        saved += rest * weights[i] / (1 << FR_FILTER_SHIFT);
    }
    return saved;
}

/* In squared levels, for the whole plane. */
static void add_up_parts(const fr_plane_plan *plane, const fr_filter_sums *parts, int size_class,
                         double equations[TERMS][TERMS + 1])
{
    const double scale = (double)fr_sampling_interval(&plane->layout) / (FR_LEVEL * FR_LEVEL);
    for (int i = 0; i < TERMS; i++) {
        for (int j = 0; j <= TERMS; j++) {
            equations[i][j] = 0;
            for (int part = 0; part < FR_FILTER_PARTS; part++)
                equations[i][j] += scale * parts[part].products[size_class][j][i / 4][i % 4];
        }
    }
}

static void fit_class(const fr_plan *plan, int p, const fr_filter_sums *parts, int size_class,
                      fr_filter *filter)
{
    double equations[TERMS][TERMS + 1];
    int weights[TERMS];
    add_up_parts(&plan->planes[p], parts, size_class, equations);
    solve(equations, RIDGE_BITS * plan->lambda, weights);
    fr_coder coder = {.mode = FR_ESTIMATE};
    for (int i = 0; i < TERMS; i++)
        fr_code_filter_weight(&coder, weights[i]);
    const bool repays =
        error_saved(equations, weights) > plan->lambda * (double)coder.cost / FR_BIT;
    for (int i = 0; i < TERMS; i++)
        filter->weights[i][size_class] = (int16_t)(repays ? weights[i] : 0);
}

/* The filters are fitted to a sample, and on a regular pattern they can be wild on the rest. Under
 * weights, a good one may add a little plain error. */
static fractile_status check_filters(fr_block_encoder *encoder, uint64_t before)
{
    enum { ALLOWED_SHARE = 8 }; /* 1 in so many */
    const bool is_weighted = encoder->plan.planes[0].bands[1] > 0;
    uint64_t after;
    if (!encoder->space->is_device)
        FR_TRY(fr_classify_cells(encoder->context, &encoder->code));
    fr_filter_picture(encoder->space, FR_ITERATE, &encoder->code);
    fr_measure(encoder->space, FR_TARGET, FR_ITERATE, &after);
    FR_TRY(fr_wait(encoder->space));
    const uint64_t allowance = is_weighted ? before / ALLOWED_SHARE : 0;
    for (int p = 0; p < FR_MAX_PLANES && after >= before + allowance; p++)
        encoder->code.planes[p].filter = (fr_filter){0};
    return FRACTILE_OK;
}

fractile_status fr_fit_filters(fr_block_encoder *encoder)
{
    fr_workspace *space = encoder->space;
    fr_code *code = &encoder->code;
    const int parts = code->plane_count * FR_FILTER_PARTS;
    const fr_filter_sums *sums = fr_share(space, FR_FILTER_SUMS, (size_t)parts * sizeof *sums);
    uint64_t error;
    fr_send_mosaics(space, code);
    fr_close_coded_seams(space, FR_ITERATE, code);
    fr_measure(space, FR_TARGET, FR_ITERATE, &error);
    fr_run(space, FR_STAGE_FILTER_SUMS, &(fr_launch){0}, parts);
    fr_fetch(space, FR_FILTER_SUMS, (size_t)parts * sizeof *sums);
    FR_TRY(fr_wait(space));
    for (int p = 0; p < code->plane_count; p++)
        for (int size_class = 0; size_class < FR_FILTER_CLASSES; size_class++)
            fit_class(&encoder->plan, p, &sums[(ptrdiff_t)p * FR_FILTER_PARTS], size_class,
                      &code->planes[p].filter);
    return check_filters(encoder, error);
}
