/* Settings whose reserved fields are not zero are refused, or this version would ignore a later
 * one's options. */
#ifndef FR_API_RESERVED_H
#define FR_API_RESERVED_H

#include "core/context.h"

#define FR_RESERVED_FAULT "a reserved field is not zero: the settings need a newer Fractile"
#define FR_IS_ZERO(field) fr_is_zero(&(field), sizeof(field))

static inline bool fr_is_zero(const void *field, size_t size)
{
    const unsigned char *bytes = field;
    while (size > 0 && bytes[size - 1] == 0)
        size--;
    return size == 0;
}

#define FR_CHECK_RESERVED(context, field)                                                          \
    (FR_IS_ZERO(field) ? FRACTILE_OK : FR_FAIL(context, FRACTILE_ERROR_ARGUMENT, FR_RESERVED_FAULT))

#endif
