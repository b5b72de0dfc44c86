/* The choices that the survey leaves open are priced by the entropy model. Each block is decided
 * once, depth first, against the neighbours chosen so far; when another order of cutting reaches
 * it again, only its cuts and means are priced anew. Across a root's edge the neighbours are those
 * of the last trial, so that the roots can be decided in parallel. */
#include "encode/partition.h"

#include <math.h>
#include <string.h>

#include "encode/leaf_choice.h"

enum {
    CUTTING_SIDE = 1 + FR_ROOT_SIDE / 2 + FR_MOSAIC_SPARE,
    MAX_LEAVES = FR_ROOT_SIDE * FR_ROOT_SIDE / 4,
    ROOTS_AT_ONCE = 128
};

typedef struct root_walk {
    const fr_plane_work *work;
    const fr_root *root;
    const fr_survey *survey;
    fr_syntax syntax; /* with the root's own cutting of the mosaic */
    fr_history history;
    uint16_t known[FR_SLOTS];
    uint8_t verdicts[FR_SLOTS]; /* 1 + the cut, once decided */
    uint16_t choice_of[FR_SLOTS];
    int choice_count;
    fr_choice choices[FR_SLOTS];
    fr_quantised quantised;
} root_walk;

typedef struct root_leaves {
    size_t count;
    fr_leaf leaves[MAX_LEAVES];
} root_leaves;

typedef struct partition_job {
    const fr_plane_work *work;
    const fr_root *roots;
    fr_survey *surveys;
    root_walk *walks;   /* one for each thread */
    root_leaves *found; /* one for each root */
} partition_job;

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

static fr_choice choose_leaf(root_walk *walk, fr_block block, int mean)
{
    const int known = walk->known[fr_slot(block)];
    const fr_range range =
        known ? walk->root->ranges[known - 1] : fr_survey_range(walk->survey, walk->work, block);
    const fr_setting setting = fr_read_setting(&walk->work->syntax, block, mean);
    return fr_choose_leaf(walk->work, &range, &setting, &walk->history, &walk->quantised);
}

static float price_leaf(root_walk *walk, fr_block block, const fr_border *border, int origin,
                        int16_t *mean)
{
    const int slot = fr_slot(block);
    const float cost =
        cost_of_cut(walk, block, border, origin, FR_UNCUT) +
        fr_choose_mean(walk->work, &walk->syntax, block, border, walk->survey->mean[slot], mean);
    if (!walk->verdicts[slot]) {
        walk->choice_of[slot] = (uint16_t)walk->choice_count;
        walk->choices[walk->choice_count++] = choose_leaf(walk, block, *mean);
    }
    return cost + walk->choices[walk->choice_of[slot]].cost;
}

static void place_leaf(root_walk *walk, fr_block block, int mean)
{
    fr_mosaic_paint(walk->syntax.mosaic, block, mean);
    walk->history = walk->choices[walk->choice_of[fr_slot(block)]].history;
}

/* The survey's own favourite always is. */
static bool is_open(const root_walk *walk, int slot, fr_cut cut)
{
    const fr_survey *survey = walk->survey;
    const fr_patience patience = walk->work->effort->pricing;
    return survey->costs[cut][slot] <= survey->best[slot] ||
           fr_survey_regret(survey, slot, cut) <=
               patience.share * survey->best[slot] + patience.bits * walk->work->lambda;
}

/* Whether cutting the width gave the four quarters, which cutting the height has offered too. */
static bool repeats_quarters(const root_walk *walk, int slot)
{
    return is_open(walk, slot, FR_CUT_HEIGHT) &&
           walk->verdicts[fr_half_slot(slot, FR_CUT_WIDTH, 0)] == 1 + FR_CUT_HEIGHT &&
           walk->verdicts[fr_half_slot(slot, FR_CUT_WIDTH, 1)] == 1 + FR_CUT_HEIGHT;
}

