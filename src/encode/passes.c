#include "encode/passes.h"

#include "encode/leaves.h"

enum { POOL_ITERATIONS = 4, MOST_POOL_ITERATIONS = 40, SAMPLED_ROOTS = 48 };

/* Beyond this ratio of steps, what a search has found is of no use. */
static const double same_findings = 1.6;

static const fr_margin any_regret = {0, 1e9F};

static void run_on(const fr_block_encoder *encoder, const fr_batch_of_tiles *batch, fr_stage stage,
                   int inquiry, fr_margin margin, bool is_hopeful)
{
    fr_launch launch = batch->launch;
    launch.inquiry = inquiry;
    launch.margin = margin;
    launch.is_hopeful = is_hopeful;
    launch.from_iterate = encoder->pool_is_iterate;
    fr_run(encoder->space, stage, &launch,
           stage == FR_STAGE_FAR ? batch->regions * FR_SHAPES : batch->roots);
}

static void run(const fr_block_encoder *encoder, const fr_batch_of_tiles *batch, fr_stage stage,
                int inquiry)
{
    run_on(encoder, batch, stage, inquiry, any_regret, false);
}

/* Answers the requests that have been selected. */
static void answer(const fr_block_encoder *encoder, const fr_batch_of_tiles *batch, int inquiry)
{
    if (inquiry == FR_ASK_NEAR || inquiry == FR_ASK_FAR)
        run(encoder, batch, inquiry == FR_ASK_NEAR ? FR_STAGE_NEAR : FR_STAGE_FAR, inquiry);
    const bool of_residuals = inquiry & (FR_ASK_RESIDUAL | FR_ASK_MAPPED_RESIDUAL);
    run(encoder, batch, of_residuals ? FR_STAGE_PRICE_RESIDUALS : FR_STAGE_FIT, inquiry);
}

static void ask(const fr_block_encoder *encoder, const fr_batch_of_tiles *batch, int inquiry,
                fr_margin margin)
{
    run_on(encoder, batch, FR_STAGE_SELECT, inquiry, margin, inquiry == FR_ASK_NEAR);
    answer(encoder, batch, inquiry);
}

static void reduce_pool(fr_block_encoder *encoder, float lean)
{
    const fr_launch launch = {.from_iterate = encoder->pool_is_iterate, .lean = lean};
    fr_run(encoder->space, FR_STAGE_REDUCE, &launch, (int)fr_count_roots(&encoder->code));
    encoder->pool_is_stale = false;
}

static void refresh_pool(fr_block_encoder *encoder)
{
    if (!encoder->pool_is_stale)
        return;
    if (encoder->effort.rounds == 0)
        encoder->pool_is_iterate = false;
    reduce_pool(encoder, 0);
}

fractile_status fr_guess_leaf_count(fr_block_encoder *encoder, double *count)
{
    const int roots = (int)fr_count_roots(&encoder->code);
    /* An odd interval does not fall in step with the regions. */
    const int interval = roots / SAMPLED_ROOTS | 1;
    const fr_batch_of_tiles sample = {
        .roots = fr_divide_up(roots, interval),
        .launch = {.skipped = interval - 1, .first_store = fr_spare_store(&encoder->schedule)}};
    size_t found;
    refresh_pool(encoder);
    fr_send_no_leaves(encoder, &sample);
    run(encoder, &sample, FR_STAGE_FORGET, 0);
    run_on(encoder, &sample, FR_STAGE_PARTITION, 0, any_regret, encoder->effort.near_passes > 0);
    FR_TRY(fr_fetch_reports(encoder, &sample, &found));
    *count = (double)found * roots / sample.roots;
    return FRACTILE_OK;
}

/* Each inquiry counts alike in the progress. */
static fractile_status search_batch(const fr_block_encoder *encoder, const fr_batch_of_tiles *batch)
{
    const fr_rules *rules = &encoder->code.rules;
    const fr_effort *effort = &encoder->effort;
    const struct {
        int inquiry, times;
        fr_margin margin;
    } inquiries[] = {
        {FR_ASK_RESIDUAL, rules->residual, any_regret},
        {FR_ASK_COPY, rules->copies, any_regret},
        {FR_ASK_NEAR, effort->near_passes, effort->near},
        {FR_ASK_FAR, rules->far_window_log > 0, effort->far},
        {FR_ASK_MAPPED_RESIDUAL, rules->residual && effort->near_passes > 0,
         effort->mapped_residual},
    };
    int total = 1, done = 0;
    for (size_t i = 0; i < FR_COUNT_OF(inquiries); i++)
        total += inquiries[i].times;
    run(encoder, batch, FR_STAGE_FORGET, 0);
    for (size_t i = 0; i < FR_COUNT_OF(inquiries); i++) {
        for (int time = 0; time < inquiries[i].times; time++) {
            ask(encoder, batch, inquiries[i].inquiry, inquiries[i].margin);
            FR_TRY(encoder->space->status);
            FR_TRY(fr_progress(encoder->context, (double)++done / total));
        }
    }
    return FRACTILE_OK;
}

