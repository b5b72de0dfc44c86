#include "format/span.h"

uint8_t *fr_put_number(uint8_t *out, uint64_t value)
{
    for (; value >= 0x80; value >>= 7)
        *out++ = (uint8_t)(value | 0x80);
    *out++ = (uint8_t)value;
    return out;
}

void fr_put_sized(fr_bytes *bytes, fr_span span)
{
    uint8_t size[FR_MAX_NUMBER_SIZE];
    fr_bytes_append(bytes, size, (size_t)(fr_put_number(size, span.size) - size));
    fr_bytes_append(bytes, span.data, span.size);
}

bool fr_take_span(fr_span *input, uint64_t size, fr_span *span)
{
    if (size > input->size)
        return false;
    *span = (fr_span){input->data, (size_t)size};
    *input = (fr_span){input->data + size, input->size - (size_t)size};
    return true;
}

bool fr_take_number(fr_span *input, uint64_t *value)
{
    *value = 0;
    fr_span byte;
    for (int shift = 0; shift < 63 && fr_take_span(input, 1, &byte); shift += 7) {
        *value |= (uint64_t)(*byte.data & 0x7F) << shift;
        if (*byte.data < 0x80)
            return true;
    }
    return false;
}

bool fr_take_sized(fr_span *input, fr_span *span)
{
    uint64_t size;
    return fr_take_number(input, &size) && fr_take_span(input, size, span);
}
