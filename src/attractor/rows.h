/* The lines of numbers that make up one system in an .ifs file. */
#ifndef FR_ATTRACTOR_ROWS_H
#define FR_ATTRACTOR_ROWS_H

#include <fractile/attractor.h>

#include "core/context.h"

#define FR_BAD_LINE(context, line, format, ...)                                                    \
    FR_FAIL(context, FRACTILE_ERROR_DAMAGED, "line %zu: " format, line, __VA_ARGS__)

enum { FR_LONGEST_ROW = 13 };

/* Start with the first three fields set and the rest zero. The caller frees `maps`. */
typedef struct fr_rows {
    fractile_context *context;
    int dimensions;
    bool in_braces; /* as in Fractint, a row may then span lines, and a line may hold several */

    fractile_ifs_map *maps;
    size_t map_count, capacity;

    double pending[FR_LONGEST_ROW]; /* a row that the next line may yet continue */
    size_t pending_count, first_line, last_line;
    size_t line_with_probability, line_without; /* 0 until there is one */
    bool has_decimal_point;
} fr_rows;

/* `text` has no comment and no braces. */
fractile_status fr_rows_add_line(fr_rows *rows, const char *text, size_t line);

/* Ends the last row and settles the probabilities. There may be no maps. */
fractile_status fr_rows_finish(fr_rows *rows);

/* How many bytes of a word a message quotes: not too many, and whole characters. */
int fr_quoted_length(const char *word, size_t length);

#endif
