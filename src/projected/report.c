#include "projected/projected.h"
#include "projected/syntax.h"

typedef struct leaf_list {
    fr_model_report *report;
    size_t capacity;
    const fr_surface *surface;
    int plane;
} leaf_list;

static bool add_leaf(leaf_list *list, int level, int column, int row, int rule)
{
    static const char *const fitted[FR_MAX_FITS] = {"fitted-1", "fitted-2", "fitted-3", "fitted-4"};
    const char *plain = rule == FR_RULE_SMOOTH ? "smooth" : "bilinear";
    fr_model_report *report = list->report;
    fractile_leaf *leaves =
        fr_grow(report->leaves, &list->capacity, report->leaf_count + 1, sizeof *leaves);
    if (!leaves)
        return false;
    const uint32_t side = (uint32_t)FR_PATCH_SIDE << level;
    const int fit = fr_fit_of(rule);
    report->leaves = leaves;
    leaves[report->leaf_count++] = (fractile_leaf){.x = (uint32_t)column * side,
                                                   .y = (uint32_t)row * side,
                                                   .width = side,
                                                   .height = side,
                                                   .plane = (uint8_t)list->plane,
                                                   .mapped = fit >= 0,
                                                   .kind = fit >= 0 ? fitted[fit] : plain};
    return true;
}

/* The patches of level 0 are all leaves, with their parent's rule. */
static bool add_leaves(leaf_list *list, int level, int column, int row, int inherited)
{
    const fr_level *patches = &list->surface->levels[level];
    if (column >= patches->columns || row >= patches->rows)
        return true;
    if (level == 0)
        return add_leaf(list, level, column, row, inherited);
    const fr_patch *patch = fr_patch_at(patches, column, row);
    if (!patch->split)
        return add_leaf(list, level, column, row, patch->rule);
    for (int child = 0; child < 4; child++)
        if (!add_leaves(list, level - 1, 2 * column + child % 2, 2 * row + child / 2, patch->rule))
            return false;
    return true;
}

static fractile_status describe(fractile_context *context, fr_projected_code *code,
                                fr_model_report *report)
{
    FR_TRY_PHASE(context, 0.5, 1, fr_projected_count_bits(context, code, report));
    leaf_list list = {.report = report};
    for (; list.plane < code->surface_count; list.plane++) {
        list.surface = &code->surfaces[list.plane];
        if (!add_leaves(&list, list.surface->top, 0, 0, FR_RULE_SMOOTH))
            return fr_out_of_memory(context);
    }
    return FRACTILE_OK;
}

fractile_status fr_projected_report(fractile_context *context, const fr_payload *payload,
                                    bool whole, fr_model_report *report)
{
    report->iterations = fr_top_level(payload->width, payload->height);
    if (!whole)
        return FRACTILE_OK;
    fr_projected_code code;
    const fr_phase outer = fr_enter_phase(context, 0, 0.5);
    fractile_status status =
        fr_leave_phase(context, outer, fr_projected_read(context, payload, &code));
    if (status == FRACTILE_OK)
        status = describe(context, &code, report);
    fr_projected_code_free(&code);
    return status;
}
