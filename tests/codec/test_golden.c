/* Files that released versions wrote. They must decode to the same pixels for ever: when the format
 * changes, add a folder for the new version, and touch none of these. */
#include <stdio.h>

#include "codec/fixture.h"
#include "core/image.h"
#include "format/container.h"

TestSuite(golden, .init = set_up, .fini = tear_down);

/* The CRC-32 of the samples, row by row, 16-bit ones with their high byte first. */
static const struct {
    const char *name;
    uint32_t checksum;
} files[] = {
    {"v1/alpha", 0x4E854CEB},     {"v1/classic", 0xCD175757},  {"v1/colour", 0x1009B38D},
    {"v1/deep", 0x7C4C62DA},      {"v1/fine", 0x258D0C9A},     {"v1/grey", 0x04ECE605},
    {"v1/projected", 0x8222FBAB}, {"v1/residual", 0xF6AEE243}, {"v1/upright", 0x24F706DF},
    {"v1/wide", 0x3DF502D2},
};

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

Test(golden, released_files_decode_as_they_did)
{
    for (size_t i = 0; i < sizeof files / sizeof *files; i++) {
        char path[4096];
        uint8_t data[8192];
        (void)snprintf(path, sizeof path, "%s/tests/codec/golden/%s.fic", SOURCE_ROOT,
                       files[i].name);
        FILE *stream = fopen(path, "rb");
        cr_assert_not_null(stream, "%s", path);
        const fractile_encoded file = {.data = data, .size = fread(data, 1, sizeof data, stream)};
        (void)fclose(stream);
        cr_expect_eq(checksum_of(decode(&file, plainly())), files[i].checksum, "%s", files[i].name);
        cr_expect_gt(inspect(&file)->leaf_count, 1, "%s", files[i].name);
    }
}
