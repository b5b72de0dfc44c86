#include "compute/cpu/seams.h"

#include "compute/cpu/prefetch.h"
#include "core/parallel.h"
#include "format/model.h"

enum { CHUNK_LEAVES = 512, BAND_ROWS = 32, SPAN = 8 };
enum { MAX_REACH = FR_ROOT_SIDE << FR_MAX_ZOOM >> 1 };

/* One direction. All the jumps are measured before any sample changes, so that the order of the
 * leaves does not matter. */
typedef struct seam_pass {
    const fr_plane_operator *leaves;
    fr_plane plane;
    fr_seams rule;
    int zoom;
    fr_seam_treatment treatment;
    bool upright;   /* the left and right edges, or else the upper and lower ones */
    int least_log;  /* of the sides that get ramps */
    fr_plane jumps; /* a row for each line that such an edge may lie on */
} seam_pass;

/* Lines too near the plane's own edges keep a jump of 0. */
static int last_line(const seam_pass *pass)
{
    return ((pass->upright ? pass->plane.width : pass->plane.height) - 2) >> pass->least_log;
}

FR_VECTORISED static void measure_upright_band(void *argument, size_t band, int worker)
{
    (void)worker;
    const seam_pass *pass = argument;
    const int top = (int)band * BAND_ROWS, last = last_line(pass);
    const ptrdiff_t pace = (ptrdiff_t)1 << pass->least_log, stride = pass->jumps.stride;
    for (int y = top; y < fr_min(top + BAND_ROWS, pass->plane.height); y++) {
        const int16_t *row = fr_row(&pass->plane, y);
        int16_t *jumps = pass->jumps.samples + y;
        for (ptrdiff_t line = 1; line <= last; line++) {
            const int16_t *after = row + line * pace;
            jumps[line * stride] = fr_seam_jump(after[-2], after[-1], after[0], after[1]);
        }
    }
}

FR_VECTORISED static void measure_level_line(void *argument, size_t index, int worker)
{
    (void)worker;
    const seam_pass *pass = argument;
    const int line = (int)index + 1, width = pass->plane.width;
    const int16_t *after = fr_row(&pass->plane, line << pass->least_log);
    const ptrdiff_t stride = pass->plane.stride;
    int16_t *restrict jumps = fr_row(&pass->jumps, line);
    for (int x = 0; x < width; x++)
        jumps[x] =
            fr_seam_jump(after[x - 2 * stride], after[x - stride], after[x], after[x + stride]);
}

/* A leaf, seen along the pass's edges. */
typedef struct seam_view {
    int16_t *corner;
    ptrdiff_t stride;
    int side, length; /* across the edges, and along them */
    const int16_t *jumps[2];
    int16_t limit;
    bool fades;
} seam_view;

/* What the samples next to each edge are to gain, from `first` on. Some may be past the leaf. */
FR_INLINE void find_gaps(const seam_view *view, int first, int16_t gaps[2][SPAN])
{
#pragma GCC unroll 1
    for (int i = 0; i < SPAN; i++) {
        gaps[0][i] = (int16_t)-fr_seam_gap(view->jumps[0][first + i], view->limit, view->fades);
        gaps[1][i] = fr_seam_gap(view->jumps[1][first + i], view->limit, view->fades);
    }
}

FR_INLINE void spread_sideways(const seam_view *view, int log_reach)
{
    const int reach = 1 << log_reach;
    int16_t falling[MAX_REACH], rising[MAX_REACH], gaps[2][SPAN];
    for (int x = 0; x < reach; x++) {
        falling[x] = fr_ramp_weight(x, log_reach);
        rising[x] = fr_ramp_weight(reach - 1 - x, log_reach);
    }
    for (int first = 0; first < view->length; first += SPAN) {
        find_gaps(view, first, gaps);
#pragma GCC unroll 1
        for (int y = 0; y < fr_min(view->length, SPAN); y++) {
            int16_t *left = view->corner + (first + y) * view->stride;
            int16_t *right = left + view->side - reach;
#pragma GCC unroll 1
            for (int x = 0; x < reach; x++)
                left[x] = fr_ramped(left[x], gaps[0][y], falling[x]);
#pragma GCC unroll 1
            for (int x = 0; x < reach; x++)
                right[x] = fr_ramped(right[x], gaps[1][y], rising[x]);
        }
    }
}

