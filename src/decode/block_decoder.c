#include "decode/block_decoder.h"

#include "compute/compute.h"
#include "compute/cpu/filter.h"
#include "decode/finish.h"
#include "decode/iterates.h"
#include "format/payload.h"

/* The iterate, the next, an earlier one, the residual, the mosaic and the pixels take this many. */
enum { PICTURES_ON_A_DEVICE = 8 };

typedef struct block_decoder {
    fr_model_decoder base;
    fractile_context *context;
    fr_code code;
    fr_code_operator zoomed;
    fr_workspace *space;
    int zoom;
    bool finishes, shows_once;
    fr_picture shown;
} block_decoder;

static fractile_status advance(fr_model_decoder *base, int count, double *change)
{
    fr_workspace *space = ((block_decoder *)base)->space;
    FR_TRY(fr_iterate(space, change ? count - 1 : count));
    if (!change)
        return ((block_decoder *)base)->shows_once ? space->status : fr_wait(space);
    uint64_t distance;
    fr_copy_picture(space, FR_ITERATE, FR_RIVAL);
    fr_apply(space, FR_ITERATE);
    fr_measure(space, FR_ITERATE, FR_RIVAL, &distance);
    FR_TRY(fr_wait(space));
    *change = (double)distance / (double)space->layout.samples;
    return FRACTILE_OK;
}

/* Returns the picture that holds the iterate, finished as far as the workspace can. */
static fr_array finish_in_workspace(const block_decoder *decoder)
{
    if (decoder->shows_once)
        fr_end_orbits(decoder->space);
    const fr_array picture = decoder->finishes && !decoder->shows_once ? FR_RIVAL : FR_ITERATE;
    if (picture != FR_ITERATE)
        fr_copy_picture(decoder->space, FR_ITERATE, picture);
    if (decoder->finishes && decoder->zoom == 0) {
        fr_close_coded_seams(decoder->space, picture, &decoder->code);
        fr_filter_picture(decoder->space, picture, &decoder->code);
    }
    return picture;
}

static fractile_status show(fr_model_decoder *base, const fr_picture **picture)
{
    block_decoder *decoder = (block_decoder *)base;
    *picture = &decoder->shown;
    FR_TRY(fr_fetch_picture(decoder->space, finish_in_workspace(decoder), &decoder->shown));
    if (decoder->finishes && decoder->zoom != 0)
        FR_TRY(fr_finish_zoomed(decoder->context, &decoder->code, &decoder->zoomed.map,
                                decoder->zoom, &decoder->shown));
    if (decoder->shows_once) {
        fr_code_operator_free(&decoder->zoomed);
        fr_code_free(&decoder->code);
    }
    return FRACTILE_OK;
}

static fractile_status render(fr_model_decoder *base, fr_value_range range,
                              const fractile_image *image)
{
    const block_decoder *decoder = (block_decoder *)base;
    return fr_convert_picture(decoder->space, finish_in_workspace(decoder), range, image);
}

static void close_decoder(fr_model_decoder *base)
{
    block_decoder *decoder = (block_decoder *)base;
    fr_workspace_close(decoder->space);
    fr_code_operator_free(&decoder->zoomed);
    fr_code_free(&decoder->code);
    free(decoder);
}

/* Before the iterate takes its own memory. */
static fractile_status drop_what_was_read(block_decoder *decoder)
{
    fr_code *code = &decoder->code;
    const bool filters = decoder->finishes && decoder->zoom >= 0;
    if (filters && decoder->space->is_device && decoder->zoom == 0)
        fr_send_mosaics(decoder->space, code);
    else if (filters)
        FR_TRY(fr_classify_cells(decoder->context, code));
    for (int p = 0; p < code->plane_count; p++) {
        fr_mosaic_free(&code->planes[p].mosaic);
        fr_plane_free(&code->planes[p].coefficients);
    }
    return FRACTILE_OK;
}

static fractile_status start_iterating(block_decoder *decoder, const fr_picture *start)
{
    const fr_layout layout = fr_code_layout(&decoder->code, decoder->zoom);
    /* In a reduced picture, every sample may be a leaf. */
    const uint64_t leaves = layout.samples * sizeof(fr_leaf) / (decoder->zoom < 0 ? 1 : 4);
    const fr_memory_need need = {PICTURES_ON_A_DEVICE * (uint64_t)layout.picture_bytes + leaves,
                                 leaves};
    FR_TRY(fr_workspace_open(decoder->context, &layout, need, &decoder->space));
    fr_workspace *space = decoder->space;
    if (space->is_device && (decoder->zoom == 0 || !decoder->finishes))
        decoder->base.render = render;
    FR_TRY(fr_use_code(space, &decoder->code, decoder->zoom, &decoder->zoomed));
    FR_TRY(drop_what_was_read(decoder));
    if (start)
        fr_send_picture(space, FR_ITERATE, start);
    fr_start_orbit(space, FR_ITERATE, !start);
    return space->status;
}

static fractile_status start(block_decoder *decoder, const fr_payload *payload,
                             const fr_decode_request *request)
{
    static const double reading_share = 0.9;
    fractile_context *context = decoder->context;
    /* Leaves that are narrower than a sample show only their means. */
    const fr_map_layer layers = -request->zoom >= FR_LARGE_LEAF_LOG ? FR_LARGE_MAPS : FR_ALL_MAPS;
    FR_TRY_PHASE(context, 0, reading_share,
                 fr_read_payload(context, payload, layers, &decoder->code));
    /* Each doubling of the size takes one more iteration to fill with detail. */
    decoder->base.stored_iterations = decoder->code.iterations + fr_max(request->zoom, 0);
    decoder->finishes = request->filter && !decoder->code.rules.classic_log;
    return start_iterating(decoder, request->start);
}

fractile_status fr_block_decoder_open(fractile_context *context, const fr_payload *payload,
                                      const fr_decode_request *request, fr_model_decoder **decoder)
{
    *decoder = NULL;
    block_decoder *opened = malloc(sizeof *opened);
    if (!opened)
        return fr_out_of_memory(context);
    *opened = (block_decoder){
        .base = {.advance = advance, .show = show, .close = close_decoder},
        .context = context,
        .zoom = request->zoom,
        .shows_once = request->shows_once,
    };
    const fractile_status status = start(opened, payload, request);
    if (status == FRACTILE_OK)
        *decoder = &opened->base;
    else
        close_decoder(&opened->base);
    return status;
}
