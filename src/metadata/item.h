/* What reading and writing metadata share. docs/usage.md describes the items. */
#ifndef FR_METADATA_ITEM_H
#define FR_METADATA_ITEM_H

#include <fractile/metadata.h>
#include <string.h>

#include "core/bytes.h"
#include "core/context.h"

#define FR_EXIF_SIGNATURE "Exif\0" /* and the string's own zero */
#define FR_XMP_KEYWORD "XML:com.adobe.xmp"
#define FR_RAW_PROFILE_KEYWORD "Raw profile type " /* followed by the type */

enum { FR_TAG_SIZE = 4, FR_PACKED_HEADER_SIZE = 4, FR_PACKING_COUNT = 3 };

/* A packed item is its chunk's size, most significant byte first, and then the chunk deflated. */
typedef struct fr_packing {
    char chunk[FR_TAG_SIZE + 1], packed[FR_TAG_SIZE + 1];
} fr_packing;

extern const fr_packing fr_packings[FR_PACKING_COUNT];

static inline bool fr_has_tag(const fractile_metadata *item, const char *tag)
{
    return memcmp(item->tag, tag, FR_TAG_SIZE) == 0;
}

/* The tag of the chunk that the item packs, or NULL if it is not packed. */
const char *fr_unpacked_tag(const fractile_metadata *item);

/* Steps over `prefix` if the item's bytes begin with it. */
bool fr_skip_prefix(fractile_metadata *item, const char *prefix, size_t size);

fractile_status fr_check_item(fractile_context *context, const fractile_metadata *item);
fractile_status fr_check_kind(fractile_context *context, fractile_metadata_kind kind);

/* Hands the bytes over to `item`, or frees them if an append has failed. */
fractile_status fr_finish_item(fractile_context *context, const char *tag, fr_bytes *bytes,
                               fractile_metadata *item);

fractile_status fr_copy_item(fractile_context *context, const fractile_metadata *item,
                             fractile_metadata *copy);

fractile_status fr_damaged_item(fractile_context *context, const char *tag);

/* True if the item is packed, and its chunk clearly starts with another keyword. It inflates no
 * more than it takes to tell. */
bool fr_packs_other_keyword(const fractile_metadata *item, const char *keyword);

/* Of an item whose bytes are one zlib stream. The result has the same tag. */
fractile_status fr_inflate_item(fractile_context *context, const fractile_metadata *stream,
                                fractile_metadata *plain);

#endif
