#include "text.h"

#include <locale.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

void use_c_locale(void)
{
    locale_t plain = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    if (plain)
        uselocale(plain);
}

char *format_text(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    int length = vsnprintf(NULL, 0, format, arguments);
    va_end(arguments);
    char *text = length < 0 ? NULL : malloc((size_t)length + 1);
    if (!text)
        return NULL;
    va_start(arguments, format);
    (void)vsnprintf(text, (size_t)length + 1, format, arguments);
    va_end(arguments);
    return text;
}

size_t utf8_decode(const char *text, uint32_t *character)
{
    static const uint32_t smallest[] = {0, 0, 0x80, 0x800, 0x10000};
    const uint8_t *bytes = (const uint8_t *)text;
    *character = bytes[0];
    if (bytes[0] < 0x80)
        return 1;
    if (bytes[0] < 0xC0 || bytes[0] >= 0xF8)
        return 0;
    size_t length = 2 + (size_t)(bytes[0] >= 0xE0) + (size_t)(bytes[0] >= 0xF0);
    uint32_t code = bytes[0] & (0x7FU >> length);
    for (size_t i = 1; i < length; i++) {
        if ((bytes[i] & 0xC0) != 0x80)
            return 0;
        code = code << 6 | (bytes[i] & 0x3FU);
    }
    bool surrogate = code >= 0xD800 && code <= 0xDFFF;
    if (code < smallest[length] || code > 0x10FFFF || surrogate)
        return 0;
    *character = code;
    return length;
}

size_t utf8_length(const char *text)
{
    uint32_t character = 0;
    return utf8_decode(text, &character);
}

/* Returns what follows the decimal number that starts the text, or NULL if there is none. */
static const char *scan_real(const char *text, double *value)
{
    char *end = NULL;
    *value = strtod(text, &end);
    bool decimal = end > text && (size_t)(end - text) <= strspn(text, "0123456789+-.eE");
    return decimal && isfinite(*value) ? end : NULL;
}

/* Returns what follows the digits that start the text, or NULL if they overflow. */
static const char *scan_whole(const char *text, uint64_t *value)
{
    for (*value = 0; *text >= '0' && *text <= '9'; text++) {
        uint64_t digit = (uint64_t)(*text - '0');
        if (*value > (UINT64_MAX - digit) / 10)
            return NULL;
        *value = *value * 10 + digit;
    }
    return text;
}

bool parse_real(const char *text, double *value)
{
    const char *end = scan_real(text, value);
    return end && !*end;
}

bool parse_whole(const char *text, uint64_t *value)
{
    const char *end = scan_whole(text, value);
    return end && end > text && !*end;
}

bool parse_amount(const char *text, uint64_t *value)
{
    static const char prefixes[] = "KMGT";
    double amount = 0;
    const char *unit = scan_real(text, &amount);
    if (!unit)
        return false;
    const char *prefix = *unit ? strchr(prefixes, *unit == 'k' ? 'K' : *unit) : NULL;
    if (prefix) {
        bool binary = unit[1] == 'i';
        amount = round(amount * pow(binary ? 1024 : 1000, (double)(prefix - prefixes + 1)));
        unit += binary ? 2 : 1;
    }
    if ((*unit && strcmp(unit, "B") != 0) || amount < 0 || amount > 0x1p63 ||
        amount != floor(amount))
        return false;
    *value = (uint64_t)amount;
    return true;
}

bool parse_pair(const char *text, char separator, uint64_t *first, uint64_t *second)
{
    const char *middle = scan_whole(text, first);
    if (!middle || *middle != separator)
        return false;
    const char *end = scan_whole(middle + 1, second);
    return end && !*end;
}

const char *base_name(const char *path)
{
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

const char *extension_of(const char *path)
{
    const char *name = base_name(path);
    const char *dot = strrchr(name, '.');
    return dot && dot > name ? dot : name + strlen(name);
}

bool has_extension(const char *path, const char *extension)
{
    return strcasecmp(extension_of(path), extension) == 0;
}

bool suits_extension(const char *path, const char *extension)
{
    return has_extension(path, extension) || has_extension(path, "");
}

char *join_path(const char *folder, const char *name)
{
    return format_text("%s%s%s", folder, *base_name(folder) ? "/" : "", name);
}

bool is_standard_stream(const char *path)
{
    return strcmp(path, "-") == 0;
}
