/* Runs of bytes, and the numbers that frame them in a file. */
#ifndef FR_FORMAT_SPAN_H
#define FR_FORMAT_SPAN_H

#include "core/bytes.h"

typedef struct fr_span {
    const uint8_t *data;
    size_t size;
} fr_span;

enum { FR_MAX_NUMBER_SIZE = 10 };

/* Seven bits a byte, the lowest first; the top bit says that more follow. Returns the end. */
uint8_t *fr_put_number(uint8_t *out, uint64_t value);

/* Appends the size as a number, and then the bytes. */
void fr_put_sized(fr_bytes *bytes, fr_span span);

/* These take from the front of `input`, and return false if it is too short. */
bool fr_take_span(fr_span *input, uint64_t size, fr_span *span);
bool fr_take_number(fr_span *input, uint64_t *value);
bool fr_take_sized(fr_span *input, fr_span *span);

#endif
