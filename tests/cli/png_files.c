#include "cli/png_files.h"

#include <stdio.h>
#include <stdlib.h>
#include <zlib.h>

enum { CAPACITY = 1 << 16 };

void put_be32(uint8_t *bytes, uint32_t value)
{
    for (int i = 3; i >= 0; i--, value >>= 8)
        bytes[i] = (uint8_t)value;
}

uint32_t get_be32(const uint8_t *bytes)
{
    uint32_t value = 0;
    for (int i = 0; i < 4; i++)
        value = value << 8 | bytes[i];
    return value;
}

static void put_chunks(FILE *file, const chunk *chunks)
{
    for (; chunks && chunks->tag; chunks++) {
        static uint8_t bytes[CAPACITY];
        put_be32(bytes, (uint32_t)chunks->size);
        memcpy(bytes + 4, chunks->tag, 4);
        memcpy(bytes + 8, chunks->data, chunks->size);
        put_be32(bytes + 8 + chunks->size, (uint32_t)crc32(0, bytes + 4, (uInt)chunks->size + 4));
        cr_assert_eq(fwrite(bytes, chunks->size + 12, 1, file), 1);
    }
}

typedef struct interlace_pass {
    int x, y, x_step, y_step;
} interlace_pass;

/* Appends unfiltered rows to zeroed bytes, and returns the new size. */
static size_t put_pass(const png_layout *layout, interlace_pass pass, uint8_t *bytes, size_t size)
{
    static const int channels_of_type[] = {1, 0, 3, 1, 2, 0, 4};
    for (int y = pass.y; y < (int)layout->height; y += pass.y_step) {
        size_t bit = 8 * (size + 1);
        for (int x = pass.x; x < (int)layout->width; x += pass.x_step)
            for (int channel = 0; channel < channels_of_type[layout->colour_type]; channel++)
                for (int place = layout->depth - 1; place >= 0; place--, bit++)
                    bytes[bit / 8] |= (layout->sample(x, y, channel, layout->depth) >> place & 1)
                                      << (7 - bit % 8);
        size = (bit + 7) / 8;
    }
    return size;
}

static uLongf deflate_pixels(const png_layout *layout, uint8_t deflated[CAPACITY])
{
    static const interlace_pass adam7[] = {{0, 0, 8, 8}, {4, 0, 8, 8}, {0, 4, 4, 8}, {2, 0, 4, 4},
                                           {0, 2, 2, 4}, {1, 0, 2, 2}, {0, 1, 1, 2}};
    uint8_t raw[CAPACITY] = {0};
    size_t size = 0;
    for (int i = 0; layout->sample && i < (layout->interlaced ? 7 : 1); i++)
        size = put_pass(layout, layout->interlaced ? adam7[i] : (interlace_pass){0, 0, 1, 1}, raw,
                        size);
    uLongf deflated_size = CAPACITY;
    cr_assert_eq(compress(deflated, &deflated_size, raw, size), Z_OK);
    return deflated_size;
}

void build_png(const char *path, const png_layout *layout)
{
    uint8_t header[13] = {
        [8] = (uint8_t)layout->depth, (uint8_t)layout->colour_type, 0, 0, layout->interlaced};
    put_be32(header, layout->width);
    put_be32(header + 4, layout->height);
    uint8_t deflated[CAPACITY];
    size_t size = deflate_pixels(layout, deflated);

    write_text(path, "\x89PNG\r\n\x1A\n");
    FILE *file = fopen(path, "ab");
    put_chunks(file, (chunk[]){{"IHDR", header, sizeof header}, {0}});
    put_chunks(file, layout->before);
    put_chunks(file, (chunk[]){{"IDAT", deflated, size}, {0}});
    put_chunks(file, layout->after);
    put_chunks(file, (chunk[]){{"IEND", "", 0}, {0}});
    cr_assert_eq(fclose(file), 0);
}

unsigned ramp(int x, int y, int channel, int depth)
{
    unsigned level = (unsigned)((channel % 2 ? 23 - x : x) + (channel / 2 ? 19 - y : y));
    return (level * ((1U << depth) - 1) + 21) / 42;
}

void build_plain_png(const char *path, const chunk *before)
{
    build_png(path, &(png_layout){24, 20, 8, 2, .sample = ramp, .before = before});
}

chunk find_chunk(const char *path, const char *tag)
{
    static uint8_t payload[CAPACITY];
    chunk found = {tag, payload, 0};
    size_t size = 0;
    uint8_t *file = read_bytes(path, &size);
    for (size_t at = 8; at + 12 <= size && found.size == 0; at += 12 + get_be32(file + at))
        if (memcmp(file + at + 4, tag, 4) == 0) {
            found.size = get_be32(file + at);
            memcpy(payload, file + at + 8, found.size);
        }
    free(file);
    return found;
}

bool has_chunk(const char *path, chunk expected)
{
    chunk found = find_chunk(path, expected.tag);
    return found.size == expected.size && memcmp(found.data, expected.data, found.size) == 0;
}
