#include "json.h"

#include <inttypes.h>
#include <math.h>

#include "console.h"
#include "text.h"

static void put_string(const char *text)
{
    putchar('"');
    while (*text) {
        size_t length = utf8_length(text);
        if (length == 0)
            printf("\\ufffd");
        else if (*text == '"' || *text == '\\')
            printf("\\%c", *text);
        else if ((uint8_t)*text < ' ' || *text == 0x7F)
            printf("\\u%04x", (unsigned)*text);
        else
            printf("%.*s", (int)length, text);
        text += length ? length : 1;
    }
    putchar('"');
}

static void start_value(json *out, const char *key)
{
    if (out->needs_comma)
        putchar(',');
    out->needs_comma = true;
    if (key) {
        put_string(key);
        putchar(':');
    }
}

json json_begin(void)
{
    lock_console();
    putchar('{');
    return (json){0};
}

void json_end(json *out)
{
    json_close_object(out);
    putchar('\n');
    (void)fflush(stdout); /* main() reports a failed write */
    unlock_console();
}

void json_string(json *out, const char *key, const char *value)
{
    start_value(out, key);
    if (value)
        put_string(value);
    else
        printf("null");
}

void json_integer(json *out, const char *key, uint64_t value)
{
    start_value(out, key);
    printf("%" PRIu64, value);
}

void json_number(json *out, const char *key, double value)
{
    start_value(out, key);
    if (isfinite(value))
        printf("%.10g", value);
    else
        printf("null");
}

void json_bool(json *out, const char *key, bool value)
{
    start_value(out, key);
    printf("%s", value ? "true" : "false");
}

void json_open_object(json *out, const char *key)
{
    start_value(out, key);
    putchar('{');
    out->needs_comma = false;
}

void json_close_object(json *out)
{
    putchar('}');
    out->needs_comma = true;
}

void json_open_array(json *out, const char *key)
{
    start_value(out, key);
    putchar('[');
    out->needs_comma = false;
}

void json_close_array(json *out)
{
    putchar(']');
    out->needs_comma = true;
}
