#include "format/container.h"

#include <string.h>

#include "core/arithmetic.h"
#include "core/image.h"

static const uint8_t magic[] = {0x89, 'F', 'I', 'C'};

enum {
    COLOUR = 1 << 0,
    SUBSAMPLED = 1 << 1,
    ALPHA = 1 << 2,
    DEEP = 1 << 3,
    PROJECTED = 1 << 4,
    METADATA = 1 << 5,
    KNOWN_FEATURES = (1 << 6) - 1,

    CHECKSUM_SIZE = 4,
    CHECKSUM_STRIDE = 8, /* bytes at a time */
    MAX_HEADER_SIZE = 96,
    /* A file is padded to at least a byte for this many pixels, which bounds what a tiny one
     * can make a decoder allocate. */
    PIXELS_PER_BYTE = 1 << 15
};

/* Entry [n][byte] is what a byte adds to the checksum when n more follow it. */
static void make_checksum_tables(uint32_t tables[CHECKSUM_STRIDE][256], int count)
{
    for (uint32_t byte = 0; byte < 256; byte++) {
        uint32_t crc = byte;
        for (int bit = 0; bit < 8; bit++)
            crc = (crc >> 1) ^ (crc & 1 ? 0xEDB88320U : 0);
        tables[0][byte] = crc;
    }
    for (int n = 1; n < count; n++)
        for (int byte = 0; byte < 256; byte++)
            tables[n][byte] = tables[0][tables[n - 1][byte] & 0xFF] ^ (tables[n - 1][byte] >> 8);
}

uint32_t fr_checksum(const uint8_t *data, size_t size)
{
    uint32_t tables[CHECKSUM_STRIDE][256];
    const bool is_long = size >= sizeof tables / sizeof **tables; /* enough to repay them all */
    make_checksum_tables(tables, is_long ? CHECKSUM_STRIDE : 1);
    uint32_t crc = UINT32_MAX;
    for (; is_long && size >= CHECKSUM_STRIDE; size -= CHECKSUM_STRIDE) {
        uint32_t next = 0;
        for (int n = CHECKSUM_STRIDE - 1; n >= 0; n--, crc >>= 8)
            next ^= tables[n][(crc ^ *data++) & 0xFF];
        crc = next;
    }
    for (size_t i = 0; i < size; i++)
        crc = tables[0][(crc ^ data[i]) & 0xFF] ^ (crc >> 8);
    return ~crc;
}

bool fractile_has_signature(const uint8_t *data, size_t size)
{
    return size >= sizeof magic && memcmp(data, magic, sizeof magic) == 0;
}

static size_t least_size(int width, int height)
{
    return (size_t)((uint64_t)width * (uint64_t)height / PIXELS_PER_BYTE);
}

fr_payload fr_container_payload(const fr_container *container)
{
    return (fr_payload){
        .width = container->width,
        .height = container->height,
        .plane_count = fr_colour_channels((uint32_t)container->channels),
        .subsampled = container->subsampled,
        .data = container->payload.data,
        .size = container->payload.size,
        .version = container->version,
    };
}

/* ---- Writing ---- */

void fr_put_chunk(fr_bytes *chunks, const fractile_metadata *metadata)
{
    fr_bytes_append(chunks, metadata->tag, sizeof metadata->tag);
    fr_put_sized(chunks, (fr_span){metadata->data, metadata->size});
}

static size_t make_header(const fr_container *container, uint8_t header[MAX_HEADER_SIZE])
{
    const unsigned features = (container->channels >= 3 ? COLOUR : 0) |
                              (container->subsampled ? SUBSAMPLED : 0) |
                              (fr_has_alpha((uint32_t)container->channels) ? ALPHA : 0) |
                              (container->depth == 16 ? DEEP : 0) |
                              (container->model == FRACTILE_MODEL_PROJECTED ? PROJECTED : 0) |
                              (container->chunks.size ? METADATA : 0);
    memcpy(header, magic, sizeof magic);
    uint8_t *out = fr_put_number(header + sizeof magic, (uint64_t)container->version);
    out = fr_put_number(out, features);
    out = fr_put_number(out, (uint64_t)container->width);
    out = fr_put_number(out, (uint64_t)container->height);
    if (features & DEEP) {
        out = fr_put_number(out, (uint64_t)container->range.low);
        out = fr_put_number(out, (uint64_t)container->range.high);
    }
    if (features & METADATA)
        out = fr_put_number(out, container->chunks.size);
    if (features & ALPHA)
        out = fr_put_number(out, container->alpha.size);
    return (size_t)(fr_put_number(out, container->payload.size) - header);
}

