/* Growing arrays. */
#ifndef FR_CORE_BYTES_H
#define FR_CORE_BYTES_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* SIZE_MAX, which nothing can allocate, if the product is too large. */
static inline size_t fr_array_size(uint64_t count, size_t item_size)
{
    return count > SIZE_MAX / item_size ? SIZE_MAX : (size_t)count * item_size;
}

/* Returns `items`, moved if need be so that `needed` of them fit, and never NULL on success. On
 * failure `items` stays valid. */
void *fr_grow(void *items, size_t *capacity, size_t needed, size_t item_size);

/* Starts zeroed. A failed append sets `failed`, so that a writer checks once, at its end. */
typedef struct fr_bytes {
    uint8_t *data;
    size_t size, capacity;
    bool failed;
} fr_bytes;

void fr_bytes_append(fr_bytes *bytes, const void *data, size_t size);
void fr_bytes_put(fr_bytes *bytes, uint8_t byte);
void fr_bytes_swap(fr_bytes *first, fr_bytes *second);
void fr_bytes_free(fr_bytes *bytes);

#endif
