/* Puts plain bytes into the PNG chunk where other programs look for them. */
#include <stdio.h>

#include "metadata/pack.h"

/* Pillow refuses a whole PNG if one of its texts inflates to more. */
enum { LARGEST_DEFLATED_TEXT = 1000000 };
enum { BYTES_A_LINE = 36 };

static void append_text(fr_bytes *chunk, const uint8_t *text, size_t size, bool deflated)
{
    if (deflated)
        fr_append_deflated(chunk, text, size);
    else
        fr_bytes_append(chunk, text, size);
}

/* Each of the next four returns the chunk's tag. */

/* libpng ignores a shorter chunk, so empty blocks go in after the stream's header. */
static const char *write_profile(fr_bytes *chunk, fractile_metadata plain)
{
    enum { SHORTEST_CHUNK = 92, ZLIB_HEADER_SIZE = 2 };
    static const char name_and_method[] = "ICC\0";
    static const uint8_t empty_block[] = {0, 0, 0, 0xFF, 0xFF};
    fr_bytes stream = {0};
    fr_append_deflated(&stream, plain.data, plain.size);
    chunk->failed = stream.failed;
    if (!stream.failed) {
        const size_t rest = stream.size - ZLIB_HEADER_SIZE;
        fr_bytes_append(chunk, name_and_method, sizeof name_and_method);
        fr_bytes_append(chunk, stream.data, ZLIB_HEADER_SIZE);
        while (!chunk->failed && chunk->size + rest < SHORTEST_CHUNK)
            fr_bytes_append(chunk, empty_block, sizeof empty_block);
        fr_bytes_append(chunk, stream.data + ZLIB_HEADER_SIZE, rest);
    }
    fr_bytes_free(&stream);
    return "iCCP";
}

static const char *write_exif(fr_bytes *chunk, fractile_metadata plain)
{
    fr_skip_prefix(&plain, FR_EXIF_SIGNATURE, sizeof FR_EXIF_SIGNATURE);
    fr_bytes_append(chunk, plain.data, plain.size);
    return "eXIf";
}

static const char *write_xmp(fr_bytes *chunk, fractile_metadata plain)
{
    const bool deflated = plain.size <= LARGEST_DEFLATED_TEXT;
    const uint8_t fields[] = {deflated, 0, 0, 0}; /* the method, no language, no translation */
    fr_bytes_append(chunk, FR_XMP_KEYWORD, sizeof FR_XMP_KEYWORD);
    fr_bytes_append(chunk, fields, sizeof fields);
    append_text(chunk, plain.data, plain.size, deflated);
    return "iTXt";
}

static void spell_raw_profile(fr_bytes *text, const char *type, fractile_metadata plain)
{
    static const char digits[] = "0123456789abcdef";
    char header[48];
    const int length = snprintf(header, sizeof header, "\n%s\n%8zu", type, plain.size);
    fr_bytes_append(text, header, (size_t)length);
    for (size_t i = 0; i < plain.size; i++) {
        if (i % BYTES_A_LINE == 0)
            fr_bytes_put(text, '\n');
        fr_bytes_put(text, (uint8_t)digits[plain.data[i] / 16]);
        fr_bytes_put(text, (uint8_t)digits[plain.data[i] % 16]);
    }
    fr_bytes_put(text, '\n');
}

static const char *write_iptc(fr_bytes *chunk, fractile_metadata plain)
{
    static const char keyword[] = FR_RAW_PROFILE_KEYWORD "iptc";
    fr_bytes text = {0};
    spell_raw_profile(&text, "iptc", plain);
    const bool deflated = text.size <= LARGEST_DEFLATED_TEXT;
    fr_bytes_append(chunk, keyword, sizeof keyword);
    if (deflated)
        fr_bytes_put(chunk, 0); /* the method */
    append_text(chunk, text.data, text.size, deflated);
    chunk->failed |= text.failed;
    fr_bytes_free(&text);
    return deflated ? "zTXt" : "tEXt";
}

fractile_status fractile_metadata_make(fractile_context *context, fractile_metadata_kind kind,
                                       const uint8_t *data, size_t size, fractile_metadata *item)
{
    static const char *(*const writers[])(fr_bytes *, fractile_metadata) = {
        [FRACTILE_METADATA_PROFILE] = write_profile,
        [FRACTILE_METADATA_EXIF] = write_exif,
        [FRACTILE_METADATA_XMP] = write_xmp,
        [FRACTILE_METADATA_IPTC] = write_iptc,
    };
    *item = (fractile_metadata){0};
    FR_TRY(fr_check_kind(context, kind));
    if (!data || size == 0)
        return FR_FAIL(context, FRACTILE_ERROR_ARGUMENT, "the metadata is missing");
    if (size > FRACTILE_MAX_METADATA_SIZE)
        return FR_FAIL(context, FRACTILE_ERROR_ARGUMENT, "%zu bytes of metadata are over %zu", size,
                       FRACTILE_MAX_METADATA_SIZE);
    fr_bytes bytes = {0};
    const char *tag = writers[kind](&bytes, (fractile_metadata){.data = data, .size = size});
    fractile_metadata chunk = {0};
    FR_TRY(fr_finish_item(context, tag, &bytes, &chunk));
    const fractile_status status = fractile_metadata_pack(context, &chunk, item);
    fractile_metadata_free(&chunk);
    return status;
}
