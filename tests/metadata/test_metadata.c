#include <fractile/metadata.h>
#include <stdlib.h>
#include <string.h>
#include <zlib.h>

#include "support/support.h"

enum { KIND_COUNT = FRACTILE_METADATA_IPTC + 1 };

static fractile_context *context;

static void open_context(void)
{
    context = test_context();
}

static void close_context(void)
{
    fractile_context_destroy(context);
}

TestSuite(metadata, .init = open_context, .fini = close_context);

static fractile_metadata item_of(const char *tag, const void *data, size_t size)
{
    return (fractile_metadata){{tag[0], tag[1], tag[2], tag[3]}, data, size};
}

#define ITEM(tag, bytes) item_of(tag, bytes, sizeof(bytes) - 1)

static void assert_holds(const fractile_metadata *items, size_t count, fractile_metadata_kind kind,
                         const void *expected, size_t size)
{
    fractile_metadata plain;
    ASSERT_OK(context, fractile_metadata_get(context, items, count, kind, &plain));
    cr_assert_eq(plain.size, size, "kind %d", kind);
    cr_assert(size == 0 ? !plain.data : memcmp(plain.data, expected, size) == 0);
    fractile_metadata_free(&plain);
}

static void check_round_trip(size_t size)
{
    uint8_t *bytes = malloc(size + KIND_COUNT);
    for (size_t i = 0; i < size + KIND_COUNT; i++)
        bytes[i] = (uint8_t)(i * 7);
    fractile_metadata items[KIND_COUNT];
    for (int kind = 0; kind < KIND_COUNT; kind++)
        ASSERT_OK(context, fractile_metadata_make(context, kind, bytes + kind, size, &items[kind]));
    fractile_encode_settings settings;
    fractile_encode_defaults(&settings);
    settings.metadata = items;
    settings.metadata_count = KIND_COUNT;
    fractile_image image = test_image(TEST_FLAT, 8, 8, 3, 8, 0);
    fractile_encoded *encoded = NULL;
    fractile_info *info = NULL;
    ASSERT_OK(context, fractile_encode(context, &image, &settings, &encoded));
    ASSERT_OK(context, fractile_read_info(context, encoded->data, encoded->size, &info));
    cr_assert_lt(encoded->size, 2000 + size / 10, "what repeats is stored deflated");
    for (int kind = 0; kind < KIND_COUNT; kind++) {
        assert_holds(info->metadata, info->metadata_count, kind, bytes + kind, size);
        fractile_metadata_free(&items[kind]);
    }
    fractile_info_free(info);
    fractile_encoded_free(encoded);
    fractile_image_free(&image);
    free(bytes);
}

Test(metadata, every_kind_comes_back_from_a_file)
{
    check_round_trip(1);
    check_round_trip(5000);
    check_round_trip(1100000);
}

Test(metadata, what_is_not_there_is_empty)
{
    const fractile_metadata items[] = {ITEM("tEXt", "Title\0Cat"), ITEM("gAMA", "\0\0\0\1"),
                                       item_of("iTXt", NULL, 0)};
    for (int kind = 0; kind < KIND_COUNT; kind++) {
        assert_holds(NULL, 0, kind, NULL, 0);
        assert_holds(items, 3, kind, NULL, 0);
    }
}

Test(metadata, the_places_that_other_programs_use_are_read)
{
    const fractile_metadata items[] = {
        ITEM("tEXt", "Raw profile type APP1\0\ngeneric\n  8\n457869\n6600004D4d\n"),
        ITEM("iTXt", "XML:com.adobe.xmp\0\0\0en\0XMP\0<x/>"),
        ITEM("tEXt", "Raw profile type 8bim\0\n8bim\n  2\n3842\n"),
        ITEM("eXIf", "Exif\0\0II"),
    };
    assert_holds(items, 3, FRACTILE_METADATA_EXIF, "MM", 2);
    assert_holds(items, 4, FRACTILE_METADATA_EXIF, "II", 2);
    assert_holds(items, 1, FRACTILE_METADATA_XMP, NULL, 0);
    assert_holds(items, 4, FRACTILE_METADATA_XMP, "<x/>", 4);
    assert_holds(items, 4, FRACTILE_METADATA_IPTC, "8B", 2);
}

Test(metadata, exif_loses_the_signature_of_jpeg)
{
    fractile_metadata item;
    ASSERT_OK(context, fractile_metadata_make(context, FRACTILE_METADATA_EXIF,
                                              (const uint8_t *)"Exif\0\0MM", 8, &item));
    cr_assert(memcmp(item.tag, "eXIf", 4) == 0 && item.size == 2 && item.data[0] == 'M');
    fractile_metadata_free(&item);
}

