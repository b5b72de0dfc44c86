#include "decode/block_decoder.h"

#include "format/payload.h"

static fractile_leaf describe_leaf(fr_leaf leaf, int plane)
{
    static const char *const kinds[] = {[FR_LEAF_FLAT] = "flat",
                                        [FR_LEAF_NEAR] = "near",
                                        [FR_LEAF_FAR] = "far",
                                        [FR_LEAF_COPY] = "copy",
                                        [FR_LEAF_LUMA] = "luma"};
    return (fractile_leaf){
        .x = (uint32_t)leaf.x,
        .y = (uint32_t)leaf.y,
        .width = 1U << leaf.log_width,
        .height = 1U << leaf.log_height,
        .plane = (uint8_t)plane,
        .mapped = leaf.kind != FR_LEAF_FLAT,
        .residual = leaf.has_residual,
        .kind = kinds[leaf.kind],
    };
}

static fractile_status list_leaves(fractile_context *context, const fr_code *code,
                                   fr_model_report *report)
{
    size_t count = 0;
    for (int p = 0; p < code->plane_count; p++)
        count += fr_count_ranges(&code->planes[p]);
    report->leaves = calloc(count + 1, sizeof *report->leaves);
    if (!report->leaves)
        return fr_out_of_memory(context);
    for (int p = 0; p < code->plane_count; p++) {
        const fr_plane_code *plane = &code->planes[p];
        for (size_t i = 0; i < plane->list.count; i++) {
            const fr_leaf *leaf = &plane->list.leaves[i];
            if (leaf->kind == FR_LEAF_SINGLES)
                for (int which = 0; which < 4; which++)
                    report->leaves[report->leaf_count++] =
                        describe_leaf(fr_single(plane, leaf, which), p);
            else
                report->leaves[report->leaf_count++] = describe_leaf(*leaf, p);
        }
    }
    return FRACTILE_OK;
}

static void count_bits(fr_code *code, fr_model_report *report)
{
    static const char *const symbols[FR_SYMBOL_KINDS] = {
        [FR_SYMBOL_RULES] = "rules",         [FR_SYMBOL_FILTER] = "filter",
        [FR_SYMBOL_PARTITION] = "partition", [FR_SYMBOL_MEAN] = "mean",
        [FR_SYMBOL_KIND] = "kind",           [FR_SYMBOL_DOMAIN] = "domain",
        [FR_SYMBOL_ISOMETRY] = "isometry",   [FR_SYMBOL_SCALE] = "scale",
        [FR_SYMBOL_RESIDUAL] = "residual",
    };

    uint64_t costs[FR_SYMBOL_KINDS] = {0};
    fr_coder coder = {.mode = FR_MEASURE, .ledger = costs};
    fr_weight_set weights[FR_WEIGHT_SETS];
    fr_measure_payload(&coder, code, weights);

    for (int kind = 0; kind < FR_SYMBOL_KINDS; kind++)
        if (costs[kind] > 0)
            report->bit_counts[report->bit_count_count++] =
                (fractile_bit_count){symbols[kind], (double)costs[kind] / FR_BIT};
}

fractile_status fr_block_report(fractile_context *context, const fr_payload *payload, bool whole,
                                fr_model_report *report)
{
    fr_code code;
    FR_TRY(whole ? fr_read_payload(context, payload, FR_ALL_MAPS, &code)
                 : fr_read_rules(context, payload, &code));
    report->iterations = code.iterations;
    report->classic = code.rules.classic_log != 0;
    report->residual = code.rules.residual;
    /* On a coarser grid, a copy would land up to half a sample out of place. */
    report->needs_full_size = code.rules.copies;
    if (whole)
        count_bits(&code, report);
    const fractile_status status = whole ? list_leaves(context, &code, report) : FRACTILE_OK;
    fr_code_free(&code);
    return status;
}
