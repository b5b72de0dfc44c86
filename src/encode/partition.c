/* Each block is decided once, depth first, against the neighbours chosen so far. When another
 * order of cutting reaches it again, only its cuts and means are priced anew. Across a root's edge
 * the neighbours are those of the last trial, so that the roots can be decided in parallel. */
#include "encode/partition.h"

#include <math.h>

enum { CUTTING_SIDE = FR_ROOT_SIDE / 2 + 1 };

typedef struct partition_job {
    const fr_section *section;
    const fr_plane_work *work;
} partition_job;

typedef struct root_walk {
    const fr_section *section;
    const fr_plane_work *work;
    int root;
    fr_syntax syntax; /* with the root's own cutting of the mosaic */
    fr_history history;
    fr_quantised quantised;
} root_walk;

static float visit(root_walk *walk, fr_block block, int origin, fr_cut *cut);

static float cost_of_cut(const root_walk *walk, fr_block block, const fr_border *border, int origin,
                         fr_cut cut)
{
    fr_coder coder = {.mode = FR_ESTIMATE};
    fr_code_cut(&coder, &walk->syntax, block, border, origin, cut);
    return fr_rate_cost(walk->work, &coder);
}

/* Gives up once the cost is over `limit`. */
static float visit_halves(root_walk *walk, fr_block block, fr_cut cut, float limit)
{
    fr_cut first, second;
    const float cost = visit(walk, fr_half(block, cut, 0), fr_origin(cut, 0, FR_UNCUT), &first);
    if (cost >= limit)
        return INFINITY;
    return cost + visit(walk, fr_half(block, cut, 1), fr_origin(cut, 1, first), &second);
}

static void place_leaf(root_walk *walk, const fr_node *node, int mean)
{
    fr_mosaic_paint(walk->syntax.mosaic, fr_range_block(&node->range), mean);
    walk->history = node->choice.history;
}

/* Whether cutting the width gave the four quarters, which cutting the height first has tried. */
static bool repeats_quarters(const root_walk *walk, fr_block block)
{
    return fr_tries_cut(walk->work, block, FR_CUT_HEIGHT) &&
           fr_node_of(walk->section, walk->root, fr_half(block, FR_CUT_WIDTH, 0))->cut ==
               FR_CUT_HEIGHT &&
           fr_node_of(walk->section, walk->root, fr_half(block, FR_CUT_WIDTH, 1))->cut ==
               FR_CUT_HEIGHT;
}

static float decide(root_walk *walk, fr_node *node, const fr_border *border, int origin)
{
    const fr_plane_work *work = walk->work;
    const fr_block block = fr_range_block(&node->range);
    const fr_history before = walk->history;
    int16_t mean = 0;
    float best = cost_of_cut(walk, block, border, origin, FR_UNCUT) +
                 fr_choose_mean(work, &walk->syntax, block, border, node->range.mean, &mean);
    const fr_setting setting = fr_read_setting(&work->syntax, block, mean);
    node->choice = fr_choose_leaf(work, &node->range, &setting, &before, &walk->quantised);
    best += node->choice.cost;
    node->cut = FR_UNCUT;
    node->decided = true;

    fr_cut last_tried = FR_UNCUT;
    for (fr_cut cut = FR_CUT_HEIGHT; node->opened && cut != FR_UNCUT; cut--) {
        if (!fr_tries_cut(work, block, cut))
            continue;
        walk->history = before;
        last_tried = cut;
        const float own = cost_of_cut(walk, block, border, origin, cut) - work->lambda * 0;
        const float cost = own + visit_halves(walk, block, cut, best - own);
        if (cost < best && !(cut == FR_CUT_WIDTH && repeats_quarters(walk, block))) {
            best = cost;
            node->cut = (uint8_t)cut;
        }
    }
    if (node->cut == FR_UNCUT)
        place_leaf(walk, node, mean);
    else if (node->cut != last_tried)
        visit_halves(walk, block, node->cut, INFINITY);
    return best;
}

