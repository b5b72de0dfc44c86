/* Finds plain bytes in the chunks that PNG has for them, and in the "raw profiles" of hexadecimal
 * text that ImageMagick, Exiv2 and ExifTool write. */
#include "core/arithmetic.h"
#include "metadata/item.h"

#define XMP_SIGNATURE "http://ns.adobe.com/xap/1.0/"

typedef struct place {
    const char *tag;     /* of a chunk of its own, */
    const char *keyword; /* or of a text chunk */
    fractile_metadata_kind kind;
    bool hexadecimal;
    bool shared; /* with another kind, so that only JPEG's signature tells which it holds */
} place;

#define RAW_PROFILE(type) .keyword = FR_RAW_PROFILE_KEYWORD type, .hexadecimal = true

/* The preferred ones first. */
static const place places[] = {
    {.kind = FRACTILE_METADATA_PROFILE, .tag = "iCCP"},
    {.kind = FRACTILE_METADATA_EXIF, .tag = "eXIf"},
    {.kind = FRACTILE_METADATA_EXIF, RAW_PROFILE("exif")},
    {.kind = FRACTILE_METADATA_EXIF, RAW_PROFILE("APP1"), .shared = true},
    {.kind = FRACTILE_METADATA_XMP, .keyword = FR_XMP_KEYWORD},
    {.kind = FRACTILE_METADATA_XMP, RAW_PROFILE("xmp")},
    {.kind = FRACTILE_METADATA_XMP, RAW_PROFILE("APP1"), .shared = true},
    {.kind = FRACTILE_METADATA_IPTC, RAW_PROFILE("8bim")},
    {.kind = FRACTILE_METADATA_IPTC, RAW_PROFILE("iptc")},
};

static bool skip_past(fractile_metadata *rest, uint8_t end)
{
    const uint8_t *found = rest->size > 0 ? memchr(rest->data, end, rest->size) : NULL;
    if (!found)
        return false;
    rest->size -= (size_t)(found + 1 - rest->data);
    rest->data = found + 1;
    return true;
}

static bool skip_fields(fractile_metadata *rest, uint8_t end, int count)
{
    while (count > 0 && skip_past(rest, end))
        count--;
    return count == 0;
}

static bool skip_deflate_method(fractile_metadata *rest)
{
    return fr_skip_prefix(rest, "\0", 1);
}

/* `rest` is what follows the keyword. */
static fractile_status read_text(fractile_context *context, fractile_metadata rest,
                                 fractile_metadata *text)
{
    bool deflated = fr_has_tag(&rest, "zTXt");
    bool sound = !deflated || skip_deflate_method(&rest);
    if (fr_has_tag(&rest, "iTXt")) { /* a flag, the method, a language and a translated keyword */
        deflated = fr_skip_prefix(&rest, "\1", 1);
        sound = skip_fields(&rest, 0, deflated ? 3 : 4);
    }
    if (!sound)
        return fr_damaged_item(context, rest.tag);
    return deflated ? fr_inflate_item(context, &rest, text) : fr_copy_item(context, &rest, text);
}

static int hexadecimal_digit(uint8_t character)
{
    const int letter = character | ('a' - 'A');
    if (character >= '0' && character <= '9')
        return character - '0';
    return letter >= 'a' && letter <= 'f' ? letter - 'a' + 10 : -1;
}

/* An empty line, the type and the size come before the digits. */
static fractile_status read_raw_profile(fractile_context *context, fractile_metadata text,
                                        fractile_metadata *plain)
{
    if (!skip_fields(&text, '\n', 3))
        return fr_damaged_item(context, text.tag);
    fr_bytes bytes = {0};
    int high = -1;
    for (size_t i = 0; i < text.size; i++) {
        const int digit = hexadecimal_digit(text.data[i]);
        if (digit < 0)
            continue;
        if (high >= 0)
            fr_bytes_put(&bytes, (uint8_t)(16 * high + digit));
        high = high < 0 ? digit : -1;
    }
    return fr_finish_item(context, text.tag, &bytes, plain);
}

static fractile_status read_text_chunk(fractile_context *context, const place *where,
                                       fractile_metadata chunk, fractile_metadata *content)
{
    if (!fr_skip_prefix(&chunk, where->keyword, strlen(where->keyword) + 1))
        return FRACTILE_OK;
    if (!where->hexadecimal)
        return read_text(context, chunk, content);
    fractile_metadata text = {0};
    FR_TRY(read_text(context, chunk, &text));
    const fractile_status status = read_raw_profile(context, text, content);
    fractile_metadata_free(&text);
    return status;
}

static fractile_status read_chunk(fractile_context *context, const place *where,
                                  fractile_metadata chunk, fractile_metadata *content)
{
    if (where->keyword)
        return read_text_chunk(context, where, chunk, content);
    if (where->kind != FRACTILE_METADATA_PROFILE)
        return fr_copy_item(context, &chunk, content);
    if (!skip_past(&chunk, 0) || !skip_deflate_method(&chunk)) /* after the profile's name */
        return fr_damaged_item(context, chunk.tag);
    return fr_inflate_item(context, &chunk, content);
}

static bool skip_jpeg_signature(fractile_metadata *content, fractile_metadata_kind kind)
{
    if (kind == FRACTILE_METADATA_EXIF)
        return fr_skip_prefix(content, FR_EXIF_SIGNATURE, sizeof FR_EXIF_SIGNATURE);
    return kind == FRACTILE_METADATA_XMP &&
           fr_skip_prefix(content, XMP_SIGNATURE, sizeof XMP_SIGNATURE);
}

static bool stands_for(const fractile_metadata *item, const char *tag)
{
    const char *unpacked = fr_unpacked_tag(item);
    return unpacked ? strcmp(unpacked, tag) == 0 : fr_has_tag(item, tag);
}

static bool may_be_at(const place *where, const fractile_metadata *item)
{
    if (where->tag)
        return stands_for(item, where->tag);
    return (stands_for(item, "tEXt") || stands_for(item, "zTXt") || stands_for(item, "iTXt")) &&
           !fr_packs_other_keyword(item, where->keyword);
}

/* Leaves `plain` empty if the item is not at that place. */
static fractile_status read_item(fractile_context *context, const place *where,
                                 const fractile_metadata *item, fractile_metadata *plain)
{
    fractile_metadata chunk;
    FR_TRY(fractile_metadata_unpack(context, item, &chunk));
    fractile_metadata content = {0};
    fractile_status status = read_chunk(context, where, chunk, &content);
    fractile_metadata rest = {.data = content.data, .size = content.size};
    if (status == FRACTILE_OK && (skip_jpeg_signature(&rest, where->kind) || !where->shared))
        status = fr_copy_item(context, &rest, plain);
    fractile_metadata_free(&content);
    fractile_metadata_free(&chunk);
    return status;
}

fractile_status fractile_metadata_get(fractile_context *context, const fractile_metadata *items,
                                      size_t count, fractile_metadata_kind kind,
                                      fractile_metadata *plain)
{
    *plain = (fractile_metadata){0};
    FR_TRY(fr_check_kind(context, kind));
    if (count > 0)
        FR_TRY(fr_check_item(context, items));
    for (const place *where = places; where < places + FR_COUNT_OF(places); where++)
        for (size_t i = 0; where->kind == kind && i < count && plain->size == 0; i++)
            if (may_be_at(where, &items[i]))
                FR_TRY(read_item(context, where, &items[i], plain));
    return FRACTILE_OK;
}
