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
    fr_range *by_shape[BATCH_LEAVES];
} polishing;

static fractile_status search_leaves(fr_matcher *matcher, polishing *job)
{
    size_t starts[FR_SHAPES + 1] = {0};
    for (size_t i = 0; i < job->count; i++)
        starts[fr_shape_index(fr_leaf_block(&job->leaves[i])) + 1]++;
    for (int shape = 0; shape < FR_SHAPES; shape++)
        starts[shape + 1] += starts[shape];
    for (size_t i = 0; i < job->count; i++) {
        const fr_block block = fr_leaf_block(&job->leaves[i]);
        job->ranges[i] = fr_block_range(block);
        job->by_shape[starts[fr_shape_index(block)]++] = &job->ranges[i];
    }
    for (size_t shape = 0, first = 0; shape < FR_SHAPES; first = starts[shape++])
        FR_TRY(
            fr_find_candidates(matcher, job->work, job->by_shape + first, starts[shape] - first));
    return FRACTILE_OK;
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
        if (work->dct)
            fr_store_coefficients(work, leaf, &quantised);
    }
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
        status = search_leaves(matcher, job);
        if (status == FRACTILE_OK)
            fr_parallel_for(work->context->threads, (job->count + CHUNK_LEAVES - 1) / CHUNK_LEAVES,
                            choose_chunk, job);
    }
    free(job);
    return status;
}
