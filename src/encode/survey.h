/* A quick partition of one root square, with fixed prices in place of the entropy model's. It tells
 * how far each block is from belonging to the best partition, and so where a search or an exact
 * price could change the outcome.
 *
 * Along each axis a root's intervals are numbered as in a binary heap: 1 is the whole, and 2i and
 * 2i + 1 are the halves of i. A block's slot is its two numbers, so the tables below are dense. */
#ifndef FR_ENCODE_SURVEY_H
#define FR_ENCODE_SURVEY_H

#include "encode/work.h"

enum { FR_SLOTS = FR_ROOT_SIDE * FR_ROOT_SIDE };

static inline int fr_slot(fr_block block)
{
    const int across = (FR_ROOT_SIDE + (block.x & (FR_ROOT_SIDE - 1))) >> block.log_width;
    const int down = (FR_ROOT_SIDE + (block.y & (FR_ROOT_SIDE - 1))) >> block.log_height;
    return down * FR_ROOT_SIDE + across;
}

static inline int fr_interval_log(int interval)
{
    return FR_ROOT_LOG + 1 - fr_bit_length((uint32_t)interval);
}

static inline fr_block fr_slot_block(fr_block root, int slot)
{
    const int across = slot % FR_ROOT_SIDE, down = slot / FR_ROOT_SIDE;
    const int log_width = fr_interval_log(across), log_height = fr_interval_log(down);
    return (fr_block){root.x + (across << log_width) - FR_ROOT_SIDE,
                      root.y + (down << log_height) - FR_ROOT_SIDE, log_width, log_height};
}

static inline int fr_half_slot(int slot, fr_cut cut, int which)
{
    const int across = slot % FR_ROOT_SIDE;
    return cut == FR_CUT_WIDTH ? slot + across + which : 2 * slot - across + which * FR_ROOT_SIDE;
}

typedef struct fr_survey {
    fr_block root;
    /* As in fr_range. */
    float mean[FR_SLOTS], energy[FR_SLOTS];
    float luma_mean[FR_SLOTS], luma_energy[FR_SLOTS], luma_correlation[FR_SLOTS];
    float quartered[FR_SLOTS]; /* the energy that is left within a block's four quarters */
    /* The cost of each block, by what becomes of it; then the least of those. */
    float costs[FR_CUTS][FR_SLOTS], best[FR_SLOTS];
    float slack[FR_SLOTS]; /* by how much the best partition that has this block is behind */
} fr_survey;

void fr_survey_measure(fr_survey *survey, const fr_plane_work *work, fr_block root);

/* In this order: every block as a flat or a luma leaf, and if `hopeful`, by a guess at what a
 * search would find; then each searched block by what it did find; then 2x2 blocks as singles. */
void fr_survey_price_leaves(fr_survey *survey, const fr_plane_work *work, bool hopeful);
void fr_survey_price_range(fr_survey *survey, const fr_plane_work *work, const fr_range *range,
                           bool hopeful);
void fr_survey_price_singles(fr_survey *survey, const fr_plane_work *work);

void fr_survey_solve(fr_survey *survey, const fr_plane_work *work);

/* By how much the best partition that treats the block so is behind the best of all. */
static inline float fr_survey_regret(const fr_survey *survey, int slot, fr_cut cut)
{
    return survey->slack[slot] + (survey->costs[cut][slot] - survey->best[slot]);
}

fr_range fr_survey_range(const fr_survey *survey, const fr_plane_work *work, fr_block block);

#endif
