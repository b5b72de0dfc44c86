#define ZLIB_CONST
#include <limits.h>
#include <zlib.h>

#include "metadata/item.h"

enum { PIECE_SIZE = 4096 };

/* The result grows with what the stream holds, never with what a header claims. */
static int inflate_all(z_stream *stream, fr_bytes *plain)
{
    int result = Z_OK;
    while (result == Z_OK && !plain->failed) {
        uint8_t piece[PIECE_SIZE];
        stream->next_out = piece;
        stream->avail_out = sizeof piece;
        result = inflate(stream, Z_NO_FLUSH);
        if (stream->total_out > FRACTILE_MAX_METADATA_SIZE)
            return Z_DATA_ERROR;
        fr_bytes_append(plain, piece, sizeof piece - stream->avail_out);
    }
    return plain->failed ? Z_MEM_ERROR : result;
}

fractile_status fr_inflate_item(fractile_context *context, const fractile_metadata *stream,
                                fractile_metadata *plain)
{
    z_stream state = {.next_in = stream->data,
                      .avail_in = stream->size < UINT_MAX ? (uInt)stream->size : UINT_MAX};
    if (inflateInit(&state) != Z_OK)
        return fr_out_of_memory(context);
    fr_bytes bytes = {0};
    const int result = inflate_all(&state, &bytes);
    inflateEnd(&state);
    if (result == Z_STREAM_END)
        return fr_finish_item(context, stream->tag, &bytes, plain);
    fr_bytes_free(&bytes);
    return result == Z_MEM_ERROR ? fr_out_of_memory(context)
                                 : fr_damaged_item(context, stream->tag);
}

bool fr_packs_other_keyword(const fractile_metadata *item, const char *keyword)
{
    enum { MAX_KEYWORD_SIZE = 80 };
    if (!fr_unpacked_tag(item) || !item->data || item->size <= FR_PACKED_HEADER_SIZE)
        return false;
    uint8_t start[MAX_KEYWORD_SIZE];
    const size_t size = item->size - FR_PACKED_HEADER_SIZE;
    z_stream state = {.next_in = item->data + FR_PACKED_HEADER_SIZE,
                      .avail_in = size < UINT_MAX ? (uInt)size : UINT_MAX,
                      .next_out = start,
                      .avail_out = (uInt)strnlen(keyword, sizeof start - 1) + 1};
    if (inflateInit(&state) != Z_OK)
        return false;
    (void)inflate(&state, Z_NO_FLUSH);
    const bool differs = memcmp(start, keyword, state.total_out) != 0;
    inflateEnd(&state);
    return differs;
}

static fractile_status unpack_as(fractile_context *context, const fractile_metadata *item,
                                 const char *tag, fractile_metadata *chunk)
{
    if (item->size <= FR_PACKED_HEADER_SIZE)
        return fr_damaged_item(context, tag);
    size_t size = 0;
    for (int i = 0; i < FR_PACKED_HEADER_SIZE; i++)
        size = size << 8 | item->data[i];
    const fractile_metadata stream = {{tag[0], tag[1], tag[2], tag[3]},
                                      item->data + FR_PACKED_HEADER_SIZE,
                                      item->size - FR_PACKED_HEADER_SIZE};
    FR_TRY(fr_inflate_item(context, &stream, chunk));
    if (chunk->size == size)
        return FRACTILE_OK;
    fractile_metadata_free(chunk);
    return fr_damaged_item(context, tag);
}

fractile_status fractile_metadata_unpack(fractile_context *context, const fractile_metadata *item,
                                         fractile_metadata *chunk)
{
    *chunk = (fractile_metadata){0};
    FR_TRY(fr_check_item(context, item));
    const char *tag = fr_unpacked_tag(item);
    return tag ? unpack_as(context, item, tag, chunk) : fr_copy_item(context, item, chunk);
}
