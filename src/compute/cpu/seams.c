#include "compute/cpu/seams.h"

#include "core/rounds.h"

enum { CHUNK_LEAVES = 512, MAX_REACH = 1 << 9 };

/* One direction. All the steps are measured before any sample changes, so that the order of the
 * leaves does not matter. */
typedef struct seam_pass {
    const fr_plane_operator *leaves;
    const fr_plane *plane;
    fr_seams rule;
    int zoom;
    fr_seam_treatment treatment;
    bool upright;   /* the left and right edges, or else the upper and lower ones */
    int least_log;  /* of the sides that get ramps */
    fr_plane steps; /* two lines for each side of 1 << least_log, laid out along the edges */
    void (*visit)(const struct seam_pass *pass, const fr_leaf *leaf);
} seam_pass;

/* A leaf, seen along the pass's edges. */
typedef struct seam_view {
    int start, log_side; /* across the edges */
    int length;          /* along them */
    int16_t *corner;
    int16_t *steps[2];
} seam_view;

FR_INLINE seam_view view_of(const seam_pass *pass, const fr_leaf *leaf, bool upright)
{
    const int start = upright ? leaf->x : leaf->y;
    int16_t *steps =
        fr_row(&pass->steps, 2 * (start >> pass->least_log)) + (upright ? leaf->y : leaf->x);
    return (seam_view){
        .start = start,
        .log_side = upright ? leaf->log_width : leaf->log_height,
        .length = 1 << (upright ? leaf->log_height : leaf->log_width),
        .corner = fr_row(pass->plane, leaf->y) + leaf->x,
        .steps = {steps, steps + pass->steps.stride},
    };
}

FR_INLINE void measure_edge(const int16_t *after, ptrdiff_t across, ptrdiff_t along, int length,
                            int16_t limit, bool fades, int16_t *restrict steps)
{
    for (ptrdiff_t i = 0; i < length; i++) {
        const int16_t *sample = after + i * along;
        steps[i] = fr_seam_gap(sample[-2 * across], sample[-across], sample[0], sample[across],
                               limit, fades);
    }
}

FR_INLINE void measure_edges(const seam_pass *pass, const fr_leaf *leaf, bool upright)
{
    const seam_view view = view_of(pass, leaf, upright);
    const ptrdiff_t across = upright ? 1 : pass->plane->stride,
                    along = upright ? pass->plane->stride : 1;
    const int end = upright ? pass->plane->width : pass->plane->height;
    const bool is_long = pass->treatment == FR_SEAMS_LONG;
    const int16_t limit =
        is_long ? pass->rule.limits[fr_log_area(leaf) - 2 * pass->zoom] : FR_SAMPLE_MAX;
    for (int edge = 0; edge < 2; edge++) {
        const int offset = edge << view.log_side;
        if (view.start + offset >= 2 && view.start + offset <= end - 2)
            measure_edge(view.corner + offset * across, across, along, view.length, limit,
                         is_long && pass->rule.fades, view.steps[edge]);
    }
}

FR_VECTORISED static void measure_leaf(const seam_pass *pass, const fr_leaf *leaf)
{
    if (pass->upright)
        measure_edges(pass, leaf, true);
    else
        measure_edges(pass, leaf, false);
}

FR_INLINE void spread_sideways(const seam_view *view, ptrdiff_t stride, int log_reach)
{
    const int reach = 1 << log_reach;
    int16_t falling[MAX_REACH], rising[MAX_REACH];
    for (int x = 0; x < reach; x++) {
        falling[x] = fr_ramp_weight(x, log_reach);
        rising[x] = fr_ramp_weight(reach - 1 - x, log_reach);
    }
    for (int y = 0; y < view->length; y++) {
        int16_t *left = view->corner + y * stride, *right = left + (1 << view->log_side) - reach;
        const int16_t left_step = (int16_t)-view->steps[0][y], right_step = view->steps[1][y];
#pragma GCC unroll 1
        for (int x = 0; x < reach; x++)
            left[x] = fr_ramped(left[x], left_step, falling[x]);
#pragma GCC unroll 1
        for (int x = 0; x < reach; x++)
            right[x] = fr_ramped(right[x], right_step, rising[x]);
    }
}

