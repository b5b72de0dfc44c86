/* Finds the character that separates a table's columns, and splits rows at it. */
#ifndef FR_ATTRACTOR_SIGNAL_SEPARATOR_H
#define FR_ATTRACTOR_SIGNAL_SEPARATOR_H

#include "attractor/rows.h"
#include "attractor/signal/table.h"

/* Without the blanks and quotes round it. */
typedef struct fr_word {
    const char *text;
    size_t length;
} fr_word;

/* The arguments for "%.*s". */
#define FR_QUOTED(word) fr_quoted_length((word).text, (word).length), (word).text

/* A row's columns, from the first that is filled to the last. */
typedef struct fr_words {
    size_t first_column, count;
    fr_word filled[FR_MOST_COLUMNS];
} fr_words;

fr_words fr_split_row(const char *text, char separator);

/* Sets `separator` to ';', '|', ',' or ' ', which stands for tabs too. `header` is the last line
 * above the rows. */
fractile_status fr_find_separator(fractile_context *context, const fr_table *table,
                                  const char *header, char *separator);

#endif
