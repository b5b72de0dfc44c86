/* Reading a payload, and measuring one. */
#include "format/payload.h"

#include "core/pages.h"
#include "core/rounds.h"
#include "format/header.h"
#include "format/span.h"
#include "format/tile.h"
#include "format/v1/payload.h"

static const double mosaics_share = 0.45; /* of the time */

typedef struct tile_stream {
    fr_coder coder;
    fr_leaf_list lists[FR_MAX_PLANES];
    size_t starts[FR_MAX_PLANES]; /* of those, in the planes' own lists */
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
    fr_weight_set weights[FR_WEIGHT_SETS];
    stream->status = fr_read_tile_mosaics(&stream->coder, job->code, tile, weights, stream->lists);
}

static void read_maps(void *argument, size_t tile, int worker)
{
    (void)worker;
    const reading *job = argument;
    fr_weight_set weights[FR_WEIGHT_SETS];
    if (!fr_code_tile_maps(&job->streams[tile].coder, job->code, tile, weights, job->layers))
        job->streams[tile].status = FRACTILE_ERROR_DAMAGED;
}

static fractile_status make_room_for_leaves(const reading *job, int plane)
{
    size_t total = 0;
    for (size_t tile = 0; tile < job->tiles; tile++) {
        job->streams[tile].starts[plane] = total;
        total += job->streams[tile].lists[plane].count;
    }
    fr_leaf *leaves = calloc(total + 1, sizeof *leaves);
    if (!leaves)
        return FRACTILE_ERROR_MEMORY;
    fr_prefer_huge_pages(leaves, total * sizeof *leaves);
    job->code->planes[plane].list = (fr_leaf_list){leaves, total, total};
    return FRACTILE_OK;
}

static void move_leaves(void *argument, size_t tile, int worker)
{
    (void)worker;
    const reading *job = argument;
    tile_stream *stream = &job->streams[tile];
    for (int p = 0; p < job->code->plane_count; p++) {
        fr_leaf_list *part = &stream->lists[p];
        memcpy(job->code->planes[p].list.leaves + stream->starts[p], part->leaves,
               part->count * sizeof(fr_leaf));
        free(part->leaves);
        *part = (fr_leaf_list){0};
    }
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
    FR_TRY(fr_parallel_rounds(context, job->tiles, read_mosaics, job, 0, mosaics_share));
    FR_TRY(first_failure(job));
    for (int p = 0; p < job->code->plane_count; p++)
        FR_TRY(make_room_for_leaves(job, p));
    fr_parallel_for(context->threads, job->tiles, move_leaves, job);
    FR_TRY(fr_parallel_rounds(context, job->tiles, read_maps, job, mosaics_share, 1));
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
            free(job.streams[tile].lists[p].leaves);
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
        fr_code_tile_maps(coder, code, tile, weights, FR_ALL_MAPS);
}
