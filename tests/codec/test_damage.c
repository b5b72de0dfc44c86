#include <stdlib.h>
#include <string.h>

#include "codec/fixture.h"
#include "format/container.h"

TestSuite(damage, .init = set_up, .fini = tear_down);

enum { VERSION_AT = 4, FEATURES_AT = 5, HEADER_END = 10, ROOM = 4096 };

static const fractile_encoded *small_file(void)
{
    const fractile_encoded *file =
        encode(keep(test_photo_crop("coffee", 3, 300, 200, 48, 40)), with_residual(at_quality(60)));
    cr_assert_leq(file->size, ROOM);
    return file;
}

static fractile_status status_of(const uint8_t *data, size_t size)
{
    fractile_image image;
    const fractile_status status = fractile_decode(codec, data, size, NULL, &image);
    cr_assert_eq(image.pixels != NULL, status == FRACTILE_OK);
    fractile_image_free(&image);
    return status;
}

static void reseal(uint8_t *data, size_t size)
{
    const uint32_t checksum = fr_checksum(data, size - 4);
    for (size_t i = 0; i < 4; i++)
        data[size - 4 + i] = (uint8_t)(checksum >> 8 * i);
}

Test(damage, the_checksum_is_crc_32)
{
    cr_assert_eq(fr_checksum((const uint8_t *)"123456789", 9), 0xCBF43926);
    static uint8_t long_run[10007];
    for (size_t i = 0; i < sizeof long_run; i++)
        long_run[i] = (uint8_t)(i * i / 7);
    cr_assert_eq(fr_checksum(long_run, sizeof long_run), 0x969A041D);
}

Test(damage, every_truncation_is_refused)
{
    const fractile_encoded *file = small_file();
    for (size_t size = 0; size < file->size; size++) {
        cr_assert_eq(status_of(file->data, size), FRACTILE_ERROR_DAMAGED, "at %zu", size);
        cr_assert(strstr(fractile_detail(codec), size ? "cut short" : "empty"), "%s",
                  fractile_detail(codec));
    }
}

Test(damage, every_change_of_one_byte_is_refused)
{
    const fractile_encoded *file = small_file();
    uint8_t copy[ROOM];
    memcpy(copy, file->data, file->size);
    size_t accepted = 0;
    for (size_t at = 0; at < file->size; at++) {
        for (int change = 0; change < 255; change++) {
            fractile_image image;
            copy[at]++;
            accepted +=
                fractile_decode(codec, copy, file->size, NULL, &image) != FRACTILE_ERROR_DAMAGED;
        }
        copy[at]++;
    }
    cr_assert_eq(accepted, 0);
}

Test(damage, a_newer_version_or_feature_is_named_as_such)
{
    const fractile_encoded *file = small_file();
    for (int at = VERSION_AT; at <= FEATURES_AT; at++) {
        uint8_t copy[ROOM];
        memcpy(copy, file->data, file->size);
        copy[at] |= 0x40;
        reseal(copy, file->size);
        cr_assert_eq(status_of(copy, file->size), FRACTILE_ERROR_UNSUPPORTED);
        cr_assert(strstr(fractile_detail(codec), "newer"));
    }
}

Test(damage, a_wrong_code_under_a_right_checksum_does_no_harm)
{
    const fractile_encoded *file = small_file();
    int refused = 0;
    for (size_t at = HEADER_END; at < file->size - 4; at++) {
        uint8_t copy[ROOM];
        memcpy(copy, file->data, file->size);
        copy[at] ^= 0x55;
        reseal(copy, file->size);
        const fractile_status status = status_of(copy, file->size);
        cr_assert(status == FRACTILE_OK || status == FRACTILE_ERROR_DAMAGED);
        refused += status != FRACTILE_OK;
    }
    cr_assert_gt(refused, 0);
}

Test(damage, a_tiny_file_cannot_claim_a_huge_picture)
{
    /* 16383 by 16383 is within the limit. */
    uint8_t file[] = {0x89, 'F', 'I', 'C', 1, 0, 0xFF, 0x7F, 0xFF, 0x7F, 2, 0, 0, 0, 0, 0, 0};
    reseal(file, sizeof file);
    cr_assert_eq(status_of(file, sizeof file), FRACTILE_ERROR_DAMAGED);
    cr_assert(strstr(fractile_detail(codec), "too short"));
}

Test(damage, a_large_blank_picture_is_padded_to_be_believed)
{
    const fractile_image *blank = keep(test_image(TEST_FLAT, 2048, 1536, 1, 8, 0));
    fractile_encode_settings settings = at_quality(60);
    settings.effort = 1;
    const fractile_encoded *file = encode(blank, settings);
    cr_assert_geq(file->size, 2048 * 1536 / 32768);
    cr_assert_gt(test_psnr(blank, decode(file, plainly())), 48);
}

Test(damage, the_pixel_limit_holds_for_input_and_for_scaled_output)
{
    const fractile_encoded *file = small_file();
    fractile_context_settings settings;
    fractile_context_defaults(&settings);
    settings.max_pixels = (uint64_t)48 * 40;
    fractile_context *limited;
    cr_assert_eq(fractile_context_create(&settings, &limited), FRACTILE_OK);
    fractile_image image;
    fractile_encoded *encoded;
    const fractile_decode_settings larger = at_scale(1.1);
    ASSERT_OK(limited, fractile_decode(limited, file->data, file->size, NULL, &image));
    fractile_image_free(&image);
    cr_assert_eq(fractile_decode(limited, file->data, file->size, &larger, &image),
                 FRACTILE_ERROR_LIMIT);
    cr_assert_eq(
        fractile_encode(limited, keep(test_image(TEST_FLAT, 49, 40, 1, 8, 0)), NULL, &encoded),
        FRACTILE_ERROR_LIMIT);
    fractile_context_destroy(limited);
}
