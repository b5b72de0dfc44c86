#include "attractor/number.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum { MAX_LENGTH = 400, MAX_EXPONENT = 100000 };

static bool is_sign(char character)
{
    return character == '-' || character == '+';
}

static bool parse_exponent(const char *text, const char *end, int *exponent)
{
    const bool negative = text != end && *text == '-';
    text += text != end && is_sign(*text);
    if (text == end)
        return false;
    int magnitude = 0;
    for (; text != end && fr_is_digit(*text); text++)
        if (magnitude < MAX_EXPONENT)
            magnitude = 10 * magnitude + (*text - '0');
    *exponent = negative ? -magnitude : magnitude;
    return text == end;
}

/* strtod() rounds correctly but wants the locale's decimal point, so it is given none: the digits
 * are joined up, and the exponent makes up for it. */
bool fr_parse_number(const char *text, size_t length, double *value)
{
    if (length == 0 || length > MAX_LENGTH)
        return false;
    const char *end = text + length;
    char plain[MAX_LENGTH + 16] = {*text == '-' ? '-' : '+'};
    int digits = 0, decimals = 0, exponent = 0;
    bool after_point = false;
    for (text += is_sign(*text); text != end && *text != 'e' && *text != 'E'; text++) {
        if (fr_is_digit(*text)) {
            plain[++digits] = *text;
            decimals += after_point;
        } else if (*text == '.' && !after_point) {
            after_point = true;
        } else {
            return false;
        }
    }
    if (digits == 0 || (text != end && !parse_exponent(text + 1, end, &exponent)))
        return false;
    (void)snprintf(plain + 1 + digits, sizeof plain - 1 - (size_t)digits, "e%d",
                   exponent - decimals);
    *value = strtod(plain, NULL);
    return isfinite(*value);
}
