#include "metadata/pack.h"

#include <stdlib.h>
#include <zlib.h>

enum { SMALLEST_TO_PACK = 64 };

void fr_append_deflated(fr_bytes *bytes, const uint8_t *data, size_t size)
{
    uLongf deflated_size = compressBound(size);
    uint8_t *deflated = malloc(deflated_size);
    if (deflated && compress2(deflated, &deflated_size, data, size, Z_BEST_COMPRESSION) == Z_OK)
        fr_bytes_append(bytes, deflated, deflated_size);
    else
        bytes->failed = true;
    free(deflated);
}

/* NULL if the chunk is not worth trying, or could not be unpacked again. */
static const char *packed_tag_of(const fractile_metadata *chunk)
{
    if (chunk->size < SMALLEST_TO_PACK || chunk->size > FRACTILE_MAX_METADATA_SIZE)
        return NULL;
    for (int i = 0; i < FR_PACKING_COUNT; i++)
        if (fr_has_tag(chunk, fr_packings[i].chunk))
            return fr_packings[i].packed;
    return NULL;
}

fractile_status fractile_metadata_pack(fractile_context *context, const fractile_metadata *chunk,
                                       fractile_metadata *item)
{
    *item = (fractile_metadata){0};
    FR_TRY(fr_check_item(context, chunk));
    const char *tag = packed_tag_of(chunk);
    if (!tag)
        return fr_copy_item(context, chunk, item);
    fr_bytes packed = {0};
    for (int i = FR_PACKED_HEADER_SIZE - 1; i >= 0; i--)
        fr_bytes_put(&packed, (uint8_t)(chunk->size >> 8 * i));
    fr_append_deflated(&packed, chunk->data, chunk->size);
    if (packed.failed || packed.size < chunk->size)
        return fr_finish_item(context, tag, &packed, item);
    fr_bytes_free(&packed);
    return fr_copy_item(context, chunk, item);
}
