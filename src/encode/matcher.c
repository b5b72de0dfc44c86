#include "encode/matcher.h"

#include <math.h>

#include "compute/compute.h"

enum { CHUNK_RANGES = 128, CHUNK_LOG_SAMPLES = 15, LUMA_BITS = 4 };

/* A match's gain is in squared half levels, times the squared unit. */
static const float error_per_gain = 1.0F / (4 * FR_NEAR_UNIT * FR_NEAR_UNIT);

/* Ranges to be measured, or to be given their matches. */
typedef struct range_job {
    const fr_plane_work *work;
    fr_range *const *ranges;
    size_t count, chunk;
    void (*visit)(const struct range_job *job, size_t index);
    fr_leaf_kind kind;
    fr_search searches[2];
    bool transposed[2];
    int search_count;
} range_job;

static void visit_chunk(void *argument, size_t chunk, int worker)
{
    (void)worker;
    const range_job *job = argument;
    for (size_t i = chunk * job->chunk; i < (chunk + 1) * job->chunk && i < job->count; i++)
        job->visit(job, i);
}

static void visit_ranges(range_job *job, void (*visit)(const range_job *job, size_t index))
{
    const int log_area = job->ranges[0]->log_width + job->ranges[0]->log_height;
    job->visit = visit;
    job->chunk = (size_t)fr_min(CHUNK_RANGES, 1 << (CHUNK_LOG_SAMPLES - log_area));
    fr_parallel_for(job->work->context->threads, (job->count + job->chunk - 1) / job->chunk,
                    visit_chunk, job);
}

typedef struct moments {
    int64_t sum, squares, products;
} moments;

FR_INLINE moments add_rows(const fr_plane *plane, const fr_plane *other, const fr_range *range,
                           int width)
{
    moments total = {0};
    for (int y = range->y; y < range->y + (1 << range->log_height); y++) {
        const int16_t *row = fr_row(plane, y) + range->x, *other_row = fr_row(other, y) + range->x;
        int32_t sum = 0, squares = 0, products = 0;
        for (int x = 0; x < width; x++) {
            sum += row[x];
            squares += row[x] * row[x];
            products += row[x] * other_row[x];
        }
        total = (moments){total.sum + sum, total.squares + squares, total.products + products};
    }
    return total;
}

FR_VECTORISED static moments moments_of(const fr_plane *plane, const fr_plane *other,
                                        const fr_range *range)
{
    if (range->log_width == 1)
        return add_rows(plane, other, range, 2);
    if (range->log_width == 2)
        return add_rows(plane, other, range, 4);
    return range->log_width == 3 ? add_rows(plane, other, range, 8)
                                 : add_rows(plane, other, range, 1 << range->log_width);
}

/* The sum of products of two blocks that have lost their means. */
static float centred(int64_t products, int64_t first_sum, int64_t second_sum, int log_area)
{
    return (float)((products << log_area) - first_sum * second_sum) /
           (float)(FR_LEVEL * FR_LEVEL << log_area);
}

static void measure(const range_job *job, size_t index)
{
    fr_range *range = job->ranges[index];
    if (range->measured)
        return;
    const fr_plane_work *work = job->work;
    const int log_area = range->log_width + range->log_height;
    const moments own = moments_of(work->target, work->target, range);
    range->measured = true;
    range->mean = (float)own.sum / (float)(1 << log_area);
    range->energy = centred(own.squares, own.sum, own.sum, log_area);
    if (work->luma) {
        const moments luma = moments_of(work->luma, work->target, range);
        range->luma_energy = centred(luma.squares, luma.sum, luma.sum, log_area);
        range->luma_correlation = centred(luma.products, luma.sum, own.sum, log_area);
    }
}

static float worth(const fr_plane_work *work, const fr_candidate *candidate)
{
    return candidate->gain - work->lambda * (float)candidate->rough_bits;
}

