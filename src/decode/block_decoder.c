#include "decode/block_decoder.h"

#include "decode/finish.h"
#include "decode/iterates.h"
#include "format/payload.h"

/* Roughly, for choosing a back end. */
static const double cpu_seconds_per_sample = 1e-8;

typedef struct block_decoder {
    fr_model_decoder base;
    fractile_context *context;
    fr_code code;
    fr_transcript *transcript;
    fr_iterates iterates;
    int zoom;
    bool filter, shows_once;
    fr_picture shown;
} block_decoder;

static fractile_status advance(fr_model_decoder *base, int count, double *change)
{
    block_decoder *decoder = (block_decoder *)base;
    fr_iterates *iterates = &decoder->iterates;
    if (!change)
        return fr_iterates_advance(iterates, count);
    FR_TRY(fr_iterates_advance(iterates, count - 1));
    fr_picture before;
    FR_TRY(fr_picture_clone(decoder->context, &iterates->picture, &before));
    const fractile_status status = fr_iterates_advance(iterates, 1);
    *change = (double)fr_picture_distance(&before, &iterates->picture) /
              (double)fr_picture_samples(&before);
    fr_picture_free(&before);
    return status;
}

static fractile_status show(fr_model_decoder *base, const fr_picture **picture)
{
    block_decoder *decoder = (block_decoder *)base;
    *picture = &decoder->iterates.picture;
    if (!decoder->filter || decoder->code.rules.classic_log)
        return FRACTILE_OK;
    if (!decoder->shows_once) {
        fr_picture_free(&decoder->shown);
        FR_TRY(fr_picture_clone(decoder->context, *picture, &decoder->shown));
        *picture = &decoder->shown;
    }
    return fr_finish_picture(decoder->context, &decoder->code, decoder->transcript->mosaics,
                             &decoder->iterates.map, decoder->zoom, *picture);
}

static void close_decoder(fr_model_decoder *base)
{
    block_decoder *decoder = (block_decoder *)base;
    fr_iterates_close(&decoder->iterates);
    fr_transcript_destroy(decoder->transcript);
    fr_code_free(&decoder->code);
    fr_picture_free(&decoder->shown);
    free(decoder);
}

static fractile_status start(block_decoder *decoder, const fr_payload *payload,
                             const fr_decode_request *request)
{
    fractile_context *context = decoder->context;
    FR_TRY(fr_read_payload(context, payload, &decoder->code, &decoder->transcript));
    /* Each doubling of the size takes one more iteration to fill with detail. */
    decoder->base.stored_iterations = decoder->code.iterations + fr_max(request->zoom, 0);
    const double samples = (double)fr_zoomed(payload->width, request->zoom) *
                           fr_zoomed(payload->height, request->zoom);
    FR_TRY(fr_compute_prepare(context, samples * cpu_seconds_per_sample));
    return fr_iterates_open(context, &decoder->code, request->zoom, request->start,
                            &decoder->iterates);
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
        .filter = request->filter,
        .shows_once = request->shows_once,
    };
    const fractile_status status = start(opened, payload, request);
    if (status == FRACTILE_OK)
        *decoder = &opened->base;
    else
        close_decoder(&opened->base);
    return status;
}
