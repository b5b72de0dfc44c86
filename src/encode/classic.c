#include "encode/classic.h"

#include "compute/compute.h"
#include "encode/means.h"

enum { LEAVES_AT_ONCE = 8192 };

/* It codes the means of these blocks to about one level. */
static int classic_step(int log_side)
{
    return (FR_LEVEL << log_side) * 10 / 11 + 1;
}

static int mean_of(const fr_plane *plane, fr_block block)
{
    int sum = 0;
    for (int y = 0; y < 1 << block.log_height; y++)
        for (int x = 0; x < 1 << block.log_width; x++)
            sum += fr_row(plane, block.y + y)[block.x + x];
    return fr_round_shift(sum, block.log_width + block.log_height);
}

static void list_blocks(const fr_syntax *syntax, const fr_plane *target, fr_block block,
                        fr_leaf_list *list)
{
    if (fr_is_outside(&syntax->geometry, block))
        return;
    const fr_cut cut = fr_forced_cut(&syntax->geometry, block);
    if (cut != FR_UNCUT) {
        list_blocks(syntax, target, fr_half(block, cut, 0), list);
        list_blocks(syntax, target, fr_half(block, cut, 1), list);
        return;
    }
    fr_leaf *leaf = &list->leaves[list->count++];
    *leaf = fr_flat_leaf(block, mean_of(target, block));
    fr_settle_mean(syntax, leaf, 1);
}

static fractile_status list_leaves(fractile_context *context, fr_code *code, int p,
                                   const fr_plane *target)
{
    const int log_side = code->rules.classic_log;
    fr_plane_code *plane = &code->planes[p];
    for (int band = 0; band < FR_BANDS; band++)
        plane->steps.bands[band] = classic_step(log_side);
    plane->list.count = 0;
    if (!fr_reserve_leaves(&plane->list, (size_t)(target->width >> log_side) *
                                             (size_t)(target->height >> log_side)))
        return fr_out_of_memory(context);
    fr_weight_set weights[FR_WEIGHT_SETS];
    fr_reset_weights(fr_priors, weights);
    for (size_t tile = 0; tile < fr_tile_count(code); tile++) {
        const fr_syntax syntax = fr_tile_syntax(code, p, tile, weights);
        for (size_t root = 0; root < fr_root_count(syntax.tile); root++)
            list_blocks(&syntax, target, fr_root_in(syntax.tile, root), &plane->list);
    }
    return FRACTILE_OK;
}

static void adopt(fr_leaf *leaf, const fr_search *search, const fr_match *match, bool transposed)
{
    leaf->kind = FR_LEAF_FAR;
    leaf->domain_x = match->column * search->step;
    leaf->domain_y = match->row * search->step;
    leaf->isometry = (uint8_t)(match->flips | (transposed ? FR_TRANSPOSE : 0));
    leaf->scale = (int8_t)(match->level * FR_SCALE_ONE / FR_CLASSIC_UNIT);
}

/* Gives the leaves the domains that gain more than their `matches`, and replaces those. */
static fractile_status improve_leaves(fractile_context *context, const fr_geometry *geometry,
                                      fr_leaf *leaves, size_t count, bool transposed,
                                      fr_probe *probes, fr_match *matches)
{
    const fr_pool pool = fr_far_pool(geometry, fr_leaf_block(leaves), false);
    if (fr_pool_is_empty(pool))
        return FRACTILE_OK;
    for (size_t i = 0; i < count; i++)
        probes[i] = (fr_probe){.x = leaves[i].x,
                               .y = leaves[i].y,
                               .transposed = transposed,
                               .floor = transposed ? matches[i].gain : 0};
    const fr_search search = {
        .flips = geometry->rules.isometries,
        .log_side = geometry->rules.classic_log,
        .step = geometry->rules.far_step,
        .columns = pool.columns.count,
        .rows = pool.rows.count,
        .probes = probes,
        .probe_count = count,
        .matches = matches,
    };
    FR_TRY(fr_run_search(context, &search));
    for (size_t i = 0; i < count; i++)
        if (matches[i].gain > 0)
            adopt(&leaves[i], &search, &matches[i], transposed);
    return FRACTILE_OK;
}

static fractile_status map_plane(fractile_context *context, fr_code *code, int p,
                                 const fr_plane *target, fr_probe *probes, fr_match *matches)
{
    const fr_geometry geometry = fr_plane_geometry(code, p);
    const fr_leaf_list *list = &code->planes[p].list;
    FR_TRY(list_leaves(context, code, p, target));
    FR_TRY(fr_set_search_plane(context, target));
    for (size_t first = 0, count; first < list->count; first += count) {
        count = fr_min_size(list->count - first, LEAVES_AT_ONCE);
        /* The transposed domains come second, so that their search starts with a high bar. */
        for (int transposed = 0; transposed <= geometry.rules.isometries; transposed++)
            FR_TRY(improve_leaves(context, &geometry, list->leaves + first, count, transposed,
                                  probes, matches));
        FR_TRY(fr_progress(context, (double)(first + count) / (double)list->count));
    }
    return FRACTILE_OK;
}

static fractile_status map_planes(fr_workspace *space, fr_code *code, fr_probe *probes,
                                  fr_match *matches)
{
    const fr_picture target = fr_share_picture(space, FR_TARGET);
    /* The search's time goes with the square of a plane's area. */
    const double of_chroma = code->subsampled ? 1.0 / 16 : 1;
    const double total = 1 + (code->plane_count - 1) * of_chroma;
    for (int p = 0; p < target.plane_count; p++)
        FR_TRY_PHASE(space->context, p ? (1 + (p - 1) * of_chroma) / total : 0,
                     (1 + p * of_chroma) / total,
                     map_plane(space->context, code, p, &target.planes[p], probes, matches));
    return space->status;
}

/* All blocks share one pool, so it must fit the format's largest window. */
static fractile_status fit_lattice(fractile_context *context, fr_code *code)
{
    const int least = fr_divide_up(fr_max(code->width, code->height), 1 << FR_WHOLE_WINDOW);
    if (least > FR_MAX_FAR_STEP)
        return FR_FAIL(context, FRACTILE_ERROR_LIMIT,
                       "the classic coder takes at most %d pixels a side",
                       FR_MAX_FAR_STEP << FR_WHOLE_WINDOW);
    if (least > code->rules.far_step)
        fr_warn(context, "the domain step is raised to %d, the least for a side this long", least);
    code->rules.far_step = fr_max(code->rules.far_step, least);
    return FRACTILE_OK;
}

fractile_status fr_code_classic(fr_workspace *space, fr_code *code)
{
    FR_TRY(fit_lattice(space->context, code));
    fr_probe *probes = calloc(LEAVES_AT_ONCE, sizeof *probes);
    fr_match *matches = calloc(LEAVES_AT_ONCE, sizeof *matches);
    const fractile_status status = probes && matches ? map_planes(space, code, probes, matches)
                                                     : fr_out_of_memory(space->context);
    free(probes);
    free(matches);
    return status;
}