static double share_before(const fr_block_encoder *encoder, size_t tile)
{
    const fr_tile_start *starts = encoder->schedule.starts;
    return (double)starts[tile].root / starts[encoder->schedule.tile_count].root;
}

fractile_status fr_partition(fr_block_encoder *encoder)
{
    fr_code *code = &encoder->code;
    const bool searches = encoder->step > encoder->searched_step * same_findings ||
                          encoder->searched_step > encoder->step * same_findings;
    encoder->searched_step = searches ? encoder->step : encoder->searched_step;
    refresh_pool(encoder);
    for (int p = 0; p < code->plane_count; p++)
        code->planes[p].list.count = 0;
    for (size_t tile = 0, end = encoder->schedule.tile_count; tile < end;) {
        const fr_batch_of_tiles batch = fr_batch_at(&encoder->schedule, tile, end, true);
        fr_send_no_leaves(encoder, &batch);
        if (searches || !batch.is_kept)
            FR_TRY_PHASE(encoder->context, share_before(encoder, tile),
                         share_before(encoder, batch.end_tile), search_batch(encoder, &batch));
        run(encoder, &batch, FR_STAGE_PARTITION, 0);
        if (code->rules.residual)
            run(encoder, &batch, FR_STAGE_QUANTISE, 0);
        FR_TRY(fr_take_partition(encoder, &batch));
        tile = batch.end_tile;
        FR_TRY(fr_progress(encoder->context, share_before(encoder, tile)));
    }
    return code->rules.residual ? fr_take_coefficients(encoder) : FRACTILE_OK;
}

/* In a drawn picture, detail can pass along a chain of many maps. Leaves that were fitted to an
 * iterate which it has not reached yet would be wrong for the attractor. */
static fractile_status iterate_until_settled(fr_workspace *space)
{
    enum { SETTLED_PARTS = 16 }; /* a round that gains less than one of these is the last */
    uint64_t before, after;
    fr_measure(space, FR_TARGET, FR_ITERATE, &before);
    for (int done = POOL_ITERATIONS; done < MOST_POOL_ITERATIONS; done += POOL_ITERATIONS) {
        for (int i = 0; i < POOL_ITERATIONS; i++)
            fr_apply(space, FR_ITERATE);
        fr_measure(space, FR_TARGET, FR_ITERATE, &after);
        FR_TRY(fr_wait(space));
        if (after + after / SETTLED_PARTS >= before)
            break;
        before = after;
    }
    return FRACTILE_OK;
}

fractile_status fr_pool_from_code(fr_block_encoder *encoder, float lean)
{
    fr_workspace *space = encoder->space;
    FR_TRY(fr_use_code(space, &encoder->code, 0, &encoder->operator));
    fr_start_orbit(space, FR_ITERATE, true);
    for (int i = 0; i < POOL_ITERATIONS; i++)
        fr_apply(space, FR_ITERATE);
    if (encoder->looks_drawn)
        FR_TRY(iterate_until_settled(space));
    encoder->pool_is_iterate = true;
    reduce_pool(encoder, lean);
    return space->status;
}

static void polish_batch(const fr_block_encoder *encoder, const fr_batch_of_tiles *batch)
{
    const fr_rules *rules = &encoder->code.rules;
    run(encoder, batch, FR_STAGE_SELECT_LEAVES, FR_ASK_PRESENT | FR_ASK_RESIDUAL * rules->residual);
    answer(encoder, batch, FR_ASK_PRESENT);
    if (rules->copies)
        answer(encoder, batch, FR_ASK_COPY);
    if (encoder->effort.polish_searches)
        answer(encoder, batch, FR_ASK_NEAR);
    if (encoder->effort.polish_searches && rules->far_window_log)
        answer(encoder, batch, FR_ASK_FAR);
    if (rules->residual)
        answer(encoder, batch, FR_ASK_RESIDUAL | FR_ASK_MAPPED_RESIDUAL);
    run(encoder, batch, FR_STAGE_CHOOSE_AGAIN, 0);
    if (rules->residual)
        run(encoder, batch, FR_STAGE_QUANTISE, 0);
}

fractile_status fr_polish(fr_block_encoder *encoder)
{
    for (size_t tile = 0, end = encoder->schedule.tile_count; tile < end;) {
        const fr_batch_of_tiles batch = fr_batch_at(&encoder->schedule, tile, end, false);
        const size_t count = fr_send_leaves(encoder, &batch);
        polish_batch(encoder, &batch);
        FR_TRY(fr_take_maps(encoder, &batch, count));
        tile = batch.end_tile;
        FR_TRY(fr_progress(encoder->context, share_before(encoder, tile)));
    }
    return encoder->code.rules.residual ? fr_take_coefficients(encoder) : FRACTILE_OK;
}
