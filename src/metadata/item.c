#include "metadata/item.h"

#include <stdlib.h>

const fr_packing fr_packings[FR_PACKING_COUNT] = {
    {"eXIf", "zEXF"}, {"tEXt", "zTEX"}, {"iTXt", "zITX"}};

const char *fr_unpacked_tag(const fractile_metadata *item)
{
    for (int i = 0; i < FR_PACKING_COUNT; i++)
        if (fr_has_tag(item, fr_packings[i].packed))
            return fr_packings[i].chunk;
    return NULL;
}

bool fr_skip_prefix(fractile_metadata *item, const char *prefix, size_t size)
{
    if (item->size < size || memcmp(item->data, prefix, size) != 0)
        return false;
    item->data += size;
    item->size -= size;
    return true;
}

fractile_status fr_check_item(fractile_context *context, const fractile_metadata *item)
{
    if (!item || (item->size > 0 && !item->data))
        return FR_FAIL(context, FRACTILE_ERROR_ARGUMENT, "the metadata is missing");
    return FRACTILE_OK;
}

fractile_status fr_check_kind(fractile_context *context, fractile_metadata_kind kind)
{
    if ((unsigned)kind > FRACTILE_METADATA_IPTC)
        return FR_FAIL(context, FRACTILE_ERROR_ARGUMENT, "unknown kind of metadata");
    return FRACTILE_OK;
}

fractile_status fr_finish_item(fractile_context *context, const char *tag, fr_bytes *bytes,
                               fractile_metadata *item)
{
    if (bytes->failed) {
        fr_bytes_free(bytes);
        return fr_out_of_memory(context);
    }
    *item = (fractile_metadata){{tag[0], tag[1], tag[2], tag[3]}, bytes->data, bytes->size};
    return FRACTILE_OK;
}

fractile_status fr_copy_item(fractile_context *context, const fractile_metadata *item,
                             fractile_metadata *copy)
{
    fr_bytes bytes = {0};
    fr_bytes_append(&bytes, item->data, item->size);
    return fr_finish_item(context, item->tag, &bytes, copy);
}

fractile_status fr_damaged_item(fractile_context *context, const char *tag)
{
    return FR_FAIL(context, FRACTILE_ERROR_DAMAGED, "the %.4s metadata is damaged", tag);
}

void fractile_metadata_free(fractile_metadata *result)
{
    if (!result)
        return;
    free((void *)result->data);
    *result = (fractile_metadata){0};
}
