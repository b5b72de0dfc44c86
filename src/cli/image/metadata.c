#include "image/metadata.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <zlib.h>

#include "image/exif.h"

enum { TAG_SIZE = 4, RESOLUTION_SIZE = 9, SMALLEST_TO_PACK = 64 };

/* The tags that are not PNG's. Such an item is the size of the plain one in four bytes, and then
 * the plain one deflated. */
static const struct {
    const char *plain, *packed;
} packings[] = {{"eXIf", "zEXF"}, {"tEXt", "zTEX"}, {"iTXt", "zITX"}};

static bool is_tag(const char tag[TAG_SIZE], const char *name)
{
    return memcmp(tag, name, TAG_SIZE) == 0;
}

static bool is_text(const char tag[TAG_SIZE])
{
    return is_tag(tag, "tEXt") || is_tag(tag, "zTXt") || is_tag(tag, "iTXt");
}

static bool is_well_formed(const char tag[TAG_SIZE], size_t size)
{
    static const struct {
        const char *tag;
        size_t size; /* 0 if it is free */
    } kept[] = {
        {"iCCP", 0}, {"sRGB", 1}, {"gAMA", 4}, {"cHRM", 32}, {"cICP", 4}, {"pHYs", RESOLUTION_SIZE},
        {"eXIf", 0}, {"tEXt", 0}, {"zTXt", 0}, {"iTXt", 0}};
    for (size_t i = 0; i < COUNT_OF(kept); i++)
        if (is_tag(tag, kept[i].tag))
            return kept[i].size ? size == kept[i].size : size > 0 && size <= INT32_MAX;
    return false;
}

static fractile_metadata *find_item(const metadata_list *list, const char tag[TAG_SIZE])
{
    for (size_t i = 0; i < list->count; i++)
        if (is_tag(list->items[i].tag, tag))
            return &list->items[i];
    return NULL;
}

/* The list owns the bytes; they are constant only to the library. */
static uint8_t *bytes_of(const fractile_metadata *item)
{
    return (uint8_t *)item->data;
}

static uint32_t get_be32(const uint8_t *bytes)
{
    return (uint32_t)bytes[0] << 24 | (uint32_t)bytes[1] << 16 | (uint32_t)bytes[2] << 8 | bytes[3];
}

static void put_be32(uint8_t *bytes, uint32_t value)
{
    for (int i = 0; i < 4; i++)
        bytes[i] = (uint8_t)(value >> (24 - 8 * i));
}

static void put_density(uint8_t *bytes, double density)
{
    put_be32(bytes, (uint32_t)fmin(fmax(round(density), 1), INT32_MAX));
}

void free_metadata(metadata_list *list)
{
    for (size_t i = 0; i < list->count; i++)
        free(bytes_of(&list->items[i]));
    free(list->items);
    *list = (metadata_list){0};
}

/* Takes over `data`, which is NULL after a failed allocation. */
static bool adopt(metadata_list *list, const char tag[TAG_SIZE], uint8_t *data, size_t size)
{
    if (!data || !is_well_formed(tag, size) || (!is_text(tag) && find_item(list, tag))) {
        bool allocated = data != NULL;
        free(data);
        return allocated;
    }
    if (list->count == list->capacity) {
        size_t capacity = 2 * list->capacity + 4;
        fractile_metadata *items = realloc(list->items, capacity * sizeof *items);
        if (!items) {
            free(data);
            return false;
        }
        list->items = items;
        list->capacity = capacity;
    }
    list->items[list->count++] = (fractile_metadata){{tag[0], tag[1], tag[2], tag[3]}, data, size};
    return true;
}

bool add_prefixed(metadata_list *list, const char tag[4], const void *prefix, size_t prefix_size,
                  const uint8_t *data, size_t size)
{
    if (size == 0)
        return true;
    uint8_t *joined = malloc(prefix_size + size);
    if (joined) {
        memcpy(joined, prefix, prefix_size);
        memcpy(joined + prefix_size, data, size);
    }
    return adopt(list, tag, joined, prefix_size + size);
}

bool add_metadata(metadata_list *list, const char tag[4], const uint8_t *data, size_t size)
{
    return add_prefixed(list, tag, "", 0, data, size);
}

/* Returns NULL if out of memory. `size` comes as the data's and leaves as the result's. */
static uint8_t *deflate_after(const void *prefix, size_t prefix_size, const uint8_t *data,
                              size_t *size)
{
    uLongf deflated_size = compressBound(*size);
    uint8_t *joined = malloc(prefix_size + deflated_size);
    if (!joined ||
        compress2(joined + prefix_size, &deflated_size, data, *size, Z_BEST_COMPRESSION) != Z_OK) {
        free(joined);
        return NULL;
    }
    memcpy(joined, prefix, prefix_size);
    *size = prefix_size + deflated_size;
    return joined;
}

bool add_deflated(metadata_list *list, const char tag[4], const void *prefix, size_t prefix_size,
                  const uint8_t *data, size_t size)
{
    uint8_t *joined = deflate_after(prefix, prefix_size, data, &size);
    return adopt(list, tag, joined, size);
}

