#include "encode/polish.h"

#include <math.h>

#include "compute/compute.h"
#include "encode/leaf_choice.h"
#include "encode/prediction.h"

enum { CHUNK_LEAVES = 128, LEAST_NEAR_BITS = 4, LEAST_FAR_BITS = 18 };

typedef struct leaf_job {
    const fr_plane_work *work;
    fr_leaf *leaves;
    fr_range *ranges;
    size_t count;
    void (*visit)(const fr_plane_work *work, fr_leaf *leaf, fr_range *range, fr_history *history);
} leaf_job;

static void visit_chunk(void *argument, size_t chunk, int worker)
{
    (void)worker;
    const leaf_job *job = argument;
    fr_history history = {0};
    for (size_t i = chunk * CHUNK_LEAVES; i < (chunk + 1) * CHUNK_LEAVES && i < job->count; i++)
        job->visit(job->work, &job->leaves[i], &job->ranges[i], &history);
}

static void visit_leaves(leaf_job job)
{
    fr_parallel_for(job.work->context->threads, (job.count + CHUNK_LEAVES - 1) / CHUNK_LEAVES,
                    visit_chunk, &job);
}

/* Other leaves were fitted to what this one paints now, so its present map gets a head start. */
static fr_candidate incumbent(const fr_plane_work *work, const fr_leaf *leaf, const float *block)
{
    const int area = 1 << fr_log_area(leaf);
    float domain[FR_MAX_AREA];
    fr_load_domain(work, leaf, domain);
    const float correlation = fr_inner_product(block, domain, area),
                energy = fr_inner_product(domain, domain, area);
    const float size = fminf(fabsf(correlation) * FR_NEAR_UNIT / (energy + 1e-3F) + 0.5F,
                             (float)fr_level_limit(work));
    const int level = fr_max((int)size, 1) * (correlation < 0 ? -1 : 1);
    const float scale = (float)level / FR_NEAR_UNIT;
    const fr_pool pool = fr_pool_of(&work->syntax.geometry, fr_leaf_block(leaf), leaf->kind,
                                    leaf->isometry & FR_TRANSPOSE);
    return (fr_candidate){
        .gain = scale * (2 * correlation - scale * energy) + work->lambda / 2,
        .column = (int16_t)(leaf->domain_x / pool.step - pool.window.column),
        .row = (int16_t)(leaf->domain_y / pool.step - pool.window.row),
        .level = (int8_t)level,
        .isometry = leaf->isometry,
        .kind = leaf->kind,
        .rough_bits = (uint8_t)(leaf->kind == FR_LEAF_FAR ? fr_rough_far_bits(work) - 2 : 6),
    };
}

static void measure(const fr_plane_work *work, fr_leaf *leaf, fr_range *range, fr_history *history)
{
    (void)history;
    const fr_block block = fr_leaf_block(leaf);
    const int area = 1 << fr_log_area(leaf);
    float own[FR_MAX_AREA], luma[FR_MAX_AREA];
    fr_load_range(work->target, block, own);
    *range = fr_block_range(block);
    range->energy = fr_inner_product(own, own, area);
    if (work->luma) {
        fr_load_range(work->luma, block, luma);
        range->luma_energy = fr_inner_product(luma, luma, area);
        range->luma_correlation = fr_inner_product(luma, own, area);
    }
    if (leaf->kind == FR_LEAF_NEAR || leaf->kind == FR_LEAF_FAR)
        range->candidates[range->candidate_count++] = incumbent(work, leaf, own);
}

static fractile_status search_pool(fr_matcher *matcher, const fr_plane_work *work, fr_range *ranges,
                                   size_t count, fr_leaf_kind pool)
{
    const float least_error =
        work->lambda * (pool == FR_LEAF_NEAR ? LEAST_NEAR_BITS : LEAST_FAR_BITS);
    for (size_t i = 0; i < count; i++)
        if (ranges[i].energy - fr_rough_saving(work, &ranges[i]) > least_error)
            FR_TRY(fr_matcher_ask(matcher, work, pool, &ranges[i]));
    return fr_matcher_flush(matcher, work, pool);
}

fractile_status fr_search_again(fr_matcher *matcher, const fr_plane_work *work,
                                const fr_plane_code *code, fr_range *ranges)
{
    visit_leaves((leaf_job){work, code->leaves, ranges, code->leaf_count, measure});
    FR_TRY(fr_set_search_planes(work->context, work->target, work->pool));
    if (work->effort->near_passes > 0)
        FR_TRY(search_pool(matcher, work, ranges, code->leaf_count, FR_LEAF_NEAR));
    if (work->effort->far_window_log > 0)
        FR_TRY(search_pool(matcher, work, ranges, code->leaf_count, FR_LEAF_FAR));
    return FRACTILE_OK;
}

static void choose(const fr_plane_work *work, fr_leaf *leaf, fr_range *range, fr_history *history)
{
    fr_quantised quantised;
    const fr_setting setting = fr_read_setting(&work->syntax, fr_leaf_block(leaf), leaf->mean);
    range->mean = leaf->mean;
    const fr_choice choice = fr_choose_leaf(work, range, &setting, history, &quantised);
    *leaf = choice.leaf;
    *history = choice.history;
    if (leaf->has_residual)
        fr_store_coefficients(work, leaf, &quantised);
}

void fr_choose_again(const fr_plane_work *work, fr_range *ranges, fr_plane_code *code)
{
    visit_leaves((leaf_job){work, code->leaves, ranges, code->leaf_count, choose});
}
