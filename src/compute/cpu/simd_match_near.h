/* The near search. A vector holds neighbouring domains of one row of the window. Each row of
 * samples is folded across once, and then serves every domain that it is part of. */
#ifndef FR_COMPUTE_CPU_SIMD_MATCH_NEAR_H
#define FR_COMPUTE_CPU_SIMD_MATCH_NEAR_H

#include "compute/cpu/simd_match.h"

enum {
    THUMBNAIL_SIDE = 1 << FR_THUMBNAIL_LOG,
    PATCH_ROWS = 2 * FR_NEAR_RADIUS + THUMBNAIL_SIDE,
    MAX_PAIRS = THUMBNAIL_SIDE / 4
};

typedef uint16_t lane_samples __attribute__((vector_size(2 * LANES)));

/* One row of the domains at LANES neighbouring places. */
typedef struct folded_row {
    pairs even[MAX_PAIRS], odd[MAX_PAIRS];
    lanes sum, squares; /* of all rows before */
} folded_row;

FR_INLINE lanes load_thumbnail_samples(const int16_t *samples)
{
    lane_samples loaded;
    memcpy(&loaded, samples, sizeof loaded);
    return __builtin_convertvector(loaded >> FR_THUMBNAIL_SHIFT, lanes);
}

/* A row of two samples makes one pair, whose second value is left zero. */
FR_INLINE void fold_row(const int16_t *samples, folded_row *row, int log_width)
{
    const int width = 1 << log_width;
    lanes sum = row->sum, squares = row->squares;
#pragma GCC unroll 2
    for (int pair = 0; pair < fr_max(width / 4, 1); pair++) {
        lanes left = load_thumbnail_samples(samples + 2 * (ptrdiff_t)pair);
        lanes right = load_thumbnail_samples(samples + width - 1 - 2 * (ptrdiff_t)pair);
        if (width > 2) {
            left |= load_thumbnail_samples(samples + 2 * (ptrdiff_t)pair + 1) << 16;
            right |= load_thumbnail_samples(samples + width - 2 - 2 * (ptrdiff_t)pair) << 16;
        }
        row->even[pair] = (pairs)left + (pairs)right;
        row->odd[pair] = (pairs)left - (pairs)right;
        sum = dot_pairs(sum, (lanes)row->even[pair], splat(pack_pair(1, 1)));
        squares = dot_pairs(dot_pairs(squares, left, left), right, right);
    }
    row[1].sum = sum;
    row[1].squares = squares;
}

/* The keys of the domains whose top row this is, but for their places. */
FR_INLINE lanes keys_at(const folded_row *rows, const folded *range, bool flips, int log_width,
                        int log_height)
{
    const int height = 1 << log_height, pairs_across = fr_max((1 << log_width) / 4, 1);
    lanes sums[PARTS] = {{0}};
#pragma GCC unroll 8
    for (int step = 0; step < height / 2 * pairs_across; step++) {
        const folded_row *top = &rows[step / pairs_across];
        const folded_row *bottom = &rows[height - 1 - step / pairs_across];
        const int pair = step % pairs_across;
        const pairs parts[PARTS] = {
            top->even[pair] + bottom->even[pair], top->odd[pair] + bottom->odd[pair],
            top->even[pair] - bottom->even[pair], top->odd[pair] - bottom->odd[pair]};
#pragma GCC unroll 4
        for (int part = 0; part < PARTS; part++)
            sums[part] = dot_pairs(sums[part], (lanes)parts[part], splat(range->words[part][step]));
    }
    const lanes sum = rows[height].sum - rows->sum;
    const lanes energy =
        rows[height].squares - rows->squares - (sum * sum >> (log_width + log_height));
    const lanes tagged = tagged_strength_of(sums, flips), tag = tagged & (FR_FLIPS - 1);
    return best_gain(tagged - tag, energy) >> FR_NEAR_GAIN_SHIFT << FR_NEAR_PLACE_BITS | tag;
}

/* The ring, less one, that each lane's column lies in; FR_FINDINGS beyond the window. */
FR_INLINE signed_lanes findings_of_columns(fr_places columns, signed_lanes numbers)
{
    const signed_lanes distance =
        (signed_lanes)lanes_abs((lanes)(numbers + (columns.first - columns.centre)));
    signed_lanes findings = {0};
    for (int ring = 1; ring < FR_NEAR_RINGS - 1; ring++)
        findings -= distance > fr_ring_radius(ring);
    return findings | ((numbers >= columns.count) & FR_FINDINGS);
}

/* Searches LANES columns of the window, from `first` on. */
FR_INLINE void search_columns(fr_samples corner, fr_pool pool, int first, const folded *range,
                              bool flips, lanes best[FR_FINDINGS], int log_width, int log_height)
{
    folded_row rows[PATCH_ROWS + 1];
    rows->sum = rows->squares = (lanes){0};
    for (int y = 0; y < pool.rows.count + (1 << log_height) - 1; y++)
        fold_row(corner.origin + y * corner.down + first, &rows[y], log_width);
    signed_lanes numbers;
    for (int lane = 0; lane < LANES; lane++)
        numbers[lane] = first + lane;

    lanes by_rows[FR_FINDINGS] = {{0}};
    lanes places = (lanes)(FR_NEAR_PLACES - FR_FLIPS - FR_FLIPS * numbers);
    for (int row = 0; row < pool.rows.count; row++, places -= FR_FLIPS * FR_NEAR_COLUMNS) {
        lanes *kept = &by_rows[fr_finding_of(pool, pool.columns.centre - pool.columns.first, row)];
        *kept = lanes_max(*kept, keys_at(&rows[row], range, flips, log_width, log_height) | places);
    }
    const signed_lanes of_columns = findings_of_columns(pool.columns, numbers);
    lanes within = {0};
    for (int i = 0; i < FR_FINDINGS; i++) {
        best[i] = lanes_max(best[i], lanes_max(by_rows[i] & (lanes)(of_columns <= i),
                                               within & (lanes)(of_columns == i)));
        within = lanes_max(within, by_rows[i]);
    }
}

FR_INLINE void search_near(const fr_site *site, fr_request *request, int log_width, int log_height)
{
    const fr_block block = fr_request_block(site, request);
    const fr_pool pool = fr_near_pool(&site->geometry, block, false);
    const fr_probe_view probe = fr_probe_of(site, block, false);
    if (fr_pool_is_empty(pool))
        return;
    folded range = {0};
    fold_probe(probe, &range, log_width == 1 ? 2 : 1, log_width, log_height);
    const fr_samples corner = fr_thumbnail_at(site, pool, probe.thumbnail, 0, 0);
    lanes best[FR_FINDINGS] = {{0}};
    for (int first = 0; first < pool.columns.count; first += LANES)
        search_columns(corner, pool, first, &range, site->geometry.rules.isometries, best,
                       log_width, log_height);
    for (int i = 0; i < FR_FINDINGS; i++)
        request->found[i] = fr_found_by_key(largest_lane(best[i]));
}

static void simd_near(const fr_work *work)
{
    const fr_site site = fr_site_of(work, work->index);
    fr_requests *requests = fr_requests_of(&site);
    for (fr_request *request = requests->list; request < requests->list + requests->count;
         request++)
        WITH_CONSTANT_SIDES(fr_thumbnail_of(fr_request_block(&site, request)), search_near, &site,
                            request);
}

#endif
