#include "encode/polish.h"

#include "compute/compute.h"
#include "encode/leaf_choice.h"
#include "encode/prediction.h"

enum { BATCH_LEAVES = 1 << 14, CHUNK_LEAVES = 128 };

typedef struct polishing {
    const fr_plane_work *work;
    fr_leaf *leaves;
    size_t count;
    fr_range ranges[BATCH_LEAVES];

} polishing;

static void measure_chunk(void *argument, size_t chunk, int worker)
{
    (void)worker;
    polishing *job = argument;
    for (size_t i = chunk * CHUNK_LEAVES; i < (chunk + 1) * CHUNK_LEAVES && i < job->count; i++) {
        const fr_block block = fr_leaf_block(&job->leaves[i]);
        const int area = 1 << fr_log_area(&job->leaves[i]);
        fr_range *range = &job->ranges[i];
        float own[FR_MAX_AREA], luma[FR_MAX_AREA];
        fr_load_range(job->work->target, block, own);
        *range = fr_block_range(block);
        range->energy = fr_inner_product(own, own, area);
        if (job->work->luma) {
            fr_load_range(job->work->luma, block, luma);
            range->luma_energy = fr_inner_product(luma, luma, area);
            range->luma_correlation = fr_inner_product(luma, own, area);
        }
    }
}

static fractile_status search_leaves(fr_matcher *matcher, polishing *job, fr_leaf_kind pool)
{
    const fr_plane_work *work = job->work;
    const float least_error = work->lambda * (pool == FR_LEAF_NEAR ? 4 : 18);
    for (size_t i = 0; i < job->count; i++)
        if (job->ranges[i].energy - fr_rough_saving(work, &job->ranges[i]) > least_error)
            FR_TRY(fr_matcher_ask(matcher, work, pool, &job->ranges[i]));
    return fr_matcher_flush(matcher, work, pool);
}

/* Enters the leaf's present domain. Other leaves were fitted to what it paints now, so its rivals
 * are marked down by a share of what they would change. */
static void add_incumbent(const fr_plane_work *work, const fr_leaf *leaf, fr_range *range)
{
    const int area = 1 << fr_log_area(leaf);
    float block[FR_MAX_AREA], domain[FR_MAX_AREA];
    fr_load_range(work->target, fr_leaf_block(leaf), block);
    fr_load_domain(work, leaf, domain);
    const float correlation = fr_inner_product(block, domain, area),
                energy = fr_inner_product(domain, domain, area);
    const fr_pool pool = fr_pool_of(&work->syntax.geometry, fr_leaf_block(leaf), leaf->kind,
                                    leaf->isometry & FR_TRANSPOSE);
    fr_candidate incumbent = {
        .column = (int16_t)(leaf->domain_x / pool.step - pool.window.column),
        .row = (int16_t)(leaf->domain_y / pool.step - pool.window.row),
        .isometry = leaf->isometry,
        .kind = leaf->kind,
    };
    for (int i = 1; i < range->candidate_count; i++) {
        for (int j = i; j > 0 && fr_rough_worth(work, &range->candidates[j]) >
                                     fr_rough_worth(work, &range->candidates[j - 1]);
             j--) {
            const fr_candidate held = range->candidates[j];
            range->candidates[j] = range->candidates[j - 1];
            range->candidates[j - 1] = held;
        }
    }
    range->candidate_count = (uint8_t)fr_min(range->candidate_count, FR_MAX_CANDIDATES - 2);
    const int present = leaf->scale * FR_NEAR_UNIT / FR_SCALE_ONE;
    const int other = present + (correlation * FR_NEAR_UNIT > energy * (float)present ? 1 : -1);
    for (int i = 0; i < (other != 0 && abs(other) <= FR_NEAR_UNIT ? 2 : 1); i++) {
        incumbent.level = (int8_t)(i ? other : present);
        const float scale = (float)incumbent.level / FR_NEAR_UNIT;
        incumbent.gain = scale * (2 * correlation - scale * energy) + work->lambda * 0.5;
        range->candidates[range->candidate_count++] = incumbent;
    }
}

static void choose_chunk(void *argument, size_t chunk, int worker)
{
    (void)worker;
    polishing *job = argument;
    const fr_plane_work *work = job->work;
    fr_history history = {0};
    fr_quantised quantised;
    for (size_t i = chunk * CHUNK_LEAVES; i < (chunk + 1) * CHUNK_LEAVES && i < job->count; i++) {
        fr_leaf *leaf = &job->leaves[i];
        if (leaf->kind == FR_LEAF_NEAR || leaf->kind == FR_LEAF_FAR)
            add_incumbent(work, leaf, &job->ranges[i]);
        const fr_setting setting = fr_read_setting(&work->syntax, fr_leaf_block(leaf), leaf->mean);
        fr_choice choice = fr_choose_leaf(work, &job->ranges[i], &setting, &history, &quantised);
        choice.leaf.mean = leaf->mean;
        *leaf = choice.leaf;
        history = choice.history;
        if (leaf->has_residual)
            fr_store_coefficients(work, leaf, &quantised);
    }
}

static fractile_status polish_batch(fr_matcher *matcher, polishing *job)
{
    const fr_plane_work *work = job->work;
    const size_t chunks = (job->count + CHUNK_LEAVES - 1) / CHUNK_LEAVES;
    fr_parallel_for(work->context->threads, chunks, measure_chunk, job);
    if (work->effort->near_passes > 0)
        FR_TRY(search_leaves(matcher, job, FR_LEAF_NEAR));
    if (work->syntax.geometry.rules.far_window_log)
        FR_TRY(search_leaves(matcher, job, FR_LEAF_FAR));
    fr_parallel_for(work->context->threads, chunks, choose_chunk, job);
    return FRACTILE_OK;
}

fractile_status fr_polish(fr_matcher *matcher, const fr_plane_work *work, fr_plane_code *code)
{
    FR_TRY(fr_set_search_planes(work->context, work->target, work->pool));
    polishing *job = malloc(sizeof *job);
    if (!job)
        return fr_out_of_memory(work->context);
    job->work = work;
    fractile_status status = FRACTILE_OK;
    for (size_t first = 0; first < code->leaf_count && status == FRACTILE_OK; first += job->count) {
        job->leaves = code->leaves + first;
        job->count =
            code->leaf_count - first < BATCH_LEAVES ? code->leaf_count - first : BATCH_LEAVES;
        status = polish_batch(matcher, job);
    }
    free(job);
    return status;
}