float fr_rough_cost(const fr_plane_work *work, const fr_range *range)
{
    float saving = 0;
    if (range->luma_energy > 0)
        saving = range->luma_correlation * range->luma_correlation / range->luma_energy -
                 work->lambda * LUMA_BITS;
    saving = saving > 0 ? saving : 0;
    for (int i = 0; i < range->candidate_count; i++) {
        const float other = worth(work, &range->candidates[i]);
        saving = other > saving ? other : saving;
    }
    return range->energy - saving;
}

/* Keeps the candidates that promise most. The last place is the far pool's. */
static void offer(const fr_plane_work *work, fr_range *range, fr_candidate offered)
{
    if (worth(work, &offered) < -work->lambda * 4)
        return;
    const int room = offered.kind == FR_LEAF_FAR ? FR_MAX_CANDIDATES : (int)4;
    if (range->candidate_count < room) {
        range->candidates[range->candidate_count++] = offered;
        return;
    }
    fr_candidate *weakest = range->candidates;
    for (int i = 1; i < range->candidate_count; i++)
        if (worth(work, &range->candidates[i]) < worth(work, weakest))
            weakest = &range->candidates[i];
    if (worth(work, &offered) > worth(work, weakest))
        *weakest = offered;
}

/* What a map typically costs beyond a flat leaf. */
static int rough_bits(const fr_plane_work *work, fr_leaf_kind kind, int ring, int isometry)
{
    static const int ring_bits[FR_NEAR_RINGS] = {3, 6, 8, 10};
    if (kind == FR_LEAF_FAR)
        return 2 * fr_min(work->syntax.geometry.rules.far_window_log, 7) + 6;
    return ring_bits[ring] + (isometry ? 3 : 0);
}

static void take_matches(const range_job *job, size_t index)
{
    fr_range *range = job->ranges[index];
    const int each = job->kind == FR_LEAF_NEAR ? FR_NEAR_MATCHES : 1;
    for (int s = 0; s < job->search_count; s++) {
        const fr_window *window = &job->searches[s].probes[index].window;
        const fr_match *matches = job->searches[s].matches + index * (size_t)each;
        for (int i = 0; i < each; i++) {
            if (matches[i].gain == 0)
                continue;
            const int isometry = matches[i].flips | (job->transposed[s] ? FR_TRANSPOSE : 0);
            offer(job->work, range,
                  (fr_candidate){
                      .gain = (float)matches[i].gain * error_per_gain,
                      .column = (int16_t)(matches[i].column - window->column),
                      .row = (int16_t)(matches[i].row - window->row),
                      .level = (int8_t)matches[i].level,
                      .isometry = (uint8_t)isometry,
                      .kind = (uint8_t)job->kind,
                      .rough_bits =
                          (uint8_t)rough_bits(job->work, job->kind, i % FR_NEAR_RINGS, isometry),
                  });
        }
    }
}

static void make_probes(const range_job *job, size_t index)
{
    const fr_plane_work *work = job->work;
    const fr_range *range = job->ranges[index];
    float floor = 0;
    if (job->kind == FR_LEAF_FAR)
        floor = range->energy - fr_rough_cost(work, range) +
                work->lambda * (float)(rough_bits(work, FR_LEAF_FAR, 0, 0) - 5);
    for (int s = 0; s < job->search_count; s++) {
        const fr_pool pool = fr_pool_of(&work->syntax.geometry, fr_range_block(range), job->kind,
                                        job->transposed[s]);
        ((fr_probe *)job->searches[s].probes)[index] = (fr_probe){
            .x = range->x,
            .y = range->y,
            .transposed = job->transposed[s],
            .centre_column = pool.centre_column,
            .centre_row = pool.centre_row,
            .window = pool.window,
            .floor = floor > 0 ? (int64_t)(floor / error_per_gain) : 0,
        };
    }
}