/* Returns the block's least cost, and leaves the mosaic as that choice paints it. */
static float visit(root_walk *walk, fr_block block, int origin, fr_cut *cut)
{
    *cut = FR_UNCUT;
    if (fr_is_outside(&walk->syntax.geometry, block))
        return 0;
    *cut = fr_forced_cut(&walk->syntax.geometry, block);
    if (*cut != FR_UNCUT)
        return visit_halves(walk, block, *cut, INFINITY);

    fr_node *node = fr_node_of(walk->section, walk->root, block);
    const fr_border border = fr_read_border(&walk->syntax, block);
    if (!node->decided) {
        const float cost = decide(walk, node, &border, origin);
        *cut = node->cut;
        return cost;
    }
    *cut = node->cut;
    float cost = cost_of_cut(walk, block, &border, origin, *cut);
    if (*cut != FR_UNCUT)
        return cost - walk->work->lambda * 0 + visit_halves(walk, block, *cut, INFINITY);
    int16_t mean = 0;
    cost += fr_choose_mean(walk->work, &walk->syntax, block, &border, node->range.mean, &mean);
    place_leaf(walk, node, mean);
    return cost + node->choice.cost;
}

/* Calls `take` for the chosen leaves, in the order of the file. */
static void each_leaf(root_walk *walk, fr_block block, void (*take)(root_walk *, fr_node *, void *),
                      void *user)
{
    if (fr_is_outside(&walk->work->syntax.geometry, block))
        return;
    fr_cut cut = fr_forced_cut(&walk->work->syntax.geometry, block);
    fr_node *node = cut == FR_UNCUT ? fr_node_of(walk->section, walk->root, block) : NULL;
    if (node && (cut = node->cut) == FR_UNCUT) {
        take(walk, node, user);
        return;
    }
    each_leaf(walk, fr_half(block, cut, 0), take, user);
    each_leaf(walk, fr_half(block, cut, 1), take, user);
}

/* Coefficients are not kept for every block, so those of the chosen ones are found again. */
static void requantise(root_walk *walk, fr_node *node, void *user)
{
    (void)user;
    const fr_setting setting =
        fr_read_setting(&walk->work->syntax, fr_range_block(&node->range), node->choice.leaf.mean);
    node->choice =
        fr_choose_leaf(walk->work, &node->range, &setting, &walk->history, &walk->quantised);
    walk->history = node->choice.history;
    fr_store_coefficients(walk->work, &node->choice.leaf, &walk->quantised);
}

static void copy_surroundings(const fr_syntax *whole, fr_block root, const fr_mosaic *cutting)
{
    const int right = fr_min(root.x + FR_ROOT_SIDE, whole->geometry.width);
    const int bottom = fr_min(root.y + FR_ROOT_SIDE, whole->geometry.height);
    for (int x = fr_max(root.x - 2, 0); root.y > 0 && x < right; x += 2)
        *fr_cell_at(cutting, x, root.y - 2) = *fr_cell_at(whole->mosaic, x, root.y - 2);
    for (int y = root.y; root.x > 0 && y < bottom; y += 2)
        *fr_cell_at(cutting, root.x - 2, y) = *fr_cell_at(whole->mosaic, root.x - 2, y);
}

static void decide_root(void *argument, size_t root, int worker)
{
    (void)worker;
    const partition_job *job = argument;
    const fr_block block = fr_root_block(job->section, (int)root);
    fr_cell cells[CUTTING_SIDE * CUTTING_SIDE];
    const fr_mosaic cutting = {cells, CUTTING_SIDE, block.x - 2, block.y - 2};
    copy_surroundings(&job->work->syntax, block, &cutting);
    root_walk walk = {
        .section = job->section, .work = job->work, .root = (int)root, .syntax = job->work->syntax};
    walk.syntax.mosaic = &cutting;
    fr_cut cut;
    visit(&walk, block, FR_ROOT_ORIGIN, &cut);
    if (job->work->dct)
        each_leaf(&walk, block, requantise, NULL);
}

static void append_leaf(root_walk *walk, fr_node *node, void *user)
{
    (void)walk;
    fr_plane_code *code = user;
    code->leaves[code->leaf_count++] = node->choice.leaf;
}

fractile_status fr_partition(const fr_section *section, const fr_plane_work *work,
                             fr_plane_code *code)
{
    partition_job job = {section, work};
    fr_parallel_for(work->context->threads, (size_t)section->root_count, decide_root, &job);
    root_walk walk = {.section = section, .work = work};
    for (; walk.root < section->root_count; walk.root++) {
        if (!fr_reserve_leaves(code, FR_ROOT_SIDE * FR_ROOT_SIDE / 4))
            return fr_out_of_memory(work->context);
        each_leaf(&walk, fr_root_block(section, walk.root), append_leaf, code);
    }
    return FRACTILE_OK;
}
