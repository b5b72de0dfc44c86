/* The domain search, as every back end must answer it. All of it is exact, in integers.
 *
 * Blocks are compared by their thumbnails: averaged down to at most 8x8 samples of 9 bits. The
 * range's loses its mean, which leaves r. With d the domain's, and e its energy about its mean, the
 * scale s = level / 4 leaves the collage error
 *
 *     |r - s d|^2 = |r|^2 - gain / 16,   gain = level (8 <r, d> - level e).
 *
 * Every domain of the pool is tried, under every flip and at every level. The largest gain wins,
 * and on a tie the lowest place. fit.h then weighs the winners at full size. */
#ifndef FR_STAGES_MATCH_H
#define FR_STAGES_MATCH_H

#include "compute/stages/maps.h"

enum {
    FR_THUMBNAIL_LOG = FR_NEAR_PLACES_LOG, /* so that its samples lie on the near lattice */
    FR_THUMBNAIL_AREA = 1 << 2 * FR_THUMBNAIL_LOG,
    FR_THUMBNAIL_SHIFT = FR_SAMPLE_BITS - 9,
    FR_FLIPS = 4,
    FR_NEAR_COLUMNS = 2 * FR_NEAR_RADIUS + 2,
    /* A near gain drops its lowest bits, so that it fits one word with its place. */
    FR_NEAR_GAIN_SHIFT = 4,
    FR_NEAR_PLACE_BITS = 10,
    FR_NEAR_PLACES = 1 << FR_NEAR_PLACE_BITS
};

/* Of a shape: the thumbnail's sides, and by how much it is reduced along each. */
typedef struct fr_thumbnail {
    int log_width, log_height;
    int across, down;
} fr_thumbnail;

FR_INLINE fr_thumbnail fr_thumbnail_of(fr_block shape)
{
    const int log_width = fr_min(shape.log_width, FR_THUMBNAIL_LOG);
    const int log_height = fr_min(shape.log_height, FR_THUMBNAIL_LOG);
    return (fr_thumbnail){log_width, log_height, shape.log_width - log_width,
                          shape.log_height - log_height};
}

FR_INLINE fr_block fr_transposed(fr_block block)
{
    return (fr_block){block.x, block.y, block.log_height, block.log_width};
}

/* A range as it is compared with domains of `shape`, which is its own or its transpose's. */
typedef struct fr_probe_view {
    fr_samples samples;
    fr_thumbnail thumbnail;
} fr_probe_view;

FR_INLINE fr_probe_view fr_probe_of(const fr_site *site, fr_block block, bool transposed)
{
    const fr_samples samples = fr_range_samples(site, block);
    if (!transposed)
        return (fr_probe_view){samples, fr_thumbnail_of(block)};
    return (fr_probe_view){{samples.origin, samples.down, samples.right},
                           fr_thumbnail_of(fr_transposed(block))};
}

/* Sample `index` of its thumbnail, in reading order. */
FR_INLINE int fr_probe_sample(fr_probe_view probe, int index)
{
    const fr_thumbnail size = probe.thumbnail;
    const int left = (index & ((1 << size.log_width) - 1)) << size.across;
    const int top = index >> size.log_width << size.down;
    int sum = 0;
    for (int y = 0; y < 1 << size.down; y++)
        for (int x = 0; x < 1 << size.across; x++)
            sum += fr_sample_at(probe.samples, left + x, top + y);
    return sum >> (size.across + size.down + FR_THUMBNAIL_SHIFT);
}

/* What sample `index` loses, so that all of them add up to exactly zero. Then no domain's mean
 * matters to <r, d>. */
FR_INLINE int fr_share_of_sum(int sum, int log_area, int index)
{
    return (sum >> log_area) + (index < (sum & ((1 << log_area) - 1)));
}

/* The level of the pyramid that holds the thumbnails of a shape's domains. */
FR_INLINE fr_samples fr_domain_thumbnails(const fr_site *site, fr_thumbnail size)
{
    return (fr_samples){fr_pyramid_level(site->work, &site->plane->layout, size.across, size.down),
                        1, site->plane->layout.stride};
}

