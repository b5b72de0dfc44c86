/* The far search: a matrix product with a running best. A vector holds LANES probes, and meets a
 * tile of folded domains one after the other. */
#ifndef FR_COMPUTE_CPU_SIMD_MATCH_FAR_H
#define FR_COMPUTE_CPU_SIMD_MATCH_FAR_H

#include "compute/cpu/simd_match.h"

enum { TILE_DOMAINS = 128, BUNDLES = 512 / LANES };

typedef struct far_tile {
    int count;
    folded domains[TILE_DOMAINS];
    uint32_t energies[TILE_DOMAINS], points[TILE_DOMAINS];
} far_tile;

/* LANES probes. */
typedef struct bundle {
    lanes words[MAX_STEPS][PARTS];
    lanes gains, points;
    fr_found *results[LANES];
} bundle;

/* A step takes a pair of values from each part. */
FR_INLINE int steps_for(int log_width, int log_height)
{
    return (1 << (log_width + log_height)) / (2 * PARTS);
}

/* Returns the domain's energy. */
FR_INLINE uint32_t fold_domain(const fr_far_job *job, int column, int row, folded *parts,
                               int log_width, int log_height)
{
    const fr_samples domain =
        fr_thumbnail_at(&job->site, job->pool, fr_thumbnail_of(job->shape), column, row);
    int16_t samples[FR_THUMBNAIL_AREA];
#pragma GCC unroll 8
    for (int y = 0; y < 1 << log_height; y++)
        memcpy(samples + (y << log_width), domain.origin + y * domain.down,
               sizeof *samples << log_width);
    int sum = 0, squares = 0;
    for (int i = 0; i < 1 << (log_width + log_height); i++) {
        samples[i] = (int16_t)(samples[i] >> FR_THUMBNAIL_SHIFT);
        sum += samples[i];
        squares += samples[i] * samples[i];
    }
    fold(samples, parts, 1, log_width, log_height);
    return (uint32_t)fr_thumbnail_energy(sum, squares, log_width + log_height);
}

FR_INLINE void correlate(const bundle *probes, const folded *domain, int steps, lanes sums[PARTS])
{
#pragma GCC unroll 4
    for (int part = 0; part < PARTS; part++) {
        sums[part] = (lanes){0};
#pragma GCC unroll 8
        for (int step = 0; step < steps; step++)
            sums[part] =
                dot_pairs(sums[part], probes->words[step][part], splat(domain->words[part][step]));
    }
}

FR_INLINE void meet_tile(bundle *probes, const far_tile *tile, int steps, bool flips)
{
    lanes gains = probes->gains, points = probes->points;
    for (int i = 0; i < tile->count; i++) {
        lanes sums[PARTS];
        correlate(probes, &tile->domains[i], steps, sums);
        const lanes gain = best_gain(strength_of(sums, flips), splat(tile->energies[i]));
        points =
            lanes_max(points, (lanes)((signed_lanes)gain > (signed_lanes)gains) & tile->points[i]);
        gains = lanes_max(gains, gain);
    }
    probes->gains = gains;
    probes->points = points;
}

/* Only now is the winner's flip worked out. */
FR_INLINE void report_lane(const fr_far_job *job, const bundle *probes, int lane, int log_width,
                           int log_height)
{
    const int columns = job->pool.columns.count, point = (int)probes->points[lane];
    folded domain;
    lanes sums[PARTS];
    fold_domain(job, point % columns, point / columns, &domain, log_width, log_height);
    correlate(probes, &domain, steps_for(log_width, log_height), sums);
    const uint32_t tag =
        tagged_strength_of(sums, job->site.geometry.rules.isometries)[lane] % FR_FLIPS;
    const uint32_t gain = probes->gains[lane];
    *probes->results[lane] = (fr_found){gain, gain ? FR_FLIPS * point + FR_FLIPS - 1 - tag : 0};
}

FR_INLINE void search_bundles(const fr_far_job *job, bundle *bundles, int count, int log_width,
                              int log_height)
{
    const int steps = steps_for(log_width, log_height), columns = job->pool.columns.count;
    far_tile tile;
    for (int column = 0, row = 0; row < job->pool.rows.count;) {
        for (tile.count = 0; tile.count < TILE_DOMAINS && row < job->pool.rows.count;
             tile.count++) {
            tile.points[tile.count] = (uint32_t)(row * columns + column);
            tile.energies[tile.count] =
                fold_domain(job, column, row, &tile.domains[tile.count], log_width, log_height);
            column = column + 1 < columns ? column + 1 : 0;
            row += column == 0;
        }
        for (int first = 0; first < count; first += LANES) {
            if (job->site.geometry.rules.isometries)
                meet_tile(&bundles[first / LANES], &tile, steps, true);
            else
                meet_tile(&bundles[first / LANES], &tile, steps, false);
        }
    }
    for (int i = 0; i < count; i++)
        report_lane(job, &bundles[i / LANES], i % LANES, log_width, log_height);
}

FR_INLINE void add_probe(fr_probe_view probe, fr_found *result, bundle *probes, int lane,
                         int log_width, int log_height)
{
    folded parts;
    fold_probe(probe, &parts, 1, log_width, log_height);
    if (lane == 0)
        memset(probes, 0, sizeof *probes);
    for (int step = 0; step < steps_for(log_width, log_height); step++)
        for (int part = 0; part < PARTS; part++)
            probes->words[step][part][lane] = parts.words[part][step];
    probes->results[lane] = result;
}

FR_INLINE void search_far(const fr_far_job *job, bundle bundles[BUNDLES], int log_width,
                          int log_height)
{
    for (int run = 0, next = 0; run < job->runs;) {
        int count = 0;
        while (run < job->runs && count < BUNDLES * LANES) {
            const fr_probe_run probes = fr_run_of(job, run);
            for (; next < probes.count && count < BUNDLES * LANES; next++, count++)
                add_probe(fr_probe_in_run(job, run, &probes.requests[next]),
                          &probes.requests[next].found[run % 2], &bundles[count / LANES],
                          count % LANES, log_width, log_height);
            if (next == probes.count) {
                run++;
                next = 0;
            }
        }
        if (count > 0)
            search_bundles(job, bundles, count, log_width, log_height);
    }
}

_Static_assert(BUNDLES * sizeof(bundle) + sizeof(lanes) <= sizeof(fr_scratch),
               "the bundles must fit");

static void simd_far(const fr_work *work)
{
    const fr_far_job job = fr_far_job_of(work, work->index);
    uint8_t *room = (uint8_t *)work->scratch;
    bundle *bundles = (bundle *)(room + -(uintptr_t)room % sizeof(lanes));
    WITH_CONSTANT_SIDES(fr_thumbnail_of(job.shape), search_far, &job, bundles);
}

#endif
