/* Reading a payload, and measuring one. */
#include "format/payload.h"

#include "core/parallel.h"
#include "format/header.h"
#include "format/span.h"
#include "format/tile.h"
#include "format/v1/payload.h"

static const double mosaics_share = 0.45; /* of the time */

typedef struct tile_stream {
    fr_coder coder;
    fr_bytes corners[FR_MAX_PLANES];
    fr_leaf *leaves[FR_MAX_PLANES]; /* within the planes' lists */
    fractile_status status;
} tile_stream;

typedef struct reading {
    fr_code *code;
    fr_map_layer layers;
    tile_stream *streams;
    size_t tiles;
} reading;

static void read_mosaics(void *argument, size_t tile, int worker)
{
    (void)worker;
    const reading *job = argument;
    tile_stream *stream = &job->streams[tile];
    stream->status = fr_read_tile_mosaics(&stream->coder, job->code, tile, stream->corners);
}

static void read_maps(void *argument, size_t tile, int worker)
{
    (void)worker;
    const reading *job = argument;
    tile_stream *stream = &job->streams[tile];
    if (!fr_read_tile_maps(&stream->coder, job->code, tile, stream->corners, stream->leaves,
                           job->layers))
        stream->status = FRACTILE_ERROR_DAMAGED;
}

static fractile_status make_room_for_leaves(const reading *job, int plane)
{
    size_t total = 0;
    for (size_t tile = 0; tile < job->tiles; tile++)
        total += fr_corner_count(&job->streams[tile].corners[plane]);
    fr_leaf_list *list = &job->code->planes[plane].list;
    if (!fr_make_leaf_list(total, list))
        return FRACTILE_ERROR_MEMORY;
    for (size_t tile = 0, start = 0; tile < job->tiles; tile++) {
        job->streams[tile].leaves[plane] = list->leaves + start;
        start += fr_corner_count(&job->streams[tile].corners[plane]);
    }
    return FRACTILE_OK;
}

static fractile_status first_failure(const reading *job)
{
    for (size_t tile = 0; tile < job->tiles; tile++)
        FR_TRY(job->streams[tile].status);
    return FRACTILE_OK;
}

static fractile_status read_streams(fractile_context *context, reading *job, fr_span rest)
{
    for (size_t tile = 0; tile < job->tiles; tile++) {
        fr_span stream = rest;
        if (tile + 1 < job->tiles && !fr_take_sized(&rest, &stream))
            return FRACTILE_ERROR_DAMAGED;
        job->streams[tile].coder = fr_coder_reader(stream.data, stream.size);
    }
    FR_TRY(fr_parallel_progress(context, job->tiles, read_mosaics, job, 0, mosaics_share));
    FR_TRY(first_failure(job));
    for (int p = 0; p < job->code->plane_count; p++)
        FR_TRY(make_room_for_leaves(job, p));
    FR_TRY(fr_parallel_progress(context, job->tiles, read_maps, job, mosaics_share, 1));
    return first_failure(job);
}

static fractile_status read_tiles(fractile_context *context, fr_coder *header, fr_span rest,
                                  fr_map_layer layers, fr_code *code)
{
    for (int p = 0; p < code->plane_count; p++)
        fr_code_plane_header(header, &code->rules, &code->planes[p]);
    reading job = {.code = code, .layers = layers, .tiles = fr_tile_count(code)};
    if (fr_coder_overran(header) || rest.size < job.tiles)
        return FRACTILE_ERROR_DAMAGED;
    job.streams = calloc(job.tiles, sizeof *job.streams);
    if (!job.streams)
        return FRACTILE_ERROR_MEMORY;
    const fractile_status status = read_streams(context, &job, rest);
    for (size_t tile = 0; tile < job.tiles; tile++)
        for (int p = 0; p < FR_MAX_PLANES; p++)
            fr_bytes_free(&job.streams[tile].corners[p]);
    free(job.streams);
    return status;
}

static fractile_status explained(fractile_context *context, fractile_status status)
{
    if (status == FRACTILE_ERROR_DAMAGED)
        return FR_FAIL(context, status, "the file is damaged: its code is not valid");
    return status == FRACTILE_ERROR_MEMORY ? fr_out_of_memory(context) : status;
}

/* Reads the rules from the first stream, and leaves the other streams in `rest`. */
static fractile_status open_payload(const fr_payload *payload, fr_coder *coder, fr_span *rest,
                                    fr_code *code)
{
    fr_span first = *rest = (fr_span){payload->data, payload->size};
    *code = (fr_code){0};
    if (payload->version != FR_FIRST_VERSION && !fr_take_sized(rest, &first))
        return FRACTILE_ERROR_DAMAGED;
    *coder = fr_coder_reader(first.data, first.size);
    *code = fr_code_from_rules(coder, payload);
    return fr_coder_overran(coder) ? FRACTILE_ERROR_DAMAGED : FRACTILE_OK;
}

fractile_status fr_read_rules(fractile_context *context, const fr_payload *payload, fr_code *code)
{
    fr_coder coder;
    fr_span rest;
    return explained(context, open_payload(payload, &coder, &rest, code));
}

fractile_status fr_read_payload(fractile_context *context, const fr_payload *payload,
                                fr_map_layer layers, fr_code *code)
{
    fr_coder coder;
    fr_span rest;
    fractile_status status = open_payload(payload, &coder, &rest, code);
    if (status == FRACTILE_OK)
        status = fr_code_allocate(context, code);
    if (status == FRACTILE_OK)
        status = payload->version == FR_FIRST_VERSION
                     ? fr_v1_read_planes(context, &coder, code)
                     : read_tiles(context, &coder, rest, layers, code);
    if (status != FRACTILE_OK)
        fr_code_free(code);
    return explained(context, status);
}

void fr_measure_payload(fr_coder *coder, fr_code *code, fr_weight_set weights[FR_WEIGHT_SETS])
{
    if (code->rules.version == FR_FIRST_VERSION) {
        fr_code_rules(coder, code);
        fr_v1_measure_planes(coder, code, weights);
        return;
    }
    fr_code_header(coder, code);
    for (size_t tile = 0; tile < fr_tile_count(code); tile++)
        fr_write_tile_mosaics(coder, code, tile, weights);
    for (size_t tile = 0; tile < fr_tile_count(code); tile++)
        fr_write_tile_maps(coder, code, tile, weights);
}
