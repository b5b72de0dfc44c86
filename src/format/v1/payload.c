#include "format/v1/payload.h"

#include "format/header.h"
#include "format/layers.h"

/* Between two reports of progress. */
enum { ROOTS_AT_ONCE = 64, LEAVES_AT_ONCE = 4096 };

typedef struct reading {
    fractile_context *context;
    fr_coder *coder;
    fr_syntax syntax;
    fr_leaf_list *list;
} reading;

static fractile_status report(const reading *job)
{
    return fr_progress(job->context,
                       (double)job->coder->position / (double)(job->coder->input_size + 4));
}

static fractile_status read_mosaic(const reading *job, fr_bytes *corners)
{
    for (size_t root = 0; root < fr_root_count(job->syntax.tile); root++) {
        FR_TRY(fr_read_root(job->coder, &job->syntax, root, corners));
        if (root % ROOTS_AT_ONCE == 0)
            FR_TRY(report(job));
    }
    if (!fr_make_leaf_list(fr_corner_count(corners), job->list))
        return FRACTILE_ERROR_MEMORY;
    fr_list_leaves(&job->syntax, corners, job->list->leaves);
    return FRACTILE_OK;
}

static fractile_status read_maps(const reading *job)
{
    fr_map_run run = {.next = job->list->leaves, .layer = FR_ALL_MAPS};
    for (size_t left = job->list->count, count; left > 0; left -= count) {
        count = fr_min_size(left, LEAVES_AT_ONCE);
        if (!fr_read_maps(job->coder, &job->syntax, &run, count))
            return FRACTILE_ERROR_DAMAGED;
        FR_TRY(report(job));
    }
    return FRACTILE_OK;
}

fractile_status fr_v1_read_planes(fractile_context *context, fr_coder *coder, fr_code *code)
{
    fr_weight_set weights[FR_WEIGHT_SETS];
    fr_reset_weights(fr_v1_priors, weights);
    for (int p = 0; p < code->plane_count; p++) {
        fr_code_plane_header(coder, &code->rules, &code->planes[p]);
        const reading job = {context, coder, fr_tile_syntax(code, p, 0, weights),
                             &code->planes[p].list};
        fr_bytes corners = {0};
        const fractile_status status = read_mosaic(&job, &corners);
        fr_bytes_free(&corners);
        FR_TRY(status);
        FR_TRY(read_maps(&job));
    }
    return FRACTILE_OK;
}

void fr_v1_measure_planes(fr_coder *coder, fr_code *code, fr_weight_set weights[FR_WEIGHT_SETS])
{
    fr_reset_weights(fr_v1_priors, weights);
    for (int p = 0; p < code->plane_count; p++) {
        const fr_leaf_list *list = &code->planes[p].list;
        fr_code_plane_header(coder, &code->rules, &code->planes[p]);
        const fr_syntax syntax = fr_tile_syntax(code, p, 0, weights);
        fr_write_mosaic(coder, &syntax, list->leaves);
        fr_write_maps(coder, &syntax, &(fr_map_run){.next = list->leaves, .layer = FR_ALL_MAPS},
                      list->count);
    }
}
