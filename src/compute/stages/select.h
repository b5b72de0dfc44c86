/* The stages that choose which blocks an inquiry is about. */
#ifndef FR_STAGES_SELECT_H
#define FR_STAGES_SELECT_H

#include "compute/stages/survey.h"

/* A block whose error is worth fewer bits is not asked about: no map could repay its own bits. */
#define FR_LEAST_ASKED_BITS 10.F /* for any inquiry */
#define FR_LEAST_FAR_BITS 25.F
#define FR_LEAST_LEFT_BITS 8.F /* of the error that the best near domain leaves */
#define FR_LEAST_COPY_BITS 12.F

FR_INLINE void fr_stage_forget(const fr_work *work)
{
    const fr_site site = fr_site_of(work, work->index);
    FR_EACH (slot, FR_MAPPED_SLOTS)
        *fr_candidate_at(&site, slot) = (fr_candidate){.gain = 0};
}

FR_INLINE void fr_open_requests(const fr_site *site)
{
    FR_GLOBAL fr_requests *requests = fr_requests_of(site);
    if (FR_ITEM == 0)
        requests->count = requests->near_domains = 0;
    FR_SYNC();
}

FR_INLINE void fr_add_request(const fr_site *site, FR_GLOBAL const fr_survey *survey,
                              fr_block block, int slot)
{
    FR_GLOBAL fr_requests *requests = fr_requests_of(site);
    const bool with_luma = site->work->launch.inquiry & FR_ASK_RESIDUAL && fr_may_use_luma(site);
    requests->list[FR_GROUP_ADD(&requests->count, 1)] = (fr_request){
        .x = (uint8_t)(block.x - site->root.x),
        .y = (uint8_t)(block.y - site->root.y),
        .log_width = (uint8_t)block.log_width,
        .log_height = (uint8_t)block.log_height,
        .luma_scale = with_luma ? fr_luma_choice(site, survey, block, slot).map.scale : 0,
        .weights = fr_slot_weights(survey, slot),
    };
}

/* The shape's requests are those since `first`. Returns where the next shape's begin. */
FR_INLINE int fr_close_shape(const fr_site *site, fr_block shape, int first)
{
    FR_GLOBAL fr_requests *requests = fr_requests_of(site);
    FR_SYNC();
    const int end = (int)requests->count;
    if (FR_ITEM == 0) {
        requests->shapes[fr_shape_index(shape)].first = (uint16_t)first;
        requests->shapes[fr_shape_index(shape)].count = (uint16_t)(end - first);
    }
    FR_SYNC();
    return end;
}

FR_INLINE bool fr_is_worth_asking(const fr_site *site, FR_GLOBAL const fr_survey *survey, int slot,
                                  int inquiry)
{
    const fr_candidate candidate = *fr_candidate_at(site, slot);
    const float error = survey->flat_error[0][slot];
    if (candidate.answered & inquiry)
        return false;
    switch (inquiry) {
    case FR_ASK_NEAR:
    case FR_ASK_RESIDUAL:
        return error > FR_LEAST_ASKED_BITS * site->lambda;
    case FR_ASK_FAR:
        return error > FR_LEAST_FAR_BITS * site->lambda &&
               error - candidate.gain > FR_LEAST_LEFT_BITS * site->lambda;
    case FR_ASK_COPY:
        return error > FR_LEAST_COPY_BITS * site->lambda;
    default:
        return candidate.map.kind != FR_LEAF_FLAT && candidate.answered & FR_ASK_RESIDUAL;
    }
}

FR_INLINE void fr_select_shape(const fr_site *site, FR_GLOBAL const fr_survey *survey,
                               fr_block shape)
{
    const fr_launch launch = site->work->launch;
    const int first = fr_slot_at(shape, 0, 0);
    const float bits = launch.margin.bits * site->lambda,
                least = FR_LEAST_ASKED_BITS * site->lambda;
    FR_EACH (n, fr_is_smallest(shape) ? 0 : fr_block_count(shape)) {
        const int slot = first + n;
        const float cost = survey->leaf_cost[slot];
        const float margin = launch.margin.share * cost + bits;
        if ((fr_regret(survey, slot) <= margin) & (survey->flat_error[0][slot] > least) &&
            cost < FR_NEVER && fr_is_worth_asking(site, survey, slot, launch.inquiry))
            fr_add_request(site, survey, fr_nth_block(site, shape, n), slot);
    }
}

/* The blocks whose regret is within the launch's margin. */
FR_INLINE void fr_stage_select(const fr_work *work)
{
    const fr_site site = fr_site_of(work, work->index);
    FR_GLOBAL fr_survey *survey = &work->scratch->survey;
    fr_solve_root(&site, survey);
    fr_find_slack(survey);
    fr_open_requests(&site);
    int first = 0;
    FR_EACH_SHAPE (shape) {
        fr_select_shape(&site, survey, shape);
        first = fr_close_shape(&site, shape, first);
    }
}

FR_INLINE void fr_select_leaf(const fr_site *site, FR_GLOBAL const fr_survey *survey, fr_leaf leaf)
{
    const int slot = fr_slot(fr_leaf_block(&leaf));
    FR_GLOBAL fr_candidate *candidate = fr_candidate_at(site, slot);
    *candidate = (fr_candidate){.gain = 0};
    if (!fr_is_worth_asking(site, survey, slot, FR_ASK_NEAR))
        return;
    if (fr_has_domain(leaf.kind))
        candidate->map = fr_map_of(&site->geometry, &leaf);
    fr_add_request(site, survey, fr_leaf_block(&leaf), slot);
}

/* The root's present leaves. Their maps become their only candidates. */
FR_INLINE void fr_stage_select_leaves(const fr_work *work)
{
    const fr_site site = fr_site_of(work, work->index);
    FR_GLOBAL fr_survey *survey = &work->scratch->survey;
    FR_GLOBAL const fr_weighed_leaf *leaves = work->arrays.leaves + fr_report_of(&site)->first_leaf;
    const int count = (int)fr_report_of(&site)->leaf_count;
    fr_measure_root(&site, survey);
    fr_open_requests(&site);
    int first = 0;
    FR_EACH_SHAPE (shape) {
        FR_EACH (i, fr_is_smallest(shape) ? 0 : count)
            if (leaves[i].leaf.log_width == shape.log_width &&
                leaves[i].leaf.log_height == shape.log_height)
                fr_select_leaf(&site, survey, leaves[i].leaf);
        first = fr_close_shape(&site, shape, first);
    }
}

#endif