bool add_resolution(metadata_list *list, double across, double down, bool metric)
{
    uint8_t bytes[RESOLUTION_SIZE] = {[RESOLUTION_SIZE - 1] = metric};
    put_density(bytes, across);
    put_density(bytes + 4, down);
    return add_metadata(list, "pHYs", bytes, sizeof bytes);
}

/* May shorten the item to the part that does. */
static bool affects_appearance(fractile_metadata *item)
{
    if (is_tag(item->tag, "pHYs")) /* only if the pixels are not square */
        return get_be32(item->data) != get_be32(item->data + 4);
    if (!is_tag(item->tag, "eXIf"))
        return !is_text(item->tag);
    exif data = {bytes_of(item), item->size};
    if (exif_orientation(data) == ORIENTATION_UPRIGHT)
        return false;
    item->size = exif_keep_only_orientation(data);
    return true;
}

void strip_metadata(metadata_list *list)
{
    size_t kept = 0;
    for (size_t i = 0; i < list->count; i++) {
        if (affects_appearance(&list->items[i]))
            list->items[kept++] = list->items[i];
        else
            free(bytes_of(&list->items[i]));
    }
    list->count = kept;
}

/* Leaves the item as it is unless that makes it smaller. */
static bool pack_item(fractile_metadata *item, const char *packed_tag)
{
    uint8_t prefix[4];
    put_be32(prefix, (uint32_t)item->size);
    fractile_metadata packed = {.size = item->size};
    memcpy(packed.tag, packed_tag, TAG_SIZE);
    packed.data = deflate_after(prefix, sizeof prefix, item->data, &packed.size);
    if (!packed.data)
        return false;
    if (packed.size >= item->size) {
        free(bytes_of(&packed));
        return true;
    }
    uint8_t *plain = bytes_of(item);
    *item = packed;
    free(plain);
    return true;
}

/* NULL if the item is not worth trying. */
static const char *packed_tag_of(const fractile_metadata *item)
{
    for (size_t i = 0; i < COUNT_OF(packings) && item->size >= SMALLEST_TO_PACK; i++)
        if (is_tag(item->tag, packings[i].plain))
            return packings[i].packed;
    return NULL;
}

bool pack_metadata(metadata_list *list, problem *why)
{
    for (size_t i = 0; i < list->count; i++) {
        const char *tag = packed_tag_of(&list->items[i]);
        if (tag && !pack_item(&list->items[i], tag))
            return OUT_OF_MEMORY(why);
    }
    return true;
}

static bool add_inflated(metadata_list *list, const char *plain_tag, const fractile_metadata *item,
                         problem *why)
{
    uLongf size = item->size > 4 ? get_be32(item->data) : 0;
    if (size == 0 || size / MAX_DEFLATE_RATIO > item->size)
        return FAIL(why, "the %s metadata is damaged", plain_tag);
    uint8_t *data = malloc(size);
    int result = data ? uncompress(data, &size, item->data + 4, item->size - 4) : Z_MEM_ERROR;
    if (result == Z_OK)
        return adopt(list, plain_tag, data, size) || OUT_OF_MEMORY(why);
    free(data);
    if (result == Z_MEM_ERROR)
        return OUT_OF_MEMORY(why);
    return FAIL(why, "the %s metadata is damaged", plain_tag);
}

static bool unpack_item(metadata_list *list, const fractile_metadata *item, problem *why)
{
    for (size_t kind = 0; kind < COUNT_OF(packings); kind++)
        if (is_tag(item->tag, packings[kind].packed))
            return add_inflated(list, packings[kind].plain, item, why);
    return add_metadata(list, item->tag, item->data, item->size) || OUT_OF_MEMORY(why);
}

bool unpack_metadata(const fractile_info *info, metadata_list *list, problem *why)
{
    for (size_t i = 0; i < info->metadata_count; i++)
        if (!unpack_item(list, &info->metadata[i], why))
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

void rescale_metadata(metadata_list *list, const fractile_info *info, const fractile_image *image)
{
    if (image->width == info->width && image->height == info->height)
        return;
    double across = (double)image->width / info->width;
    double down = (double)image->height / info->height;
    /* Sides rounded to whole pixels must not make square pixels oblong. */
    if (fabs(across - down) <= 0.5 / info->width + 0.5 / info->height)
        across = down = info->width > info->height ? across : down;

    const fractile_metadata *item = find_item(list, "pHYs");
    if (item && item->data[RESOLUTION_SIZE - 1] != 0) {
        put_density(bytes_of(item), get_be32(item->data) * across);
        put_density(bytes_of(item) + 4, get_be32(item->data + 4) * down);
    }
    item = find_item(list, "eXIf");
    if (item) {
        exif data = {bytes_of(item), item->size};
        exif_scale_resolution(data, across, down);
        exif_set_size(data, image->width, image->height);
    }
}
