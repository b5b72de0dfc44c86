/* Runs of bytes that are someone else's to free, and the numbers in them. */
#ifndef CLI_SPAN_H
#define CLI_SPAN_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef struct span {
    uint8_t *data;
    size_t size;
} span;

/* For bytes that will only be read. */
static inline span span_of(const void *data, size_t size)
{
    return (span){(uint8_t *)data, size};
}

/* A literal's characters, without or with the zero that ends them. */
#define TEXT(literal) span_of(literal, sizeof(literal) - 1)
#define SIGNATURE(literal) span_of(literal, sizeof(literal))

span span_of_string(const char *text);

/* All but the first `count` bytes, which may be nothing. */
span span_after(span bytes, size_t count);

bool spans_equal(span first, span second);
bool starts_with(span bytes, span prefix);

/* Steps over the prefix if it is there. */
bool skip_prefix(span *bytes, span prefix);

/* Where `wanted`, which is not empty, first stands, or else the size. */
size_t span_find(span bytes, span wanted);
bool span_contains(span bytes, span wanted);

/* Whether it is only what files are padded with: zeros, 0xFF and white space. */
bool is_padding(span bytes);

/* Adds to bytes that the caller frees. Returns false if out of memory. */
bool append_span(span *owned, span more);

static inline uint32_t get_be32(const uint8_t *bytes)
{
    return (uint32_t)bytes[0] << 24 | (uint32_t)bytes[1] << 16 | (uint32_t)bytes[2] << 8 | bytes[3];
}

static inline void put_be32(uint8_t *bytes, uint32_t value)
{
    for (int i = 0; i < 4; i++)
        bytes[i] = (uint8_t)(value >> (24 - 8 * i));
}

#endif