size_t fr_container_size(const fr_container *container)
{
    uint8_t header[MAX_HEADER_SIZE];
    const size_t size = make_header(container, header) + container->chunks.size +
                        container->alpha.size + container->payload.size + CHECKSUM_SIZE;
    const size_t least = least_size(container->width, container->height);
    return size > least ? size : least;
}

fractile_status fr_container_write(fractile_context *context, const fr_container *container,
                                   fr_bytes *file)
{
    uint8_t header[MAX_HEADER_SIZE];
    file->size = 0;
    fr_bytes_append(file, header, make_header(container, header));
    fr_bytes_append(file, container->chunks.data, container->chunks.size);
    fr_bytes_append(file, container->alpha.data, container->alpha.size);
    fr_bytes_append(file, container->payload.data, container->payload.size);
    for (size_t i = file->size, end = fr_container_size(container) - CHECKSUM_SIZE; i < end; i++)
        fr_bytes_put(file, 0);
    const uint32_t checksum = fr_checksum(file->data, file->size);
    for (int i = 0; i < CHECKSUM_SIZE; i++)
        fr_bytes_put(file, (uint8_t)(checksum >> 8 * i));
    return file->failed ? fr_out_of_memory(context) : FRACTILE_OK;
}

/* ---- Reading ---- */

bool fr_take_chunk(fr_span *chunks, fractile_metadata *metadata)
{
    fr_span rest = *chunks, tag, body;
    if (!fr_take_span(&rest, sizeof metadata->tag, &tag) || !fr_take_sized(&rest, &body))
        return false;
    *metadata = (fractile_metadata){.data = body.data, .size = body.size};
    memcpy(metadata->tag, tag.data, tag.size);
    *chunks = rest;
    return true;
}

typedef struct header_fields {
    uint64_t version, features, width, height, low, high;
} header_fields;

/* False if the file ends before its parts do. */
static bool take_parts(fr_span input, header_fields *fields, fr_container *container)
{
    uint64_t chunks = 0, alpha = 0, payload;
    return fr_take_number(&input, &fields->width) && fr_take_number(&input, &fields->height) &&
           (!(fields->features & DEEP) ||
            (fr_take_number(&input, &fields->low) && fr_take_number(&input, &fields->high))) &&
           (!(fields->features & METADATA) || fr_take_number(&input, &chunks)) &&
           (!(fields->features & ALPHA) || fr_take_number(&input, &alpha)) &&
           fr_take_number(&input, &payload) && fr_take_span(&input, chunks, &container->chunks) &&
           fr_take_span(&input, alpha, &container->alpha) &&
           fr_take_span(&input, payload, &container->payload);
}

static bool checksum_matches(const uint8_t *data, size_t size)
{
    uint32_t stored = 0;
    for (size_t i = 0; i < CHECKSUM_SIZE; i++)
        stored |= (uint32_t)data[size - CHECKSUM_SIZE + i] << 8 * i;
    return stored == fr_checksum(data, size - CHECKSUM_SIZE);
}

static fractile_status damaged(fractile_context *context, const char *how)
{
    return FR_FAIL(context, FRACTILE_ERROR_DAMAGED, "the file is damaged: %s", how);
}

static const char cut_short[] = "it is cut short";

static void accept_layout(const header_fields *fields, fr_container *container)
{
    container->width = (int)fields->width;
    container->height = (int)fields->height;
    container->channels = (fields->features & COLOUR ? 3 : 1) + (fields->features & ALPHA ? 1 : 0);
    container->depth = fields->features & DEEP ? 16 : 8;
}

