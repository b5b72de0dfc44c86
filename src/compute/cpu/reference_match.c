/* The search of stages/match.h, in plain C. */
#include "compute/cpu/match.h"

#include "compute/stages/match.h"

/* A range's thumbnail, as each flip of a domain meets it. */
typedef struct flipped_range {
    fr_thumbnail size;
    int flips;
    int16_t samples[FR_FLIPS][FR_THUMBNAIL_AREA];
} flipped_range;

static flipped_range flip_range(const fr_site *site, fr_probe_view probe)
{
    flipped_range range = {.size = probe.thumbnail,
                           .flips = site->geometry.rules.isometries ? FR_FLIPS : 1};
    const int width = 1 << range.size.log_width;
    const int log_area = range.size.log_width + range.size.log_height, area = 1 << log_area;
    int sum = 0;
    for (int i = 0; i < area; i++)
        sum += fr_probe_sample(probe, i);
    for (int i = 0; i < area; i++) {
        const int sample = fr_probe_sample(probe, i) - fr_share_of_sum(sum, log_area, i);
        for (int flip = 0; flip < FR_FLIPS; flip++)
            range.samples[flip][i ^ (flip & FR_FLIP_X ? width - 1 : 0) ^
                                (flip & FR_FLIP_Y ? area - width : 0)] = (int16_t)sample;
    }
    return range;
}

/* The place is that of the best flip alone. */
static fr_found compare(const flipped_range *range, fr_samples domain)
{
    const int log_width = range->size.log_width, log_area = log_width + range->size.log_height;
    int16_t samples[FR_THUMBNAIL_AREA];
    int sum = 0, squares = 0;
    for (int i = 0; i < 1 << log_area; i++) {
        const int sample = fr_sample_at(domain, i & ((1 << log_width) - 1), i >> log_width);
        samples[i] = (int16_t)(sample >> FR_THUMBNAIL_SHIFT);
        sum += samples[i];
        squares += samples[i] * samples[i];
    }
    int best_flip = 0, strongest = 0;
    for (int flip = 0; flip < range->flips; flip++) {
        int correlation = 0;
        for (int i = 0; i < 1 << log_area; i++)
            correlation += range->samples[flip][i] * samples[i];
        if (fr_abs(correlation) > strongest) {
            strongest = fr_abs(correlation);
            best_flip = flip;
        }
    }
    return (fr_found){fr_best_gain(4 * strongest, fr_thumbnail_energy(sum, squares, log_area)),
                      (uint32_t)best_flip};
}

static void search_near(const fr_site *site, fr_request *request)
{
    const fr_block block = fr_request_block(site, request);
    const fr_pool pool = fr_near_pool(&site->geometry, block, false);
    const flipped_range range = flip_range(site, fr_probe_of(site, block, false));
    uint32_t keys[FR_FINDINGS] = {0};
    for (int row = 0; row < pool.rows.count; row++) {
        for (int column = 0; column < pool.columns.count; column++) {
            const fr_found found =
                compare(&range, fr_thumbnail_at(site, pool, range.size, column, row));
            const uint32_t key = fr_near_key(
                found.gain, (uint32_t)(FR_FLIPS * (row * FR_NEAR_COLUMNS + column)) + found.place);
            uint32_t *best = &keys[fr_finding_of(pool, column, row)];
            *best = key > *best ? key : *best;
        }
    }
    for (int i = 0; i < FR_FINDINGS; i++)
        request->found[i] = fr_found_by_key(keys[i]);
}

void fr_reference_near(const fr_work *work)
{
    const fr_site site = fr_site_of(work, work->index);
    fr_requests *requests = fr_requests_of(&site);
    for (uint32_t i = 0; i < requests->count; i++)
        search_near(&site, &requests->list[i]);
}

static fr_found search_far(const fr_far_job *job, fr_probe_view probe)
{
    const flipped_range range = flip_range(&job->site, probe);
    const fr_pool pool = job->pool;
    fr_found best = {0};
    for (int row = 0; row < pool.rows.count; row++) {
        for (int column = 0; column < pool.columns.count; column++) {
            fr_found found =
                compare(&range, fr_thumbnail_at(&job->site, pool, range.size, column, row));
            found.place += FR_FLIPS * (uint32_t)(row * pool.columns.count + column);
            best = found.gain > best.gain ? found : best;
        }
    }
    return best;
}

void fr_reference_far(const fr_work *work)
{
    const fr_far_job job = fr_far_job_of(work, work->index);
    for (int run = 0; run < job.runs; run++) {
        const fr_probe_run probes = fr_run_of(&job, run);
        for (fr_request *request = probes.requests; request < probes.requests + probes.count;
             request++)
            request->found[run % 2] = search_far(&job, fr_probe_in_run(&job, run, request));
    }
}