Test(metadata, a_packed_item_is_its_size_and_a_zlib_stream)
{
    static const uint8_t text[300] = "Title";
    const fractile_metadata chunk = item_of("tEXt", text, sizeof text);
    fractile_metadata item;
    ASSERT_OK(context, fractile_metadata_pack(context, &chunk, &item));
    cr_assert(memcmp(item.tag, "zTEX", 4) == 0 && memcmp(item.data, "\0\0\1\x2C", 4) == 0);
    uint8_t inflated[sizeof text];
    cr_assert_eq(uncompress(inflated, &(uLongf){sizeof text}, item.data + 4, item.size - 4), Z_OK);
    cr_assert_arr_eq(inflated, text, sizeof text);

    fractile_metadata back;
    ASSERT_OK(context, fractile_metadata_unpack(context, &item, &back));
    cr_assert(memcmp(back.tag, "tEXt", 4) == 0 && back.size == sizeof text);
    cr_assert_arr_eq(back.data, text, sizeof text);
    fractile_metadata_free(&back);
    fractile_metadata_free(&item);
}

Test(metadata, an_item_that_is_cut_anywhere_is_damaged)
{
    static const uint8_t zeros[500];
    for (int kind = FRACTILE_METADATA_PROFILE; kind <= FRACTILE_METADATA_EXIF; kind++) {
        fractile_metadata item;
        ASSERT_OK(context, fractile_metadata_make(context, kind, zeros, sizeof zeros, &item));
        for (size_t size = 0; size < item.size; size++) {
            const fractile_metadata cut = item_of(item.tag, item.data, size);
            fractile_metadata plain;
            cr_assert_eq(fractile_metadata_get(context, &cut, 1, kind, &plain),
                         FRACTILE_ERROR_DAMAGED);
            cr_assert(!plain.data && strstr(fractile_detail(context), "metadata is damaged"));
        }
        fractile_metadata_free(&item);
    }
}

Test(metadata, sizes_beyond_the_limit_are_refused_both_ways)
{
    const size_t size = FRACTILE_MAX_METADATA_SIZE + 1;
    uint8_t *zeros = calloc(size, 1);
    static uint8_t chunk[1 << 20] = "ICC";
    uLongf deflated_size = sizeof chunk - 5;
    cr_assert_eq(compress2(chunk + 5, &deflated_size, zeros, size, 1), Z_OK);
    const fractile_metadata item = item_of("iCCP", chunk, 5 + deflated_size);
    fractile_metadata result;
    cr_assert_eq(fractile_metadata_get(context, &item, 1, FRACTILE_METADATA_PROFILE, &result),
                 FRACTILE_ERROR_DAMAGED);
    cr_assert_eq(fractile_metadata_make(context, FRACTILE_METADATA_XMP, zeros, size, &result),
                 FRACTILE_ERROR_ARGUMENT);
    free(zeros);
}

Test(metadata, senseless_arguments_are_refused)
{
    const uint8_t byte = 0;
    fractile_metadata result;
    cr_assert_eq(
        fractile_metadata_make(context, (fractile_metadata_kind)KIND_COUNT, &byte, 1, &result),
        FRACTILE_ERROR_ARGUMENT);
    cr_assert_eq(fractile_metadata_make(context, FRACTILE_METADATA_XMP, &byte, 0, &result),
                 FRACTILE_ERROR_ARGUMENT);
    cr_assert_eq(fractile_metadata_get(context, NULL, 1, FRACTILE_METADATA_XMP, &result),
                 FRACTILE_ERROR_ARGUMENT);
    fractile_metadata_free(NULL);
}

/* The cut shows whether the rest is inflated, which for a stranger's file could take long. */
Test(metadata, other_text_is_not_unpacked_to_look_for_a_keyword)
{
    static const char other[] = "Comment\0\0\0\0\0words",
                      wanted[] = "XML:com.adobe.xmp\0\0\0\0\0<x/>";
    for (int i = 0; i < 2; i++) {
        enum { HEADER = 4, CUT = 3 };
        const size_t length = (i ? sizeof wanted : sizeof other) - 1;
        uint8_t packed[128] = {0, 0, 0, (uint8_t)length};
        uLongf size = sizeof packed - HEADER;
        cr_assert_eq(compress(packed + HEADER, &size, (const Bytef *)(i ? wanted : other), length),
                     Z_OK);
        const fractile_metadata item = item_of("zITX", packed, HEADER + size - CUT);
        fractile_metadata plain;
        cr_assert_eq(fractile_metadata_get(context, &item, 1, FRACTILE_METADATA_XMP, &plain),
                     i ? FRACTILE_ERROR_DAMAGED : FRACTILE_OK);
        cr_assert_eq(plain.size, 0);
    }
}