FR_INLINE int fr_thumbnail_energy(int sum, int squares, int log_area)
{
    return squares - (sum * sum >> log_area);
}

/* `strength` is 4 |<r, d>|. Going from level k - 1 to k adds 2 strength - (2k - 1) energy, and the
 * best level takes every addition that is positive. */
FR_INLINE uint32_t fr_best_gain(int strength, int energy)
{
    int gain = 0;
    FR_UNROLLED
    for (int level = 1; level <= FR_SCALE_LEVELS; level++)
        gain += fr_max(2 * strength - (2 * level - 1) * energy, 0);
    return (uint32_t)gain;
}

/* Larger is better. */
FR_INLINE uint32_t fr_near_key(uint32_t gain, uint32_t place)
{
    return gain >> FR_NEAR_GAIN_SHIFT << FR_NEAR_PLACE_BITS | (FR_NEAR_PLACES - 1 - place);
}

FR_INLINE fr_found fr_found_by_key(uint32_t key)
{
    const uint32_t gain = key >> FR_NEAR_PLACE_BITS << FR_NEAR_GAIN_SHIFT;
    return (fr_found){gain, gain ? FR_NEAR_PLACES - 1 - key % FR_NEAR_PLACES : 0};
}

/* Which of a near request's findings a domain competes for. */
FR_INLINE int fr_finding_of(fr_pool pool, int column, int row)
{
    return fr_max(fr_ring_of(pool.columns.first + column - pool.columns.centre,
                             pool.rows.first + row - pool.rows.centre),
                  1) -
           1;
}

/* ---- The probes of a region that are compared with domains of one shape ---- */

/* They come in runs: for each root its requests of that shape, and then those of its transpose. */
typedef struct fr_probe_run {
    FR_GLOBAL fr_request *requests;
    int count;
} fr_probe_run;

typedef struct fr_far_job {
    fr_site site; /* of the region's first root */
    fr_block shape;
    fr_pool pool;
    int runs;
} fr_far_job;

FR_INLINE fr_far_job fr_far_job_of(const fr_work *work, int index)
{
    const fr_region region = work->arrays.regions[work->launch.first_region + index / FR_SHAPES];
    fr_far_job job = {.site = fr_site_of(work, region.first_root - work->launch.first_root),
                      .shape = fr_shape_at(index % FR_SHAPES)};
    const bool is_shape = fr_is_shape(job.shape);
    if (!is_shape)
        job.shape.log_height = job.shape.log_width;
    job.pool = fr_far_pool(&job.site.geometry, fr_block_at(&job.site, job.shape, 0, 0), false);
    job.runs = is_shape && !fr_pool_is_empty(job.pool) ? 2 * region.count : 0;
    return job;
}

FR_INLINE fr_probe_run fr_run_of(const fr_far_job *job, int run)
{
    FR_GLOBAL fr_requests *requests = fr_requests_of(&job->site) + run / 2;
    const int index = fr_shape_index(run % 2 ? fr_transposed(job->shape) : job->shape);
    const bool is_allowed = run % 2 == 0 || job->site.geometry.rules.isometries;
    return (fr_probe_run){requests->list + requests->shapes[index].first,
                          is_allowed ? requests->shapes[index].count : 0};
}

FR_INLINE fr_probe_view fr_probe_in_run(const fr_far_job *job, int run,
                                        FR_GLOBAL const fr_request *request)
{
    const fr_site site = fr_site_of(job->site.work, job->site.number + run / 2);
    return fr_probe_of(&site, fr_request_block(&site, request), run % 2);
}

/* The thumbnail of the domain at a point of the pool's window. */
FR_INLINE fr_samples fr_thumbnail_at(const fr_site *site, fr_pool pool, fr_thumbnail size,
                                     int column, int row)
{
    fr_samples samples = fr_domain_thumbnails(site, size);
    samples.origin += ((pool.rows.first + row) * pool.rows.step >> (size.down + 1)) * samples.down +
                      ((pool.columns.first + column) * pool.columns.step >> (size.across + 1));
    return samples;
}

#endif
