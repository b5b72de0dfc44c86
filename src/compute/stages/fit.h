/* The least-squares fit, at full size and under the weights, of the domains that an inquiry has
 * turned up. The one that is worth most beyond its bits becomes the block's candidate. */
#ifndef FR_STAGES_FIT_H
#define FR_STAGES_FIT_H

#include "compute/stages/copies.h"
#include "compute/stages/match.h"
#include "compute/stages/products.h"

/* A CPU tier may define a faster version of the same products. */
#ifndef FR_MULTIPLY_BLOCKS
#define FR_MULTIPLY_BLOCKS fr_multiply_blocks
#endif

#define FR_HEAD_START_BITS 0.5F /* for a leaf's present map: others were fitted to its result */
#define FR_INHERITED_BITS 0.03F /* for each sample: the error that a copy's source will have */

enum { FR_TRIED_ANCHOR_SIZES = 4 };

/* The maps that compete for one block. */
typedef struct fr_contest {
    const fr_site *site;
    fr_block block;
    fr_block_weights weights;
    fr_candidate best;
    float worth;
} fr_contest;

FR_INLINE float fr_worth(const fr_site *site, fr_block shape, fr_candidate candidate)
{
    return candidate.gain - site->lambda * fr_map_bits(site->plane, shape, candidate.map);
}

/* Fits a scale to the map's domain, and keeps the map if it is the best so far. */
FR_INLINE void fr_enter_map(fr_contest *contest, fr_map map, float bonus)
{
    const fr_site *site = contest->site;
    const fr_leaf leaf = fr_mapped_leaf(&site->geometry, contest->block, map);
    const fr_band_products bands = FR_MULTIPLY_BLOCKS(
        contest->block, fr_range_samples(site, contest->block), fr_domain_samples(site, &leaf));
    const fr_products products =
        fr_weigh_products(site->plane, contest->block, contest->weights, &bands);
    const int sign = products.correlation < 0 && map.kind != FR_LEAF_COPY ? -1 : 1;
    const float exact = (float)sign * products.correlation * fr_reciprocal(products.energy + 1);
    const int max_level = site->plan->max_level;
    const int below = fr_clamp((int)(fr_least(exact, 1) * FR_SCALE_LEVELS), 1, max_level);
    for (int level = below; level <= fr_min(below + 1, max_level); level++) {
        map.scale = (int16_t)(sign * level * FR_LEVEL_SCALE);
        const fr_candidate fitted = {
            .map = map,
            .gain = fr_map_gain(products.correlation, products.energy, map.scale) + bonus};
        const float worth = fr_worth(site, contest->block, fitted);
        if (worth > contest->worth) {
            contest->worth = worth;
            contest->best = fitted;
        }
    }
}

/* Up to four maps to try. Unlike an array, separate fields stay in registers. */
typedef struct fr_shortlist {
    fr_map first, second, third, fourth;
} fr_shortlist;

FR_INLINE bool fr_is_same_domain(fr_map a, fr_map b)
{
    return a.kind == b.kind && a.across == b.across && a.down == b.down && a.isometry == b.isometry;
}

FR_INLINE void fr_shortlist_add(fr_shortlist *list, fr_map map)
{
    if (list->fourth.kind == FR_LEAF_FLAT && !fr_is_same_domain(map, list->first) &&
        !fr_is_same_domain(map, list->second) && !fr_is_same_domain(map, list->third))
        *list = (fr_shortlist){map, list->first, list->second, list->third};
}

FR_INLINE fr_map fr_shortlist_take(fr_shortlist *list)
{
    const fr_map map = list->first;
    *list = (fr_shortlist){list->second, list->third, list->fourth, {0}};
    return map;
}

/* The unflipped centre, which is by far the cheapest, and each ring that beats those within it. */
FR_INLINE void fr_shortlist_near(const fr_site *site, FR_GLOBAL const fr_request *request,
                                 fr_shortlist *list)
{
    const fr_pool pool = fr_near_pool(&site->geometry, fr_request_block(site, request), false);
    if (fr_pool_is_empty(pool))
        return;
    FR_GROUP_ADD(&fr_requests_of(site)->near_domains,
                 (uint32_t)(pool.columns.count * pool.rows.count));
    fr_shortlist_add(list, (fr_map){.kind = FR_LEAF_NEAR});
    uint32_t inner = 0;
    for (int i = 0; i < FR_FINDINGS; i++) {
        const fr_found found = request->found[i];
        const int point = (int)found.place / FR_FLIPS;
        if (found.gain <= inner)
            continue;
        inner = found.gain;
        fr_shortlist_add(list,
                         (fr_map){.across = (int16_t)(pool.columns.first + point % FR_NEAR_COLUMNS -
                                                      pool.columns.centre),
                                  .down = (int16_t)(pool.rows.first + point / FR_NEAR_COLUMNS -
                                                    pool.rows.centre),
                                  .isometry = (uint8_t)(found.place % FR_FLIPS),
                                  .kind = FR_LEAF_NEAR});
    }
}

