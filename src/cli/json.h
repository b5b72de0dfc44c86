/* One JSON object a line, on standard output. */
#ifndef CLI_JSON_H
#define CLI_JSON_H

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

typedef struct json {
    FILE *stream;
    bool needs_comma;
} json;

/* The console is locked between these two: print nothing else meanwhile. */
json json_begin(void);
void json_end(json *out);

/* An object kept for json_print(). Its owner frees `data`, which stays NULL if memory ran out and
 * the object was printed at once instead. */
typedef struct json_text {
    char *data;
    size_t size;
} json_text;

json json_begin_text(json_text *text);
void json_print(const json_text *text);

/* `key` is NULL inside an array. A NULL string and a number that is not finite become null, and
 * bytes that are not UTF-8 become U+FFFD. */
void json_string(json *out, const char *key, const char *value);
void json_integer(json *out, const char *key, uint64_t value);
void json_number(json *out, const char *key, double value);
void json_bool(json *out, const char *key, bool value);

void json_open_object(json *out, const char *key);
void json_close_object(json *out);
void json_open_array(json *out, const char *key);
void json_close_array(json *out);

#endif
