#include "metadata/list.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "text.h"

enum { TAG_SIZE = 4, ANY_SIZE = -1 };

typedef struct chunk_kind {
    const char *tag;
    chunk_role role;
    int size;
} chunk_kind;

static const chunk_kind kept_kinds[] = {
    {"iCCP", CHUNK_COLOUR, ANY_SIZE},
    {"sRGB", CHUNK_COLOUR, 1},
    {"gAMA", CHUNK_COLOUR, 4},
    {"cHRM", CHUNK_COLOUR, 32},
    {"cICP", CHUNK_COLOUR, 4},
    {"cLLI", CHUNK_COLOUR, 8},
    {"mDCV", CHUNK_COLOUR, 24},
    {"cLLi", CHUNK_COLOUR, 8}, /* as the standard's drafts spelt those two */
    {"mDCv", CHUNK_COLOUR, 24},
    {"pHYs", CHUNK_LAYOUT, RESOLUTION_SIZE},
    {"eXIf", CHUNK_LAYOUT, ANY_SIZE},
    {"orNT", CHUNK_LAYOUT, 1}, /* ImageMagick's orientation */
    {"bKGD", CHUNK_LAYOUT, ANY_SIZE},
    {"tEXt", CHUNK_TEXT, ANY_SIZE},
    {"zTXt", CHUNK_TEXT, ANY_SIZE},
    {"iTXt", CHUNK_TEXT, ANY_SIZE},
    {"tIME", CHUNK_OTHER, 7},
    {PIXELS_TAG, CHUNK_OTHER, 0},
};

bool is_tag(const char tag[4], const char *name)
{
    return memcmp(tag, name, TAG_SIZE) == 0;
}

static chunk_kind kind_of(const char tag[4])
{
    for (size_t i = 0; i < COUNT_OF(kept_kinds); i++)
        if (is_tag(tag, kept_kinds[i].tag))
            return kept_kinds[i];
    return (chunk_kind){.role = CHUNK_NOT_KEPT};
}

chunk_role role_of_chunk(const char tag[4])
{
    return kind_of(tag).role;
}

fractile_metadata *find_item(const metadata_list *list, const char tag[4])
{
    for (size_t i = 0; i < list->count; i++)
        if (is_tag(list->items[i].tag, tag))
            return &list->items[i];
    return NULL;
}

bool takes_chunk(const metadata_list *list, const char tag[4], size_t size)
{
    chunk_kind kind = kind_of(tag);
    bool sized = kind.size == ANY_SIZE ? size > 0 && size <= INT32_MAX : size == (size_t)kind.size;
    return kind.role != CHUNK_NOT_KEPT && sized &&
           (kind.role == CHUNK_TEXT || !find_item(list, tag));
}

void free_metadata(metadata_list *list)
{
    for (size_t i = 0; i < list->count; i++)
        fractile_metadata_free(&list->items[i]);
    free(list->items);
    *list = (metadata_list){.context = list->context};
}

static bool make_room(metadata_list *list)
{
    if (list->count < list->capacity)
        return true;
    size_t capacity = 2 * list->capacity + 4;
    fractile_metadata *items = realloc(list->items, capacity * sizeof *items);
    if (!items)
        return false;
    list->items = items;
    list->capacity = capacity;
    return true;
}

static bool add_item(metadata_list *list, const fractile_metadata *item, problem *why)
{
    if (!make_room(list))
        return OUT_OF_MEMORY(why);
    fractile_metadata chunk;
    if (!succeeded(fractile_metadata_unpack(list->context, item, &chunk), list->context, why))
        return false;
    if (takes_chunk(list, chunk.tag, chunk.size))
        list->items[list->count++] = chunk;
    else
        fractile_metadata_free(&chunk);
    return true;
}

bool add_chunk(metadata_list *list, const char tag[4], span bytes, problem *why)
{
    const fractile_metadata chunk = {{tag[0], tag[1], tag[2], tag[3]}, bytes.data, bytes.size};
    return !takes_chunk(list, tag, bytes.size) || add_item(list, &chunk, why);
}

bool add_plain(metadata_list *list, fractile_metadata_kind kind, span bytes, problem *why)
{
    if (bytes.size == 0)
        return true;
    fractile_metadata item;
    bool done =
        succeeded(fractile_metadata_make(list->context, kind, bytes.data, bytes.size, &item),
                  list->context, why) &&
        add_item(list, &item, why);
    fractile_metadata_free(&item);
    return done;
}

/* Whether it is well-formed UTF-8 and more than ASCII. */
static bool needs_utf8(const char *text)
{
    bool wide = false;
    for (size_t length = 0; *text; text += length) {
        length = utf8_length(text);
        if (length == 0)
            return false;
        wide |= length > 1;
    }
    return wide;
}

bool add_comment(metadata_list *list, span text, problem *why)
{
    if (text.size == 0)
        return true;
    char *string = strndup((const char *)text.data, text.size);
    if (!string)
        return OUT_OF_MEMORY(why);
    bool utf8 = needs_utf8(string);
    free(string);
    span header = utf8 ? SIGNATURE("Comment\0\0\0\0") : SIGNATURE("Comment");
    span chunk = {0};
    bool done = append_span(&chunk, header) && append_span(&chunk, text)
                    ? add_chunk(list, utf8 ? "iTXt" : "tEXt", chunk, why)
                    : OUT_OF_MEMORY(why);
    free(chunk.data);
    return done;
}

void put_density(uint8_t *bytes, double density)
{
    put_be32(bytes, (uint32_t)fmin(fmax(round(density), 1), INT32_MAX));
}

bool add_resolution(metadata_list *list, double across, double down, bool metric, problem *why)
{
    uint8_t bytes[RESOLUTION_SIZE] = {[RESOLUTION_UNIT_AT] = metric};
    put_density(bytes, across);
    put_density(bytes + RESOLUTION_DOWN_AT, down);
    return add_chunk(list, "pHYs", span_of(bytes, sizeof bytes), why);
}

bool get_plain(fractile_context *context, const fractile_metadata *items, size_t count,
               fractile_metadata_kind kind, fractile_metadata *plain, problem *why)
{
    fractile_status status = fractile_metadata_get(context, items, count, kind, plain);
    return status == FRACTILE_ERROR_DAMAGED || succeeded(status, context, why);
}

bool pack_metadata(metadata_list *list, problem *why)
{
    for (size_t i = 0; i < list->count; i++) {
        fractile_metadata packed;
        if (!succeeded(fractile_metadata_pack(list->context, &list->items[i], &packed),
                       list->context, why))
            return false;
        fractile_metadata_free(&list->items[i]);
        list->items[i] = packed;
    }
    return true;
}

bool unpack_metadata(const fractile_info *info, metadata_list *list, problem *why)
{
    for (size_t i = 0; i < info->metadata_count; i++)
        if (!add_item(list, &info->metadata[i], why))
            return false;
    return true;
}

size_t metadata_size(const metadata_list *list)
{
    size_t size = 0;
    for (size_t i = 0; i < list->count; i++)
        size += list->items[i].size;
    return size;
}
