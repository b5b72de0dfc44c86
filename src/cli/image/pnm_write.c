#include <inttypes.h>
#include <stdlib.h>

#include "console.h"
#include "image/formats.h"

static bool has_alpha(uint32_t channels)
{
    return channels % 2 == 0;
}

static void write_header(output *out, const fractile_image *image, uint32_t channels, bool pam)
{
    static const char *const tuple_types[] = {"GRAYSCALE", "GRAYSCALE_ALPHA", "RGB", "RGB_ALPHA"};
    int maxval = image->depth == 8 ? UINT8_MAX : UINT16_MAX;
    char text[128];
    int length =
        pam ? snprintf(text, sizeof text,
                       "P7\nWIDTH %" PRIu32 "\nHEIGHT %" PRIu32 "\nDEPTH %" PRIu32
                       "\nMAXVAL %d\nTUPLTYPE %s\nENDHDR\n",
                       image->width, image->height, channels, maxval, tuple_types[channels - 1])
            : snprintf(text, sizeof text, "P%d\n%" PRIu32 " %" PRIu32 "\n%d\n",
                       channels == 1 ? 5 : 6, image->width, image->height, maxval);
    output_write(out, text, (size_t)length);
}

static uint32_t sample_at(const fractile_image *image, const void *row, size_t index)
{
    return image->depth == 8 ? ((const uint8_t *)row)[index] : ((const uint16_t *)row)[index];
}

/* One channel of a pixel, seen as having `channels` of them. Grey is BT.601 luma. */
static uint32_t converted_sample(const fractile_image *image, const void *row, uint32_t x,
                                 uint32_t channel, uint32_t channels)
{
    size_t first = (size_t)x * image->channels;
    if (image->channels >= 3 && channels == 1)
        return (299 * sample_at(image, row, first) + 587 * sample_at(image, row, first + 1) +
                114 * sample_at(image, row, first + 2) + 500) /
               1000;
    bool replicated = image->channels < 3 && channels == 3;
    return sample_at(image, row, replicated ? first : first + channel);
}

static bool write_converted(output *out, const fractile_image *image, uint32_t channels,
                            problem *why)
{
    uint8_t *bytes = malloc((size_t)image->width * channels * (image->depth / 8));
    if (!bytes)
        return OUT_OF_MEMORY(why);
    for (uint32_t y = 0; y < image->height && out->failure.error == 0; y++) {
        size_t size = 0;
        for (uint32_t x = 0; x < image->width; x++) {
            for (uint32_t channel = 0; channel < channels; channel++) {
                uint32_t value = converted_sample(image, row_of(image, y), x, channel, channels);
                if (image->depth == 16)
                    bytes[size++] = (uint8_t)(value >> 8);
                bytes[size++] = (uint8_t)value;
            }
        }
        output_write(out, bytes, size);
    }
    free(bytes);
    return true;
}

static uint32_t written_channels(const fractile_image *image, picture_format format)
{
    return format == FORMAT_PGM ? 1 : format == FORMAT_PPM ? 3 : image->channels;
}

void begin_pnm(output *out, const fractile_image *layout, picture_format format)
{
    uint32_t channels = written_channels(layout, format);
    if (has_alpha(layout->channels) && !has_alpha(channels))
        print_warning(NULL, "%s cannot hold the alpha channel; .png and .pam can", out->path);
    if (layout->channels >= 3 && channels == 1)
        print_warning(NULL, "%s cannot hold colour; .png and .ppm can", out->path);
    write_header(out, layout, channels, format == FORMAT_PAM || has_alpha(channels));
}

bool write_pnm_rows(output *out, const fractile_image *rows, picture_format format, problem *why)
{
    uint32_t channels = written_channels(rows, format);
    if (rows->depth != 8 || rows->stride != (size_t)rows->width * channels ||
        channels != rows->channels)
        return write_converted(out, rows, channels, why);
    output_write(out, rows->pixels, rows->stride * rows->height);
    return true;
}
