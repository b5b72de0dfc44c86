/* A table of one or two columns of numbers, as people and spreadsheets save it. */
#ifndef FR_ATTRACTOR_SIGNAL_TABLE_H
#define FR_ATTRACTOR_SIGNAL_TABLE_H

#include "core/context.h"

enum { FR_MOST_COLUMNS = 2 };

typedef struct fr_table_row {
    const char *text;
    size_t line;
    double numbers[FR_MOST_COLUMNS];
} fr_table_row;

typedef struct fr_table {
    fr_table_row *rows; /* at least one */
    size_t count, capacity;
    size_t columns;
} fr_table;

/* Cuts up `text`, which is from fr_clean_text(). Free `rows` whether or not this succeeds. */
fractile_status fr_read_table(fractile_context *context, char *text, fr_table *table);

#endif
