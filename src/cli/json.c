#include "json.h"

#include <inttypes.h>
#include <math.h>

#include "console.h"
#include "text.h"

static void put_string(FILE *stream, const char *text)
{
    (void)fputc('"', stream);
    while (*text) {
        size_t length = utf8_length(text);
        if (length == 0)
            (void)fprintf(stream, "\\ufffd");
        else if (*text == '"' || *text == '\\')
            (void)fprintf(stream, "\\%c", *text);
        else if ((uint8_t)*text < ' ' || *text == 0x7F)
            (void)fprintf(stream, "\\u%04x", (unsigned)*text);
        else
            (void)fprintf(stream, "%.*s", (int)length, text);
        text += length ? length : 1;
    }
    (void)fputc('"', stream);
}

static void start_value(json *out, const char *key)
{
    if (out->needs_comma)
        (void)fputc(',', out->stream);
    out->needs_comma = true;
    if (key) {
        put_string(out->stream, key);
        (void)fputc(':', out->stream);
    }
}

json json_begin(void)
{
    lock_console();
    putchar('{');
    return (json){.stream = stdout};
}

json json_begin_text(json_text *text)
{
    FILE *stream = open_memstream(&text->data, &text->size);
    if (!stream)
        return json_begin();
    (void)fputc('{', stream);
    return (json){.stream = stream};
}

void json_print(const json_text *text)
{
    lock_console();
    (void)fputs(text->data, stdout);
    (void)fflush(stdout);
    unlock_console();
}

void json_end(json *out)
{
    json_close_object(out);
    (void)fputc('\n', out->stream);
    if (out->stream != stdout) {
        (void)fclose(out->stream);
        return;
    }
    (void)fflush(stdout); /* main() reports a failed write */
    unlock_console();
}

void json_string(json *out, const char *key, const char *value)
{
    start_value(out, key);
    if (value)
        put_string(out->stream, value);
    else
        (void)fprintf(out->stream, "null");
}

void json_integer(json *out, const char *key, uint64_t value)
{
    start_value(out, key);
    (void)fprintf(out->stream, "%" PRIu64, value);
}

void json_number(json *out, const char *key, double value)
{
    start_value(out, key);
    if (isfinite(value))
        (void)fprintf(out->stream, "%.10g", value);
    else
        (void)fprintf(out->stream, "null");
}

void json_bool(json *out, const char *key, bool value)
{
    start_value(out, key);
    (void)fprintf(out->stream, "%s", value ? "true" : "false");
}

void json_open_object(json *out, const char *key)
{
    start_value(out, key);
    (void)fputc('{', out->stream);
    out->needs_comma = false;
}

void json_close_object(json *out)
{
    (void)fputc('}', out->stream);
    out->needs_comma = true;
}

void json_open_array(json *out, const char *key)
{
    start_value(out, key);
    (void)fputc('[', out->stream);
    out->needs_comma = false;
}

void json_close_array(json *out)
{
    (void)fputc(']', out->stream);
    out->needs_comma = true;
}
