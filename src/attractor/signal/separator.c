#include "attractor/signal/separator.h"

#include <stdlib.h>
#include <string.h>

#include "attractor/number.h"

static const char padding[] = " \"'";

/* Takes the text up to a separator outside quotes. Sets `rest` to NULL after the last word. */
static fr_word take_word(const char **rest, char separator)
{
    const char *start = *rest + strspn(*rest, " "), *end = start;
    for (bool quoted = false; *end && (quoted || *end != separator); end++)
        quoted ^= *end == '"';
    *rest = *end ? end + 1 : NULL;
    while (start != end && strchr(padding, *start))
        start++;
    while (start != end && strchr(padding, end[-1]))
        end--;
    return (fr_word){start, (size_t)(end - start)};
}

fr_words fr_split_row(const char *text, char separator)
{
    fr_words row = {0};
    for (size_t column = 0; text; column++) {
        const fr_word next = take_word(&text, separator);
        if (next.length == 0)
            continue;
        if (row.count == 0)
            row.first_column = column;
        row.count = column - row.first_column + 1;
        if (row.count <= FR_MOST_COLUMNS)
            row.filled[row.count - 1] = next;
    }
    return row;
}

static bool any_row(const fr_table *table, bool (*holds)(const char *text))
{
    for (size_t i = 0; i < table->count; i++)
        if (holds(table->rows[i].text))
            return true;
    return false;
}

/* Whether a comma stands where no decimal comma could: by a blank, a sign, a quote or a point, or
 * a second time in one word. */
static bool has_separating_comma(const char *text)
{
    while (text) {
        const char *start = text + strspn(text, " ");
        const fr_word word = take_word(&text, ' ');
        const char *end = text ? text : start + strlen(start);
        const char *comma = memchr(start, ',', (size_t)(end - start));
        if (comma && (comma == start || !fr_is_digit(comma[1]) ||
                      memchr(comma + 1, ',', (size_t)(end - comma - 1)) ||
                      memchr(word.text, '.', word.length)))
            return true;
    }
    return false;
}

/* As in "1,05", which cannot be 1 and 5. */
static bool has_zero_after_comma(const char *text)
{
    const char *comma = strchr(text, ',');
    return comma && comma[1] == '0' && fr_is_digit(comma[2]);
}

static bool could_be_x(const fr_table *table)
{
    size_t rises = 0, falls = 0;
    for (size_t i = 1; i < table->count; i++) {
        const long long x = strtoll(table->rows[i].text, NULL, 10);
        const long long before = strtoll(table->rows[i - 1].text, NULL, 10);
        rises += x > before;
        falls += x < before;
    }
    return rises == table->count - 1 || falls == table->count - 1;
}

/* Rows such as "3,14" are one column with decimal commas, or two of whole numbers. */
static fractile_status settle_lone_commas(fractile_context *context, const fr_table *table,
                                          const char *header, const fr_table_row *example,
                                          char *separator)
{
    const fr_word row = {example->text, strlen(example->text)};
    if (any_row(table, has_zero_after_comma))
        return FRACTILE_OK;
    if (fr_split_row(header, ',').count == FR_MOST_COLUMNS)
        *separator = ',';
    else if (could_be_x(table))
        return FR_BAD_LINE(context, example->line,
                           "\"%.*s\" is ambiguous: for x and y, put the header \"x,y\" above it; "
                           "for one column, write decimals with a point",
                           FR_QUOTED(row));
    else
        fr_warn(context, "line %zu: \"%.*s\" is read as one number, with a decimal comma",
                example->line, FR_QUOTED(row));
    return FRACTILE_OK;
}

fractile_status fr_find_separator(fractile_context *context, const fr_table *table,
                                  const char *header, char *separator)
{
    const char *first = table->rows->text, *mark = strpbrk(first, ";|");
    *separator = *(mark ? mark : " ");
    if (mark)
        return FRACTILE_OK;
    if (any_row(table, has_separating_comma)) {
        *separator = ',';
        return FRACTILE_OK;
    }
    if (fr_split_row(first, ' ').count > 1)
        return FRACTILE_OK;
    for (size_t i = 0; i < table->count; i++)
        if (fr_split_row(table->rows[i].text, ',').count > 1)
            return settle_lone_commas(context, table, header, &table->rows[i], separator);
    return FRACTILE_OK;
}
