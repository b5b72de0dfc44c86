#include "encode/matcher.h"

#include "compute/compute.h"

enum {
    MAX_RANGES = 1 << 14,
    MAX_NEAR_RANGES = MAX_RANGES / FR_NEAR_MATCHES,
    CHUNK_RANGES = 128,
    NO_PROBE = -1
};

/* A match's gain is in squared half levels, times the squared unit. */
static const float error_per_gain = 1.0F / (4 * FR_NEAR_UNIT * FR_NEAR_UNIT);

typedef struct request {
    fr_range *range;
    int32_t probes[2]; /* plain and transposed */
} request;

struct fr_matcher {
    const fr_plane_work *work;
    fr_leaf_kind pool;
    size_t count;
    request requests[MAX_RANGES];
    fr_probe probes[2 * MAX_RANGES];
    fr_match matches[2 * MAX_RANGES];
};

fr_matcher *fr_matcher_create(void)
{
    return calloc(1, sizeof(fr_matcher));
}

static int matches_each(const fr_matcher *matcher)
{
    return matcher->pool == FR_LEAF_NEAR ? FR_NEAR_MATCHES : 1;
}

/* What a map typically costs beyond a flat leaf. */
static int rough_bits(const fr_matcher *matcher, int ring, int isometry)
{
    static const int ring_bits[FR_NEAR_RINGS] = {3, 6, 8, 10};
    if (matcher->pool == FR_LEAF_FAR)
        return fr_rough_far_bits(matcher->work);
    return ring_bits[ring] + (isometry ? 3 : 0);
}

/* Keeps the candidates that promise most. */
static void offer(const fr_plane_work *work, fr_range *range, fr_candidate offered)
{
    const float worth = fr_rough_worth(work, &offered);
    if (worth < -work->lambda * FR_ROUGH_DOUBT_BITS)
        return;
    if (range->candidate_count < FR_MAX_CANDIDATES) {
        range->candidates[range->candidate_count++] = offered;
        return;
    }
    fr_candidate *weakest = range->candidates;
    for (int i = 1; i < FR_MAX_CANDIDATES; i++)
        if (fr_rough_worth(work, &range->candidates[i]) < fr_rough_worth(work, weakest))
            weakest = &range->candidates[i];
    if (worth > fr_rough_worth(work, weakest))
        *weakest = offered;
}

static void take_matches(const fr_matcher *matcher, fr_range *range, ptrdiff_t index)
{
    const fr_probe *probe = &matcher->probes[index];
    const fr_match *matches = &matcher->matches[index * matches_each(matcher)];
    for (int i = 0; i < matches_each(matcher); i++) {
        if (matches[i].gain == 0)
            continue;
        const int isometry = matches[i].flips | (probe->transposed ? FR_TRANSPOSE : 0);
        offer(matcher->work, range,
              (fr_candidate){
                  .gain = (float)matches[i].gain * error_per_gain,
                  .column = (int16_t)(matches[i].column - probe->window.column),
                  .row = (int16_t)(matches[i].row - probe->window.row),
                  .level = (int8_t)matches[i].level,
                  .isometry = (uint8_t)isometry,
                  .kind = (uint8_t)matcher->pool,
                  .rough_bits = (uint8_t)rough_bits(matcher, i % FR_NEAR_RINGS, isometry),
              });
    }
}

static fr_probe make_probe(const fr_matcher *matcher, const fr_range *range, bool transposed)
{
    const fr_plane_work *work = matcher->work;
    const fr_pool pool =
        fr_pool_of(&work->syntax.geometry, fr_range_block(range), matcher->pool, transposed);
    const float floor = fr_rough_saving(work, range) +
                        work->lambda * (float)(rough_bits(matcher, 0, 0) - FR_ROUGH_DOUBT_BITS);
    return (fr_probe){
        .x = range->x,
        .y = range->y,
        .transposed = transposed,
        .centre_column = pool.centre_column,
        .centre_row = pool.centre_row,
        .window = pool.window,
        .floor = floor > 0 ? (int64_t)(floor / error_per_gain) : 0,
    };
}

static size_t chunk_end(const fr_matcher *matcher, size_t chunk)
{
    const size_t end = (chunk + 1) * CHUNK_RANGES;
    return end < matcher->count ? end : matcher->count;
}

static void make_probes(void *job, size_t chunk, int worker)
{
    (void)worker;
    fr_matcher *matcher = job;
    for (size_t i = chunk * CHUNK_RANGES; i < chunk_end(matcher, chunk); i++)
        for (int transposed = 0; transposed < 2; transposed++)
            if (matcher->requests[i].probes[transposed] != NO_PROBE)
                matcher->probes[matcher->requests[i].probes[transposed]] =
                    make_probe(matcher, matcher->requests[i].range, transposed);
}

