#include "core/parallel.h"
#include "format/header.h"
#include "format/payload.h"
#include "format/span.h"
#include "format/tile.h"

typedef struct tile_stream {
    fr_coder coder;
    fr_bytes bytes;
} tile_stream;

typedef struct writing {
    const fr_code *code;
    tile_stream *streams;
} writing;

static void write_mosaics(void *argument, size_t tile, int worker)
{
    (void)worker;
    const writing *job = argument;
    tile_stream *stream = &job->streams[tile];
    fr_weight_set weights[FR_WEIGHT_SETS];
    stream->coder = fr_coder_writer(&stream->bytes);
    fr_write_tile_mosaics(&stream->coder, job->code, tile, weights);
}

static void write_maps(void *argument, size_t tile, int worker)
{
    (void)worker;
    const writing *job = argument;
    fr_coder *coder = &job->streams[tile].coder;
    fr_weight_set weights[FR_WEIGHT_SETS];
    fr_write_tile_maps(coder, job->code, tile, weights);
    fr_coder_finish(coder);
}

static void append_stream(fr_bytes *payload, fr_bytes *stream, bool is_last)
{
    if (is_last)
        fr_bytes_append(payload, stream->data, stream->size);
    else
        fr_put_sized(payload, (fr_span){stream->data, stream->size});
    payload->failed |= stream->failed;
    fr_bytes_free(stream);
}

static void append_header(fr_bytes *payload, fr_code *code)
{
    fr_bytes header = {0};
    fr_coder coder = fr_coder_writer(&header);
    fr_code_header(&coder, code);
    fr_coder_finish(&coder);
    append_stream(payload, &header, false);
}

fractile_status fr_write_payload(fractile_context *context, fr_code *code, fr_bytes *payload)
{
    const size_t tiles = fr_tile_count(code);
    writing job = {code, calloc(tiles, sizeof *job.streams)};
    if (!job.streams)
        return fr_out_of_memory(context);
    fractile_status status = fr_parallel_work(context, tiles, write_mosaics, &job);
    if (status == FRACTILE_OK)
        status = fr_parallel_work(context, tiles, write_maps, &job);
    payload->size = 0;
    append_header(payload, code);
    for (size_t tile = 0; tile < tiles; tile++)
        append_stream(payload, &job.streams[tile].bytes, tile + 1 == tiles);
    free(job.streams);
    return status == FRACTILE_OK && payload->failed ? fr_out_of_memory(context) : status;
}

fractile_status fr_rewrite_header(fractile_context *context, fr_code *code, fr_bytes *payload)
{
    fr_span tiles = {payload->data, payload->size}, old_header;
    if (!fr_take_sized(&tiles, &old_header))
        return fr_write_payload(context, code, payload);
    fr_bytes rewritten = {0};
    append_header(&rewritten, code);
    fr_bytes_append(&rewritten, tiles.data, tiles.size);
    fr_bytes_swap(payload, &rewritten);
    fr_bytes_free(&rewritten);
    return payload->failed ? fr_out_of_memory(context) : FRACTILE_OK;
}