static void plan_search(const fr_matcher *matcher, range_job *job, bool transposed)
{
    const fr_geometry *geometry = &job->work->syntax.geometry;
    const fr_block block = fr_range_block(job->ranges[0]);
    const fr_pool pool = fr_pool_of(geometry, block, job->kind, transposed);
    if (fr_pool_is_empty(&pool))
        return;
    const bool near = job->kind == FR_LEAF_NEAR;
    const size_t first = (size_t)job->search_count * job->count;
    job->transposed[job->search_count] = transposed;
    job->searches[job->search_count++] = (fr_search){
        .near = near,
        .flips = geometry->rules.isometries,
        .log_width = transposed ? block.log_height : block.log_width,
        .log_height = transposed ? block.log_width : block.log_height,
        .step = pool.step,
        .unit = FR_NEAR_UNIT,
        .max_level = FR_NEAR_UNIT,
        .probes = matcher->probes + first,
        .probe_count = job->count,
        .matches = matcher->matches + first * (near ? FR_NEAR_MATCHES : 1),
    };
}

static bool reserve(fr_matcher *matcher, size_t probes, size_t matches)
{
    fr_probe *more_probes =
        fr_grow(matcher->probes, &matcher->probe_capacity, probes, sizeof *more_probes);
    if (!more_probes)
        return false;
    matcher->probes = more_probes;
    fr_match *more_matches =
        fr_grow(matcher->matches, &matcher->match_capacity, matches, sizeof *more_matches);
    if (more_matches)
        matcher->matches = more_matches;
    return more_matches != NULL;
}

/* Searches one pool for the first `count` ranges in `matcher->asked`, some thousands at a time. */
static fractile_status search_pool(fr_matcher *matcher, const fr_plane_work *work,
                                   fr_leaf_kind kind, size_t count)
{
    const size_t most = kind == FR_LEAF_NEAR ? 2048 : 8192;
    for (size_t first = 0; first < count; first += most) {
        range_job job = {.work = work,
                         .ranges = matcher->asked + first,
                         .count = count - first < most ? count - first : most,
                         .kind = kind};
        if (!reserve(matcher, 2 * job.count,
                     2 * job.count * (kind == FR_LEAF_NEAR ? FR_NEAR_MATCHES : 1)))
            return fr_out_of_memory(work->context);
        plan_search(matcher, &job, false);
        if (work->syntax.geometry.rules.isometries &&
            (kind == FR_LEAF_FAR || work->scope.near_transposed))
            plan_search(matcher, &job, true);
        visit_ranges(&job, make_probes);
        FR_TRY(fr_run_searches(work->context, job.searches, (size_t)job.search_count));
        visit_ranges(&job, take_matches);
    }
    return FRACTILE_OK;
}

fractile_status fr_find_candidates(fr_matcher *matcher, const fr_plane_work *work,
                                   fr_range *const *ranges, size_t count)
{
    if (count == 0)
        return FRACTILE_OK;
    range_job job = {.work = work, .ranges = ranges, .count = count};
    visit_ranges(&job, measure);
    if (abs(ranges[0]->log_width - ranges[0]->log_height) > work->scope.aspect)
        return FRACTILE_OK;
    fr_range **asked = fr_grow(matcher->asked, &matcher->asked_capacity, count, sizeof(fr_range *));
    if (!asked)
        return fr_out_of_memory(work->context);
    matcher->asked = asked;

    size_t wanting = 0;
    for (size_t i = 0; work->scope.near && i < count; i++) {
        if (!ranges[i]->searched_near && fr_rough_cost(work, ranges[i]) > work->lambda * 4) {
            ranges[i]->searched_near = true;
            asked[wanting++] = ranges[i];
        }
    }
    FR_TRY(search_pool(matcher, work, FR_LEAF_NEAR, wanting));

    wanting = 0;
    for (size_t i = 0; work->scope.far && i < count; i++) {
        if (!ranges[i]->searched_far &&
            fr_rough_cost(work, ranges[i]) > work->lambda * work->scope.far_bits) {
            ranges[i]->searched_far = true;
            asked[wanting++] = ranges[i];
        }
    }
    return search_pool(matcher, work, FR_LEAF_FAR, wanting);
}

void fr_matcher_free(fr_matcher *matcher)
{
    free(matcher->probes);
    free(matcher->matches);
    free(matcher->asked);
    *matcher = (fr_matcher){0};
}