static void hand_out_matches(void *job, size_t chunk, int worker)
{
    (void)worker;
    const fr_matcher *matcher = job;
    for (size_t i = chunk * CHUNK_RANGES; i < chunk_end(matcher, chunk); i++)
        for (int transposed = 0; transposed < 2; transposed++)
            if (matcher->requests[i].probes[transposed] != NO_PROBE)
                take_matches(matcher, matcher->requests[i].range,
                             matcher->requests[i].probes[transposed]);
}

/* There is one search for each shape of reduced domain, the largest first for the threads' sake. */
enum { SEARCHES = FR_ROOT_LOG * FR_ROOT_LOG };

static fr_search *search_for(fr_search searches[SEARCHES], const fr_range *range, bool transposed)
{
    const int log_width = transposed ? range->log_height : range->log_width;
    const int log_height = transposed ? range->log_width : range->log_height;
    return &searches[(FR_ROOT_LOG - log_width) * FR_ROOT_LOG + FR_ROOT_LOG - log_height];
}

static void count_probes(fr_matcher *matcher, fr_search searches[SEARCHES])
{
    const fr_geometry *geometry = &matcher->work->syntax.geometry;
    const bool both = geometry->rules.isometries &&
                      (matcher->pool == FR_LEAF_FAR || matcher->work->effort->near_transposed);
    for (size_t i = 0; i < matcher->count; i++) {
        request *asked = &matcher->requests[i];
        const fr_block block = fr_range_block(asked->range);
        for (int transposed = 0; transposed < 2; transposed++) {
            const bool fits = fr_domain_width(block, transposed) <= geometry->width &&
                              fr_domain_height(block, transposed) <= geometry->height;
            asked->probes[transposed] =
                fits && (both || !transposed)
                    ? (int32_t)search_for(searches, asked->range, transposed)->probe_count++
                    : NO_PROBE;
        }
    }
}

static void lay_out_searches(fr_matcher *matcher, fr_search searches[SEARCHES])
{
    const fr_rules *rules = &matcher->work->syntax.geometry.rules;
    size_t first = 0;
    for (int s = 0; s < SEARCHES; first += searches[s++].probe_count) {
        const fr_block shape = {0, 0, FR_ROOT_LOG - s / FR_ROOT_LOG, FR_ROOT_LOG - s % FR_ROOT_LOG};
        searches[s] = (fr_search){
            .near = matcher->pool == FR_LEAF_NEAR,
            .flips = rules->isometries,
            .log_width = shape.log_width,
            .log_height = shape.log_height,
            .step = matcher->pool == FR_LEAF_NEAR ? 1 << fr_near_step_log(shape) : rules->far_step,
            .unit = FR_NEAR_UNIT,
            .max_level = fr_level_limit(matcher->work),
            .probes = matcher->probes + first,
            .probe_count = searches[s].probe_count,
            .matches = matcher->matches + first * (size_t)matches_each(matcher),
        };
    }
    for (size_t i = 0; i < matcher->count; i++) {
        request *asked = &matcher->requests[i];
        for (int transposed = 0; transposed < 2; transposed++)
            if (asked->probes[transposed] != NO_PROBE)
                asked->probes[transposed] +=
                    (int32_t)(search_for(searches, asked->range, transposed)->probes -
                              matcher->probes);
    }
}

fractile_status fr_matcher_flush(fr_matcher *matcher, const fr_plane_work *work, fr_leaf_kind pool)
{
    if (matcher->count == 0)
        return FRACTILE_OK;
    matcher->work = work;
    matcher->pool = pool;
    fr_search searches[SEARCHES] = {{0}};
    count_probes(matcher, searches);
    lay_out_searches(matcher, searches);
    const size_t chunks = (matcher->count + CHUNK_RANGES - 1) / CHUNK_RANGES;
    fr_parallel_for(work->context->threads, chunks, make_probes, matcher);
    const fractile_status status = fr_run_searches(work->context, searches, SEARCHES);
    if (status == FRACTILE_OK)
        fr_parallel_for(work->context->threads, chunks, hand_out_matches, matcher);
    matcher->count = 0;
    return status;
}

fractile_status fr_matcher_ask(fr_matcher *matcher, const fr_plane_work *work, fr_leaf_kind pool,
                               fr_range *range)
{
    range->searched |= (uint8_t)(1 << pool);
    matcher->requests[matcher->count++].range = range;
    const size_t room = pool == FR_LEAF_NEAR ? MAX_NEAR_RANGES : MAX_RANGES;
    return matcher->count == room ? fr_matcher_flush(matcher, work, pool) : FRACTILE_OK;
}
