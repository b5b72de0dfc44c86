/* What travels with a picture. Each item is the payload of the PNG chunk that its tag names. */
#ifndef CLI_METADATA_LIST_H
#define CLI_METADATA_LIST_H

#include <fractile/metadata.h>

#include "problem.h"
#include "span.h"

/* An empty item with this tag stands for the pixels, where it matters that others follow them. */
#define PIXELS_TAG "IDAT"

/* pHYs: pixels a unit across and down, and whether the unit is the metre. */
enum { RESOLUTION_DOWN_AT = 4, RESOLUTION_UNIT_AT = 8, RESOLUTION_SIZE = 9 };

/* What a kind of chunk is for. */
typedef enum chunk_role {
    CHUNK_NOT_KEPT,
    CHUNK_COLOUR, /* readers heed it only before the palette and the pixels */
    CHUNK_LAYOUT, /* some heed it after the pixels too */
    CHUNK_TEXT,   /* the only kind that may be repeated */
    CHUNK_OTHER
} chunk_role;

/* Starts zeroed but for `context`, and owns its items' bytes. */
typedef struct metadata_list {
    fractile_context *context;
    fractile_metadata *items;
    size_t count, capacity;
} metadata_list;

void free_metadata(metadata_list *list);

bool is_tag(const char tag[4], const char *name);
chunk_role role_of_chunk(const char tag[4]);
fractile_metadata *find_item(const metadata_list *list, const char tag[4]);

/* An item's bytes, or those of a result of the library's. */
static inline span bytes_of(const fractile_metadata *item)
{
    return span_of(item->data, item->size);
}

/* False for an unknown tag, a wrong size, or a second chunk of a kind that allows only one. */
bool takes_chunk(const metadata_list *list, const char tag[4], size_t size);

/* These copy the bytes, and pass over what the list does not take. */
bool add_chunk(metadata_list *list, const char tag[4], span bytes, problem *why);
bool add_plain(metadata_list *list, fractile_metadata_kind kind, span bytes, problem *why);

/* In UTF-8 if it is that, and otherwise as Latin-1. It holds no zero. */
bool add_comment(metadata_list *list, span text, problem *why);

/* Pixels a metre, or, unless `metric`, only their proportion. */
bool add_resolution(metadata_list *list, double across, double down, bool metric, problem *why);
void put_density(uint8_t *bytes, double density);

/* As fractile_metadata_get(), but a damaged item reads as empty, as it does to other readers. */
bool get_plain(fractile_context *context, const fractile_metadata *items, size_t count,
               fractile_metadata_kind kind, fractile_metadata *plain, problem *why);

/* To the form that a .fic file holds, in which EXIF and text may be deflated, and back. */
bool pack_metadata(metadata_list *list, problem *why);
bool unpack_metadata(const fractile_info *info, metadata_list *list, problem *why);

/* The items' bytes together. */
size_t metadata_size(const metadata_list *list);

#endif
