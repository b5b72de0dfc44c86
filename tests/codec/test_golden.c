/* Files of each format version, which must decode to the same pixels for ever. golden/make.py says
 * how they are made. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "codec/fixture.h"
#include "core/image.h"
#include "format/container.h"

TestSuite(golden, .init = set_up, .fini = tear_down);

enum { LEAST_CHECKSUMS = 80, LARGEST_FILE = 8192 };

/* The CRC-32 of the samples, row by row, 16-bit ones with their high byte first. */
static uint32_t checksum_of(const fractile_image *image)
{
    const int channels = (int)image->channels;
    fr_bytes bytes = {0};
    for (int y = 0; y < (int)image->height; y++) {
        for (int i = 0; i < (int)image->width * channels; i++) {
            const int sample = fr_image_get(image, i / channels, y, i % channels);
            if (image->depth == 16)
                fr_bytes_put(&bytes, (uint8_t)(sample >> 8));
            fr_bytes_put(&bytes, (uint8_t)sample);
        }
    }
    const uint32_t checksum = fr_checksum(bytes.data, bytes.size);
    fr_bytes_free(&bytes);
    return checksum;
}

static FILE *open_golden(uint32_t version, const char *name)
{
    char path[4096];
    (void)snprintf(path, sizeof path, "%s/tests/codec/golden/v%u/%s", SOURCE_ROOT, version, name);
    FILE *stream = fopen(path, "rb");
    cr_assert_not_null(stream, "%s", path);
    return stream;
}

/* A line has a file's name, a scale, an iteration count and the checksum. */
static void check_line(uint32_t version, char *line)
{
    char *rest = strchr(line, ' ');
    cr_assert_not_null(rest, "%s", line);
    *rest++ = 0;
    fractile_decode_settings settings = at_scale(strtod(rest, &rest));
    settings.iterations = (int)strtol(rest, &rest, 10);
    const unsigned long checksum = strtoul(rest, NULL, 16);

    uint8_t data[LARGEST_FILE];
    FILE *stream = open_golden(version, line);
    const fractile_encoded file = {.data = data, .size = fread(data, 1, sizeof data, stream)};
    (void)fclose(stream);
    cr_expect_eq(checksum_of(decode(&file, settings)), checksum, "%s at %g, with %d iterations",
                 line, settings.scale, settings.iterations);

    const fractile_info *info = inspect(&file);
    cr_expect_gt(info->leaf_count, 1, "%s", line);
    cr_expect_eq(info->version, version, "%s", line);
}

static void check_version(uint32_t version)
{
    FILE *list = open_golden(version, "checksums");
    int count = 0;
    for (char line[128]; fgets(line, sizeof line, list); count++)
        check_line(version, line);
    (void)fclose(list);
    cr_assert_geq(count, LEAST_CHECKSUMS);
}

Test(golden, files_of_version_1_decode_as_they_did)
{
    check_version(1);
}

Test(golden, files_of_version_2_decode_as_they_did)
{
    check_version(2);
}

Test(golden, new_files_are_of_version_2_in_both_models)
{
    fractile_encode_settings settings = at_quality(30);
    for (int model = 0; model < 2; model++) {
        settings.model = (fractile_model)model;
        const fractile_encoded *file =
            encode(keep(test_image(TEST_GRADIENT, 16, 16, 1, 8, 0)), settings);
        fractile_info *info;
        ASSERT_OK(codec, fractile_read_info(codec, file->data, file->size, &info));
        cr_expect_eq(info->version, 2);
        fractile_info_free(info);
    }
}