/* `span` is a constant, so that each row of it is one vector operation. */
FR_INLINE void spread_down(const seam_view *view, int log_reach, int span)
{
    for (int first = 0; first < view->length; first += span) {
        int16_t gaps[2][SPAN];
        find_gaps(view, first, gaps);
        for (int y = 0; y < 1 << log_reach; y++) {
            const int16_t weight = fr_ramp_weight(y, log_reach);
            int16_t *upper = view->corner + y * view->stride + first;
            int16_t *lower = view->corner + (view->side - 1 - y) * view->stride + first;
#pragma GCC unroll 1
            for (int x = 0; x < span; x++)
                upper[x] = fr_ramped(upper[x], gaps[0][x], weight);
#pragma GCC unroll 1
            for (int x = 0; x < span; x++)
                lower[x] = fr_ramped(lower[x], gaps[1][x], weight);
        }
    }
}

FR_INLINE void spread_leaf(const seam_pass *pass, const fr_leaf *leaf, bool upright)
{
    const bool is_long = pass->treatment == FR_SEAMS_LONG;
    const int log_side = upright ? leaf->log_width : leaf->log_height;
    const int16_t *jumps = fr_row(&pass->jumps, (upright ? leaf->x : leaf->y) >> pass->least_log) +
                           (upright ? leaf->y : leaf->x);
    const seam_view view = {
        .corner = fr_row(&pass->plane, leaf->y) + leaf->x,
        .stride = pass->plane.stride,
        .side = 1 << log_side,
        .length = 1 << (upright ? leaf->log_height : leaf->log_width),
        .jumps = {jumps, jumps + (pass->jumps.stride << (log_side - pass->least_log))},
        .limit = is_long ? pass->rule.limits[fr_log_area(leaf) - 2 * pass->zoom] : FR_SAMPLE_MAX,
        .fades = is_long && pass->rule.fades,
    };
    const int log_reach = is_long ? log_side - 1 : fr_min(pass->zoom, log_side - 1);
    if (upright && log_reach == 2)
        spread_sideways(&view, 2);
    else if (upright && log_reach == 3)
        spread_sideways(&view, 3);
    else if (upright && log_reach == 4)
        spread_sideways(&view, 4);
    else if (upright)
        spread_sideways(&view, log_reach);
    else if (view.length >= SPAN)
        spread_down(&view, log_reach, SPAN);
    else if (view.length == 4)
        spread_down(&view, log_reach, 4);
    else if (view.length == 2)
        spread_down(&view, log_reach, 2);
    else
        spread_down(&view, log_reach, 1);
}

FR_VECTORISED static void spread_chunk(void *argument, size_t chunk, int worker)
{
    (void)worker;
    const seam_pass pass = *(const seam_pass *)argument;
    const fr_leaf *leaves = pass.leaves->leaves + chunk * CHUNK_LEAVES;
    const size_t left = pass.leaves->leaf_count - chunk * CHUNK_LEAVES;
    /* Picking first spares a branch that is a toss-up. */
    const fr_leaf *picked[CHUNK_LEAVES];
    int count = 0;
    for (const fr_leaf *leaf = leaves; leaf < leaves + fr_min_size(left, CHUNK_LEAVES); leaf++) {
        if (fr_starts_root(leaf))
            fr_prefetch_square(&pass.plane, leaf->x, leaf->y, FR_ROOT_SIDE);
        picked[count] = leaf;
        count += (pass.upright ? leaf->log_width : leaf->log_height) >= pass.least_log;
    }
    for (int i = 0; i < count; i++) {
        if (fr_is_spared(&pass.rule, picked[i]->mean))
            continue;
        if (pass.upright)
            spread_leaf(&pass, picked[i], true);
        else
            spread_leaf(&pass, picked[i], false);
    }
}

static fractile_status run_pass(fractile_context *context, seam_pass pass)
{
    const int across = pass.upright ? pass.plane.width : pass.plane.height;
    const int along = pass.upright ? pass.plane.height : pass.plane.width;
    FR_TRY(fr_plane_create(context, along, (across >> pass.least_log) + 1, &pass.jumps));
    if (pass.upright)
        fr_parallel_for(context->threads, (size_t)fr_divide_up(along, BAND_ROWS),
                        measure_upright_band, &pass);
    else
        fr_parallel_for(context->threads, (size_t)fr_max(last_line(&pass), 0), measure_level_line,
                        &pass);
    const size_t chunks = (pass.leaves->leaf_count + CHUNK_LEAVES - 1) / CHUNK_LEAVES;
    const fractile_status status = fr_parallel_work(context, chunks, spread_chunk, &pass);
    fr_plane_free(&pass.jumps);
    return status;
}

fractile_status fr_close_seams(fractile_context *context, const fr_plane_operator *leaves,
                               fr_seams rule, int zoom, fr_seam_treatment treatment,
                               const fr_plane *plane)
{
    const int least_log = treatment == FR_SEAMS_SHORT ? zoom : fr_max(zoom + FR_SEAM_LOG, 1);
    seam_pass pass = {.leaves = leaves,
                      .plane = *plane,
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