static float decide(root_walk *walk, fr_block block, const fr_border *border, int origin,
                    fr_cut *verdict)
{
    const int slot = fr_slot(block);
    const fr_history before = walk->history;
    int16_t mean = 0;
    float best =
        is_open(walk, slot, FR_UNCUT) ? price_leaf(walk, block, border, origin, &mean) : INFINITY;
    /* If the survey was badly wrong about the leaf, its verdict on the cuts means little. */
    const bool misjudged = isfinite(best) && best > 1.5F * walk->survey->costs[FR_UNCUT][slot] +
                                                        20 * walk->work->lambda;
    fr_cut last_tried = *verdict = FR_UNCUT;
    for (fr_cut cut = FR_CUT_HEIGHT; cut != FR_UNCUT; cut--) {
        if (!is_open(walk, slot, cut) && !(misjudged && fr_can_cut(block, cut)))
            continue;
        walk->history = before;
        last_tried = cut;
        const float own = cost_of_cut(walk, block, border, origin, cut);
        const float cost = own + visit_halves(walk, block, cut, best - own);
        if (cost < best && !(cut == FR_CUT_WIDTH && repeats_quarters(walk, slot))) {
            best = cost;
            *verdict = cut;
        }
    }
    walk->verdicts[slot] = (uint8_t)(1 + *verdict);
    if (*verdict == FR_UNCUT)
        place_leaf(walk, block, mean);
    else if (*verdict != last_tried)
        visit_halves(walk, block, *verdict, INFINITY);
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

    const fr_border border = fr_read_border(&walk->syntax, block);
    const int verdict = walk->verdicts[fr_slot(block)];
    if (!verdict)
        return decide(walk, block, &border, origin, cut);
    *cut = (fr_cut)(verdict - 1);
    if (*cut != FR_UNCUT) {
        const float own = cost_of_cut(walk, block, &border, origin, *cut);
        return own + visit_halves(walk, block, *cut, INFINITY);
    }
    int16_t mean = 0;
    const float cost = price_leaf(walk, block, &border, origin, &mean);
    place_leaf(walk, block, mean);
    return cost;
}

static void collect(root_walk *walk, fr_block block, root_leaves *found)
{
    if (fr_is_outside(&walk->syntax.geometry, block))
        return;
    fr_cut cut = fr_forced_cut(&walk->syntax.geometry, block);
    if (cut == FR_UNCUT)
        cut = (fr_cut)(walk->verdicts[fr_slot(block)] - 1);
    if (cut != FR_UNCUT) {
        collect(walk, fr_half(block, cut, 0), found);
        collect(walk, fr_half(block, cut, 1), found);
        return;
    }
    fr_choice choice = walk->choices[walk->choice_of[fr_slot(block)]];
    if (choice.leaf.has_residual) {
        /* Coefficients are not kept for every block, so they are found again. */
        choice = choose_leaf(walk, block, choice.leaf.mean);
        if (choice.leaf.has_residual)
            fr_store_coefficients(walk->work, &choice.leaf, &walk->quantised);
    }
    walk->history = choice.history;
    found->leaves[found->count++] = choice.leaf;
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

static void decide_root(void *argument, size_t index, int worker)
{
    const partition_job *job = argument;
    const fr_block block = job->roots[index].block;
    fr_cell cells[CUTTING_SIDE * CUTTING_SIDE];
    const fr_mosaic cutting = {cells, CUTTING_SIDE, block.x - 2, block.y - 2};
    copy_surroundings(&job->work->syntax, block, &cutting);

    root_walk *walk = &job->walks[worker];
    walk->work = job->work;
    walk->root = &job->roots[index];
    walk->survey = &job->surveys[worker];
    walk->syntax = job->work->syntax;
    walk->syntax.mosaic = &cutting;
    walk->history = (fr_history){0};
    walk->choice_count = 0;
    memset(walk->verdicts, 0, sizeof walk->verdicts);
    fr_survey_root(walk->root, job->work, false, &job->surveys[worker], walk->known);
    fr_cut cut;
    visit(walk, block, FR_ROOT_ORIGIN, &cut);
    job->found[index].count = 0;
    collect(walk, block, &job->found[index]);
    walk->syntax.mosaic = NULL;
}

static bool decide_roots(partition_job *job, const fr_band *band, fr_plane_code *code)
{
    const int total = band->across * band->down;
    for (int first = 0; first < total; first += ROOTS_AT_ONCE) {
        const int count = fr_min(total - first, ROOTS_AT_ONCE);
        job->roots = band->roots + first;
        fr_parallel_for(job->work->context->threads, (size_t)count, decide_root, job);
        for (int i = 0; i < count; i++) {
            if (!fr_reserve_leaves(code, job->found[i].count))
                return false;
            memcpy(code->leaves + code->leaf_count, job->found[i].leaves,
                   job->found[i].count * sizeof(fr_leaf));
            code->leaf_count += job->found[i].count;
        }
    }
    return true;
}

fractile_status fr_partition(const fr_band *band, const fr_plane_work *work, fr_survey *surveys,
                             fr_plane_code *code)
{
    partition_job job = {
        .work = work,
        .surveys = surveys,
        .walks = malloc((size_t)fr_thread_count(work->context->threads) * sizeof(root_walk)),
        .found = malloc(ROOTS_AT_ONCE * sizeof(root_leaves)),
    };
    const bool done = job.walks && job.found && decide_roots(&job, band, code);
    free(job.walks);
    free(job.found);
    return done ? FRACTILE_OK : fr_out_of_memory(work->context);
}