FR_INLINE void fr_shortlist_far(const fr_site *site, FR_GLOBAL const fr_request *request,
                                fr_shortlist *list)
{
    for (int transposed = 0; transposed <= site->geometry.rules.isometries; transposed++) {
        const fr_found found = request->found[transposed];
        const fr_pool pool =
            fr_far_pool(&site->geometry, fr_request_block(site, request), transposed);
        /* An empty pool was not searched, so the finding is an older inquiry's. */
        if (found.gain == 0 || fr_pool_is_empty(pool))
            continue;
        const uint32_t columns = (uint32_t)pool.columns.count;
        fr_shortlist_add(list, (fr_map){.across = (int16_t)(found.place / FR_FLIPS % columns),
                                        .down = (int16_t)(found.place / FR_FLIPS / columns),
                                        .isometry = (uint8_t)(found.place % FR_FLIPS +
                                                              (transposed ? FR_TRANSPOSE : 0)),
                                        .kind = FR_LEAF_FAR});
    }
}

FR_INLINE void fr_shortlist_hint(const fr_site *site, fr_block block, fr_hint hint,
                                 fr_shortlist *list)
{
    const int shift = site->plane->shift, across = hint.across >> shift, down = hint.down >> shift;
    const fr_block source = {block.x + across, block.y + down, block.log_width, block.log_height};
    const bool is_apart = fr_abs(across) >> block.log_width || -down >> block.log_height;
    if (is_apart && source.x >= 0 && source.y >= 0 && fr_fits_plane(site, source))
        fr_shortlist_add(
            list, (fr_map){.across = (int16_t)across, .down = (int16_t)down, .kind = FR_LEAF_COPY});
}

/* The hints of the anchors that overlap the block, from those of about its size downwards. */
FR_INLINE void fr_shortlist_copies(const fr_site *site, fr_block block, fr_shortlist *list)
{
    const int shift = site->plane->shift;
    const int log_area = block.log_width + block.log_height + 2 * shift;
    const int largest = fr_clamp(log_area - 2 * FR_CELL_LOG + 1, 0, FR_ANCHOR_SIZES - 1);
    for (int size = largest; size >= fr_max(largest + 1 - FR_TRIED_ANCHOR_SIZES, 0); size--) {
        const fr_block anchor = fr_anchor_shape(size);
        const bool holds_block = anchor.log_width >= block.log_width + shift &&
                                 anchor.log_height >= block.log_height + shift;
        if (site->plan->exact_copies && !holds_block)
            continue;
        for (int y = 0; y < 1 << (block.log_height + shift); y += 1 << anchor.log_height)
            for (int x = 0; x < 1 << (block.log_width + shift); x += 1 << anchor.log_width)
                fr_shortlist_hint(
                    site, block,
                    *fr_hint_at(site, (block.x << shift) + x, (block.y << shift) + y, size), list);
    }
}

/* In the target a copy is flawless. In the decoder it has the errors of its source. */
FR_INLINE float fr_bonus_of(const fr_site *site, fr_block block, int inquiry)
{
    if (inquiry == FR_ASK_PRESENT)
        return FR_HEAD_START_BITS * site->lambda;
    if (inquiry != FR_ASK_COPY || site->work->launch.from_iterate)
        return 0;
    return -FR_INHERITED_BITS * site->lambda * fr_power_of_two(block.log_width + block.log_height);
}

FR_INLINE void fr_fit_request(const fr_site *site, FR_GLOBAL const fr_request *request)
{
    const int inquiry = site->work->launch.inquiry;
    const fr_block block = fr_request_block(site, request);
    FR_GLOBAL fr_candidate *kept = fr_candidate_at(site, fr_slot(block));
    fr_contest contest = {.site = site, .block = block, .weights = request->weights, .best = *kept};
    const int answered = contest.best.answered | inquiry;
    fr_shortlist list = {.first = {0}};
    if (inquiry == FR_ASK_NEAR) {
        fr_shortlist_near(site, request, &list);
    } else if (inquiry == FR_ASK_FAR) {
        fr_shortlist_far(site, request, &list);
    } else if (inquiry == FR_ASK_COPY) {
        fr_shortlist_copies(site, block, &list);
    } else {
        list.first = contest.best.map;
        contest.best = (fr_candidate){.gain = 0};
    }
    contest.worth = fr_worth(site, block, contest.best);
    while (list.first.kind != FR_LEAF_FLAT)
        fr_enter_map(&contest, fr_shortlist_take(&list), fr_bonus_of(site, block, inquiry));
    contest.best.answered = answered;
    *kept = contest.best;
}

FR_INLINE uint64_t fr_far_domains(const fr_site *site)
{
    uint64_t count = 0;
    FR_EACH_SHAPE (shape) {
        for (int transposed = 0; transposed <= site->geometry.rules.isometries; transposed++) {
            const fr_pool pool =
                fr_far_pool(&site->geometry, fr_block_at(site, shape, 0, 0), transposed);
            count += (uint64_t)pool.columns.count * (uint64_t)pool.rows.count *
                     fr_requests_of(site)->shapes[fr_shape_index(shape)].count;
        }
    }
    return count;
}

FR_INLINE void fr_stage_fit(const fr_work *work)
{
    const fr_site site = fr_site_of(work, work->index);
    FR_GLOBAL const fr_requests *requests = fr_requests_of(&site);
    FR_EACH (i, (int)requests->count)
        fr_fit_request(&site, &requests->list[i]);
    FR_SYNC();
    if (FR_ITEM == 0 && work->launch.inquiry & (FR_ASK_NEAR | FR_ASK_FAR))
        fr_report_of(&site)->comparisons +=
            (work->launch.inquiry == FR_ASK_FAR ? fr_far_domains(&site) : requests->near_domains) *
            (site.geometry.rules.isometries ? FR_FLIPS : 1);
}

#endif
