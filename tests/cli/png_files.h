/* PNG files taken apart and put together byte by byte, without libpng. */
#ifndef TESTS_CLI_PNG_FILES_H
#define TESTS_CLI_PNG_FILES_H

#include "cli/harness.h"

typedef struct chunk {
    const char *tag;
    const void *data;
    size_t size;
} chunk;

#define TEXT_CHUNK(tag, bytes)                                                                     \
    {                                                                                              \
        tag, bytes, sizeof(bytes) - 1                                                              \
    }

typedef struct png_layout {
    uint32_t width, height;
    int depth, colour_type;
    bool interlaced;
    unsigned (*sample)(int x, int y, int channel, int depth); /* NULL for no pixel data */
    const chunk *before, *after; /* the pixel data; NULL, or ending with a chunk without a tag */
} png_layout;

void build_png(const char *path, const png_layout *layout);

/* A ramp over the depth's whole range, within 24x20 pixels. */
unsigned ramp(int x, int y, int channel, int depth);

/* Such a ramp in 8-bit RGB. */
void build_plain_png(const char *path, const chunk *before);

/* The first such chunk, valid until the next call; of size 0 if there is none. */
chunk find_chunk(const char *path, const char *tag);

bool has_chunk(const char *path, chunk expected);

void put_be32(uint8_t *bytes, uint32_t value);
uint32_t get_be32(const uint8_t *bytes);

#endif
