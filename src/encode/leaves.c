#include "encode/leaves.h"

#include "compute/compute.h"
#include "compute/stages/measure.h"
#include "core/parallel.h"
#include "encode/means.h"

/* The first is the batch's own. */
static fr_root_report *reports_of(const fr_block_encoder *encoder)
{
    return encoder->space->host[FR_REPORTS].memory;
}

static size_t reports_size(const fr_batch_of_tiles *batch)
{
    return (size_t)(1 + batch->roots) * sizeof(fr_root_report);
}

/* One plane of one tile: its roots in the code's order, and its leaves. */
typedef struct tile_walk {
    const fr_block_encoder *encoder;
    size_t tile, root, root_count;
    int plane, first_report;
} tile_walk;

static tile_walk walk_of(const fr_block_encoder *encoder, const fr_batch_of_tiles *batch,
                         size_t tile, int plane)
{
    return (tile_walk){.encoder = encoder,
                       .tile = tile,
                       .plane = plane,
                       .root_count = fr_root_count(fr_tile_box(&encoder->code, plane, tile)),
                       .first_report =
                           1 + encoder->schedule.starts[tile].root - batch->launch.first_root};
}

/* NULL after the last. */
static fr_root_report *next_report(tile_walk *walk)
{
    if (walk->root == walk->root_count)
        return NULL;
    return &reports_of(
        walk->encoder)[walk->first_report +
                       fr_root_number(&walk->encoder->code, walk->tile, walk->plane, walk->root++)];
}

static fr_weighed_leaf *leaves_of(const fr_block_encoder *encoder, const fr_root_report *report)
{
    return (fr_weighed_leaf *)encoder->space->host[FR_LEAVES].memory + report->first_leaf;
}

void fr_send_no_leaves(fr_block_encoder *encoder, const fr_batch_of_tiles *batch)
{
    memset(reports_of(encoder), 0, reports_size(batch));
    fr_send(encoder->space, FR_REPORTS, reports_size(batch));
}

fractile_status fr_fetch_reports(fr_block_encoder *encoder, const fr_batch_of_tiles *batch,
                                 size_t *leaf_count)
{
    fr_fetch(encoder->space, FR_REPORTS, reports_size(batch));
    FR_TRY(fr_wait(encoder->space));
    const fr_root_report *reports = reports_of(encoder);
    for (int i = 1; i <= batch->roots; i++)
        fr_totals_of(encoder->context)->comparisons += reports[i].comparisons;
    *leaf_count = reports->leaf_count;
    return FRACTILE_OK;
}

/* ---- A new partition ---- */

typedef struct settling {
    const fr_block_encoder *encoder;
    const fr_batch_of_tiles *batch;
} settling;

static float bits_per_error(const fr_plan *plan, int p, const fr_weighed_leaf *weighed)
{
    const int log_width = weighed->leaf.log_width, log_height = weighed->leaf.log_height;
    const fr_block_weights even = fr_even_weights(&plan->planes[p], log_width, log_height);
    const float weight = weighed->weights.fine * even.fine + weighed->weights.coarse * even.coarse;
    return weight * (float)(1 << (log_width + log_height)) / (FR_LEVEL * FR_LEVEL * plan->lambda);
}

static void settle_tile(void *argument, size_t index, int worker)
{
    (void)worker;
    const settling *job = argument;
    const fr_block_encoder *encoder = job->encoder;
    const size_t tile = job->batch->first_tile + index;
    fr_weight_set weights[FR_WEIGHT_SETS];
    fr_reset_weights(fr_priors, weights);
    for (int p = 0; p < encoder->code.plane_count; p++) {
        const fr_syntax syntax = fr_tile_syntax(&encoder->code, p, tile, weights);
        tile_walk walk = walk_of(encoder, job->batch, tile, p);
        for (const fr_root_report *report; (report = next_report(&walk));) {
            fr_weighed_leaf *leaves = leaves_of(encoder, report);
            for (uint32_t i = 0; i < report->leaf_count; i++)
                fr_settle_mean(&syntax, &leaves[i].leaf,
                               bits_per_error(&encoder->plan, p, &leaves[i]));
        }
    }
}

