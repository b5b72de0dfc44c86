#include "core/bytes.h"

#include <stdlib.h>
#include <string.h>

void *fr_grow(void *items, size_t *capacity, size_t needed, size_t item_size)
{
    if (items && needed <= *capacity)
        return items;
    if (needed > SIZE_MAX / 4 / item_size)
        return NULL;
    const size_t larger = needed + needed / 2 + 16;
    void *moved = realloc(items, larger * item_size);
    if (moved)
        *capacity = larger;
    return moved;
}

void fr_bytes_append(fr_bytes *bytes, const void *data, size_t size)
{
    if (size == 0)
        return;
    uint8_t *grown = size <= SIZE_MAX - bytes->size
                         ? fr_grow(bytes->data, &bytes->capacity, bytes->size + size, 1)
                         : NULL;
    if (!grown) {
        bytes->failed = true;
        return;
    }
    bytes->data = grown;
    memcpy(grown + bytes->size, data, size);
    bytes->size += size;
}

void fr_bytes_put(fr_bytes *bytes, uint8_t byte)
{
    if (bytes->size < bytes->capacity)
        bytes->data[bytes->size++] = byte;
    else
        fr_bytes_append(bytes, &byte, 1);
}

void fr_bytes_swap(fr_bytes *first, fr_bytes *second)
{
    const fr_bytes held = *first;
    *first = *second;
    *second = held;
}

void fr_bytes_free(fr_bytes *bytes)
{
    free(bytes->data);
    *bytes = (fr_bytes){0};
}
