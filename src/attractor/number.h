/* Decimal numbers, read alike in every locale. */
#ifndef FR_ATTRACTOR_NUMBER_H
#define FR_ATTRACTOR_NUMBER_H

#include <stdbool.h>
#include <stddef.h>

/* Whether the `length` characters are exactly one finite number, such as "-.5" or "1E-3". */
bool fr_parse_number(const char *text, size_t length, double *value);

static inline bool fr_is_digit(char character)
{
    return character >= '0' && character <= '9';
}

#endif
