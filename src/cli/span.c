#include "span.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

span span_of_string(const char *text)
{
    return span_of(text, strlen(text));
}

span span_after(span bytes, size_t count)
{
    size_t skipped = count < bytes.size ? count : bytes.size;
    return skipped > 0 ? (span){bytes.data + skipped, bytes.size - skipped} : bytes;
}

bool starts_with(span bytes, span prefix)
{
    return prefix.size == 0 ||
           (bytes.size >= prefix.size && memcmp(bytes.data, prefix.data, prefix.size) == 0);
}

bool spans_equal(span first, span second)
{
    return first.size == second.size && starts_with(first, second);
}

bool skip_prefix(span *bytes, span prefix)
{
    bool found = starts_with(*bytes, prefix);
    if (found)
        *bytes = span_after(*bytes, prefix.size);
    return found;
}

size_t span_find(span bytes, span wanted)
{
    for (size_t at = 0; at < bytes.size; at++) {
        const uint8_t *first = memchr(bytes.data + at, wanted.data[0], bytes.size - at);
        if (!first)
            break;
        at = (size_t)(first - bytes.data);
        if (starts_with(span_after(bytes, at), wanted))
            return at;
    }
    return bytes.size;
}

bool span_contains(span bytes, span wanted)
{
    return span_find(bytes, wanted) < bytes.size;
}

bool is_padding(span bytes)
{
    for (size_t i = 0; i < bytes.size; i++)
        if (bytes.data[i] != 0 && bytes.data[i] != UINT8_MAX && !isspace(bytes.data[i]))
            return false;
    return true;
}

bool append_span(span *owned, span more)
{
    if (more.size == 0)
        return true;
    uint8_t *larger = realloc(owned->data, owned->size + more.size);
    if (!larger)
        return false;
    memcpy(larger + owned->size, more.data, more.size);
    *owned = (span){larger, owned->size + more.size};
    return true;
}
