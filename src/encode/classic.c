#include "encode/classic.h"

#include "compute/compute.h"

int fr_classic_step(int log_side)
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

static void list_blocks(const fr_plane_work *work, fr_block block, fr_plane_code *code)
{
    if (fr_is_outside(&work->syntax.geometry, block))
        return;
    const fr_cut cut = fr_forced_cut(&work->syntax.geometry, block);
    if (cut == FR_UNCUT) {
        code->leaves[code->leaf_count++] = fr_flat_leaf(block, mean_of(work->target, block));
        return;
    }
    list_blocks(work, fr_half(block, cut, 0), code);
    list_blocks(work, fr_half(block, cut, 1), code);
}

static void adopt(fr_leaf *leaf, const fr_search *search, const fr_match *match, bool transposed)
{
    leaf->kind = FR_LEAF_FAR;
    leaf->domain_x = match->column * search->step;
    leaf->domain_y = match->row * search->step;
    leaf->isometry = (uint8_t)(match->flips | (transposed ? FR_TRANSPOSE : 0));
    leaf->scale = (int8_t)(match->level * FR_SCALE_ONE / search->unit);
}

/* Gives the leaves the domains that gain more than their `matches`, and replaces those. */
static fractile_status improve_leaves(const fr_plane_work *work, fr_leaf *leaves, size_t count,
                                      bool transposed, fr_probe *probes, fr_match *matches)
{
    const fr_geometry *geometry = &work->syntax.geometry;
    for (size_t i = 0; i < count; i++) {
        const fr_leaf *leaf = &leaves[i];
        probes[i] = (fr_probe){.x = leaf->x,
                               .y = leaf->y,
                               .transposed = transposed,
                               .window = fr_far_pool(geometry, fr_leaf_block(leaf), false).window,
                               .floor = matches[i].gain};
    }
    const fr_search search = {
        .flips = geometry->rules.isometries,
        .log_width = leaves->log_width,
        .log_height = leaves->log_height,
        .step = geometry->rules.far_step,
        .unit = fr_scale_unit(&geometry->rules),
        .max_level = fr_max_level(&geometry->rules),
        .probes = probes,
        .probe_count = count,
        .matches = matches,
    };
    FR_TRY(fr_run_searches(work->context, &search, 1));
    for (size_t i = 0; i < count; i++)
        if (matches[i].gain > 0)
            adopt(&leaves[i], &search, &matches[i], transposed);
    return FRACTILE_OK;
}

/* The transposed domains come second, so that their search starts with a high bar. */
static fractile_status map_leaves(const fr_plane_work *work, fr_leaf *leaves, size_t count,
                                  fr_probe *probes, fr_match *matches)
{
    FR_TRY(improve_leaves(work, leaves, count, false, probes, matches));
    if (!work->syntax.geometry.rules.isometries)
        return FRACTILE_OK;
    return improve_leaves(work, leaves, count, true, probes, matches);
}

fractile_status fr_map_classic_leaves(const fr_plane_work *work, fr_leaf *leaves, size_t count)
{
    const fr_pool pool = fr_far_pool(&work->syntax.geometry, fr_leaf_block(leaves), false);
    if (fr_pool_is_empty(&pool))
        return FRACTILE_OK;
    fr_probe *probes = calloc(count, sizeof *probes);
    fr_match *matches = calloc(count, sizeof *matches);
    const fractile_status status = probes && matches
                                       ? map_leaves(work, leaves, count, probes, matches)
                                       : fr_out_of_memory(work->context);
    free(probes);
    free(matches);
    return status;
}

fractile_status fr_list_classic_leaves(const fr_plane_work *work, fr_plane_code *code)
{
    const fr_geometry *geometry = &work->syntax.geometry;
    const int log_side = geometry->rules.classic_log;
    code->leaf_count = 0;
    if (!fr_reserve_leaves(code, (size_t)(geometry->width >> log_side) *
                                     (size_t)(geometry->height >> log_side)))
        return fr_out_of_memory(work->context);
    for (int y = 0; y < geometry->height; y += FR_ROOT_SIDE)
        for (int x = 0; x < geometry->width; x += FR_ROOT_SIDE)
            list_blocks(work, (fr_block){x, y, FR_ROOT_LOG, FR_ROOT_LOG}, code);
    return FRACTILE_OK;
}