/* `span` is a constant, so that each row of it is one vector operation. */
FR_INLINE void spread_down(const seam_view *view, ptrdiff_t stride, int log_reach, int span)
{
    for (int first = 0; first < view->length; first += span) {
        int16_t upper_steps[16], lower_steps[16];
        for (int x = 0; x < span; x++) {
            upper_steps[x] = (int16_t)-view->steps[0][first + x];
            lower_steps[x] = view->steps[1][first + x];
        }
        for (int y = 0; y < 1 << log_reach; y++) {
            const int16_t weight = fr_ramp_weight(y, log_reach);
            int16_t *upper = view->corner + y * stride + first;
            int16_t *lower = view->corner + ((1 << view->log_side) - 1 - y) * stride + first;
#pragma GCC unroll 1
            for (int x = 0; x < span; x++)
                upper[x] = fr_ramped(upper[x], upper_steps[x], weight);
#pragma GCC unroll 1
            for (int x = 0; x < span; x++)
                lower[x] = fr_ramped(lower[x], lower_steps[x], weight);
        }
    }
}

FR_VECTORISED static void spread_leaf(const seam_pass *pass, const fr_leaf *leaf)
{
    const seam_view view = view_of(pass, leaf, pass->upright);
    const ptrdiff_t stride = pass->plane->stride;
    const int log_reach = pass->treatment == FR_SEAMS_SHORT ? fr_min(pass->zoom, view.log_side - 1)
                                                            : view.log_side - 1;
    if (pass->upright && log_reach == 2)
        spread_sideways(&view, stride, 2);
    else if (pass->upright && log_reach == 3)
        spread_sideways(&view, stride, 3);
    else if (pass->upright && log_reach == 4)
        spread_sideways(&view, stride, 4);
    else if (pass->upright)
        spread_sideways(&view, stride, log_reach);
    else if (view.length >= 16)
        spread_down(&view, stride, log_reach, 16);
    else if (view.length == 8)
        spread_down(&view, stride, log_reach, 8);
    else if (view.length == 4)
        spread_down(&view, stride, log_reach, 4);
    else
        spread_down(&view, stride, log_reach, 1);
}

static void visit_chunk(void *argument, size_t chunk, int worker)
{
    (void)worker;
    const seam_pass *pass = argument;
    for (size_t i = chunk * CHUNK_LEAVES;
         i < (chunk + 1) * CHUNK_LEAVES && i < pass->leaves->leaf_count; i++) {
        const fr_leaf *leaf = &pass->leaves->leaves[i];
        if ((pass->upright ? leaf->log_width : leaf->log_height) >= pass->least_log &&
            !fr_is_spared(&pass->rule, leaf->mean))
            pass->visit(pass, leaf);
    }
}

static fractile_status run_pass(fractile_context *context, seam_pass pass)
{
    const int across = pass.upright ? pass.plane->width : pass.plane->height;
    const int along = pass.upright ? pass.plane->height : pass.plane->width;
    FR_TRY(fr_plane_create(context, along, 2 * (across >> pass.least_log) + 2, &pass.steps));
    const size_t chunks = (pass.leaves->leaf_count + CHUNK_LEAVES - 1) / CHUNK_LEAVES;
    pass.visit = measure_leaf;
    fractile_status status = fr_parallel_work(context, chunks, visit_chunk, &pass);
    pass.visit = spread_leaf;
    if (status == FRACTILE_OK)
        status = fr_parallel_work(context, chunks, visit_chunk, &pass);
    fr_plane_free(&pass.steps);
    return status;
}

fractile_status fr_close_seams(fractile_context *context, const fr_plane_operator *leaves,
                               fr_seams rule, int zoom, fr_seam_treatment treatment,
                               const fr_plane *plane)
{
    const int least_log = treatment == FR_SEAMS_SHORT ? zoom : fr_max(zoom + FR_SEAM_LOG, 1);
    seam_pass pass = {.leaves = leaves,
                      .plane = plane,
                      .rule = rule,
                      .zoom = zoom,
                      .treatment = treatment,
                      .upright = true,
                      .least_log = least_log};
    FR_TRY(run_pass(context, pass));
    pass.upright = false;
    return run_pass(context, pass);
}

fractile_status fr_close_plane_seams(fractile_context *context, const fr_code *code, int p,
                                     const fr_plane *plane)
{
    const fr_leaf_list *list = &code->planes[p].list;
    return fr_close_seams(context,
                          &(fr_plane_operator){.leaves = list->leaves, .leaf_count = list->count},
                          fr_plane_seams(code, p), 0, FR_SEAMS_LONG, plane);
}
