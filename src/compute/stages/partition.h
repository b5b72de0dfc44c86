/* The stages that make leaves. */
#ifndef FR_STAGES_PARTITION_H
#define FR_STAGES_PARTITION_H

#include "compute/stages/survey.h"

/* A walk through the best partition, depth first. For each depth, `cuts` has a bit for whether the
 * height was cut, and `seconds` one for being in the second half. */
typedef struct fr_walk {
    fr_block block;
    uint32_t cuts, seconds;
    int depth;
} fr_walk;

FR_INLINE void fr_walk_to_leaf(FR_GLOBAL const fr_survey *survey, fr_walk *walk)
{
    for (;; walk->depth++) {
        const fr_cut cut = fr_best_cut(survey, fr_slot(walk->block));
        if (cut == FR_UNCUT)
            return;
        walk->block = fr_half(walk->block, cut, 0);
        walk->cuts = walk->cuts << 1 | (cut == FR_CUT_HEIGHT);
        walk->seconds <<= 1;
    }
}

/* False after the last leaf. */
FR_INLINE bool fr_walk_on(fr_walk *walk)
{
    fr_block *block = &walk->block;
    for (; walk->seconds & 1; walk->depth--, walk->seconds >>= 1, walk->cuts >>= 1) {
        if (walk->cuts & 1)
            block->y -= 1 << block->log_height++;
        else
            block->x -= 1 << block->log_width++;
    }
    if (walk->cuts & 1)
        block->y += 1 << block->log_height;
    else
        block->x += 1 << block->log_width;
    walk->seconds |= 1;
    return walk->depth > 0;
}

/* Counts the leaves inside the plane, and unless `leaves` is NULL, gives them their blocks. */
FR_INLINE uint32_t fr_list_blocks(const fr_site *site, FR_GLOBAL const fr_survey *survey,
                                  FR_GLOBAL fr_weighed_leaf *leaves)
{
    fr_walk walk = {.block = {site->root.x, site->root.y, FR_ROOT_LOG, FR_ROOT_LOG}};
    uint32_t count = 0;
    do {
        fr_walk_to_leaf(survey, &walk);
        if (fr_is_outside(&site->geometry, walk.block))
            continue;
        if (leaves)
            leaves[count].leaf = fr_flat_leaf(walk.block, 0);
        count++;
    } while (fr_walk_on(&walk));
    return count;
}

FR_INLINE void fr_choose_leaves(const fr_site *site, FR_GLOBAL const fr_survey *survey)
{
    FR_GLOBAL const fr_root_report *report = fr_report_of(site);
    FR_GLOBAL fr_weighed_leaf *leaves = site->work->arrays.leaves + report->first_leaf;
    FR_EACH (i, (int)report->leaf_count) {
        const fr_leaf leaf = leaves[i].leaf;
        leaves[i] = fr_chosen_leaf(site, survey, fr_leaf_block(&leaf));
    }
}

/* The best partition by what is known, with exact means. Roots take their places in the batch's
 * leaves in any order. */
FR_INLINE void fr_stage_partition(const fr_work *work)
{
    const fr_site site = fr_site_of(work, work->index);
    FR_GLOBAL fr_survey *survey = &work->scratch->survey;
    fr_solve_root(&site, survey);
    if (FR_ITEM == 0) {
        FR_GLOBAL fr_root_report *report = fr_report_of(&site);
        report->leaf_count = fr_list_blocks(&site, survey, 0);
        report->first_leaf = FR_ATOMIC_ADD(&work->arrays.reports->leaf_count, report->leaf_count);
        fr_list_blocks(&site, survey, work->arrays.leaves + report->first_leaf);
    }
    FR_SYNC();
    fr_choose_leaves(&site, survey);
}

/* The same for the blocks of the present leaves. */
FR_INLINE void fr_stage_choose_again(const fr_work *work)
{
    const fr_site site = fr_site_of(work, work->index);
    fr_measure_root(&site, &work->scratch->survey);
    fr_choose_leaves(&site, &work->scratch->survey);
}

#endif