static fractile_status accept_fields(fractile_context *context, const header_fields *fields,
                                     size_t size, fr_container *container)
{
    if (fields->width == 0 || fields->height == 0 || fields->low > fields->high ||
        fields->high > UINT16_MAX || (fields->features & (COLOUR | SUBSAMPLED)) == SUBSAMPLED)
        return damaged(context, "its header contradicts itself");
    FR_TRY(fr_check_size(context, fields->width, fields->height));
    container->version = (int)fields->version;
    accept_layout(fields, container);
    if (size < least_size(container->width, container->height))
        return damaged(context, "it is too short for the size that it claims");
    container->range = (fr_value_range){(int)fields->low, (int)fields->high};
    container->model =
        fields->features & PROJECTED ? FRACTILE_MODEL_PROJECTED : FRACTILE_MODEL_BLOCKS;
    container->subsampled = fields->features & SUBSAMPLED;

    fr_span chunks = container->chunks;
    for (fractile_metadata metadata; chunks.size > 0;)
        if (!fr_take_chunk(&chunks, &metadata))
            return damaged(context, "its metadata is not valid");
    return FRACTILE_OK;
}

static fractile_status check_magic(fractile_context *context, const uint8_t *data, size_t size)
{
    if (!data || size == 0)
        return FR_FAIL(context, FRACTILE_ERROR_DAMAGED, "the file is empty");
    if (memcmp(data, magic, size < sizeof magic ? size : sizeof magic) != 0)
        return FR_FAIL(context, FRACTILE_ERROR_DAMAGED, "not a .fic file");
    return size < sizeof magic + CHECKSUM_SIZE ? damaged(context, cut_short) : FRACTILE_OK;
}

static bool is_known(const header_fields *fields)
{
    return fields->version >= FR_FIRST_VERSION && fields->version <= FR_FORMAT_VERSION &&
           fields->features <= KNOWN_FEATURES;
}

static fractile_status unsupported(fractile_context *context, const header_fields *fields)
{
    return FR_FAIL(
        context, FRACTILE_ERROR_UNSUPPORTED,
        "the file needs a newer Fractile: it has format version %llu and features 0x%llx",
        (unsigned long long)fields->version, (unsigned long long)fields->features);
}

fractile_status fr_container_read(fractile_context *context, const uint8_t *data, size_t size,
                                  fr_container *container)
{
    *container = (fr_container){0};
    FR_TRY(check_magic(context, data, size));
    fr_span input = {data + sizeof magic, size - sizeof magic - CHECKSUM_SIZE};
    header_fields fields = {.high = UINT8_MAX};
    if (!fr_take_number(&input, &fields.version) || !fr_take_number(&input, &fields.features))
        return damaged(context, cut_short);
    if (is_known(&fields) && !take_parts(input, &fields, container))
        return damaged(context, cut_short);
    if (!checksum_matches(data, size))
        return damaged(context, "its checksum is wrong");
    if (!is_known(&fields))
        return unsupported(context, &fields);
    return accept_fields(context, &fields, size, container);
}

fractile_status fr_container_probe(fractile_context *context, const uint8_t *data, size_t size,
                                   fr_container *container)
{
    *container = (fr_container){0};
    FR_TRY(check_magic(context, data, size));
    fr_span input = {data + sizeof magic, size - sizeof magic};
    header_fields fields = {0};
    if (!fr_take_number(&input, &fields.version) || !fr_take_number(&input, &fields.features))
        return damaged(context, cut_short);
    if (!is_known(&fields))
        return unsupported(context, &fields);
    if (!fr_take_number(&input, &fields.width) || !fr_take_number(&input, &fields.height))
        return damaged(context, cut_short);
    if (fields.width == 0 || fields.width > FRACTILE_MAX_SIDE || fields.height == 0 ||
        fields.height > FRACTILE_MAX_SIDE)
        return damaged(context, "no picture has the size that it claims");
    accept_layout(&fields, container);
    return FRACTILE_OK;
}