static bool append_tile(fr_block_encoder *encoder, tile_walk walk)
{
    fr_leaf_list *list = &encoder->code.planes[walk.plane].list;
    for (const fr_root_report *report; (report = next_report(&walk));) {
        if (!fr_reserve_leaves(list, report->leaf_count))
            return false;
        for (uint32_t i = 0; i < report->leaf_count; i++)
            list->leaves[list->count++] = leaves_of(encoder, report)[i].leaf;
    }
    return true;
}

fractile_status fr_take_partition(fr_block_encoder *encoder, const fr_batch_of_tiles *batch)
{
    size_t count;
    FR_TRY(fr_fetch_reports(encoder, batch, &count));
    fr_fetch(encoder->space, FR_LEAVES, count * sizeof(fr_weighed_leaf));
    FR_TRY(fr_wait(encoder->space));
    FR_TRY(fr_parallel_work(encoder->context, batch->end_tile - batch->first_tile, settle_tile,
                            &(settling){encoder, batch}));
    for (int i = 0; i < batch->roots; i++)
        encoder->leaf_counts[batch->launch.first_root + i] =
            (uint16_t)reports_of(encoder)[1 + i].leaf_count;
    for (size_t tile = batch->first_tile; tile < batch->end_tile; tile++)
        for (int p = 0; p < encoder->code.plane_count; p++)
            if (!append_tile(encoder, walk_of(encoder, batch, tile, p)))
                return fr_out_of_memory(encoder->context);
    return FRACTILE_OK;
}

/* ---- The present one ---- */

static void exchange_leaves(fr_block_encoder *encoder, const fr_batch_of_tiles *batch,
                            bool outwards)
{
    for (size_t tile = batch->first_tile; tile < batch->end_tile; tile++) {
        for (int p = 0; p < encoder->code.plane_count; p++) {
            fr_leaf *own = fr_tile_leaves(&encoder->code, p, tile).leaves;
            tile_walk walk = walk_of(encoder, batch, tile, p);
            for (const fr_root_report *report; (report = next_report(&walk));) {
                fr_weighed_leaf *shared = leaves_of(encoder, report);
                for (uint32_t i = 0; i < report->leaf_count; i++, own++) {
                    shared[i].leaf.mean = own->mean;
                    if (outwards)
                        shared[i].leaf = *own;
                    else
                        *own = shared[i].leaf;
                }
            }
        }
    }
}

size_t fr_send_leaves(fr_block_encoder *encoder, const fr_batch_of_tiles *batch)
{
    uint32_t count = 0;
    for (int i = 0; i < batch->roots; i++) {
        const uint32_t own = encoder->leaf_counts[batch->launch.first_root + i];
        reports_of(encoder)[1 + i] = (fr_root_report){.first_leaf = count, .leaf_count = own};
        count += own;
    }
    exchange_leaves(encoder, batch, true);
    fr_send(encoder->space, FR_REPORTS, reports_size(batch));
    fr_send(encoder->space, FR_LEAVES, count * sizeof(fr_weighed_leaf));
    return count;
}

fractile_status fr_take_maps(fr_block_encoder *encoder, const fr_batch_of_tiles *batch,
                             size_t leaf_count)
{
    fr_fetch(encoder->space, FR_LEAVES, leaf_count * sizeof(fr_weighed_leaf));
    FR_TRY(fr_fetch_reports(encoder, batch, &leaf_count));
    exchange_leaves(encoder, batch, false);
    return FRACTILE_OK;
}

fractile_status fr_take_coefficients(fr_block_encoder *encoder)
{
    fr_picture shared;
    FR_TRY(fr_fetch_picture(encoder->space, FR_COEFFICIENTS, &shared));
    for (int p = 0; p < shared.plane_count; p++)
        fr_plane_copy(&shared.planes[p], &encoder->code.planes[p].coefficients);
    return FRACTILE_OK;
}
