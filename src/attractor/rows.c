#include "attractor/rows.h"

#include <math.h>
#include <string.h>

#include "attractor/number.h"
#include "attractor/system.h"
#include "core/bytes.h"

static const char separators[] = " ,";
static const char bare_hint[] = " (a row is \"a b c d e f [p]\", and ';' starts a comment)";

int fr_quoted_length(const char *word, size_t length)
{
    enum { LONGEST = 60 };
    size_t kept = length < LONGEST ? length : LONGEST;
    while (kept < length && kept > 0 && (word[kept] & 0xC0) == 0x80)
        kept--;
    return (int)kept;
}

/* With the probability. */
static size_t row_length(const fr_rows *rows)
{
    return rows->dimensions == 3 ? FR_LONGEST_ROW : 7;
}

static bool fills_rows(const fr_rows *rows, size_t count)
{
    const size_t full = row_length(rows);
    return count == full - 1 || count == full || (rows->in_braces && count % full == 0);
}

/* ---- From numbers to maps ---- */

static fractile_status refuse_count(const fr_rows *rows, size_t count, size_t line)
{
    const size_t full = row_length(rows);
    const bool looks_3d = rows->dimensions == 2 && (count == 12 || count == 13);
    const char *hint = !rows->in_braces && count == 1 ? bare_hint : "";
    return FR_BAD_LINE(rows->context, line,
                       "%zu number%s, but a map has %zu, or %zu with its probability%s", count,
                       count == 1 ? "" : "s", full - 1, full,
                       looks_3d ? "; a 3D system begins \"name (3D) {\"" : hint);
}

static fractile_ifs_map pending_map(const fr_rows *rows)
{
    const double *next = rows->pending;
    fractile_ifs_map map = {0};
    for (int row = 0; row < rows->dimensions; row++)
        for (int column = 0; column < rows->dimensions; column++)
            map.matrix[row][column] = *next++;
    for (int row = 0; row < rows->dimensions; row++)
        map.offset[row] = *next++;
    map.probability = rows->pending_count == row_length(rows) ? *next : NAN;
    return map;
}

static fractile_status end_row(fr_rows *rows)
{
    const size_t count = rows->pending_count, full = row_length(rows), line = rows->first_line;
    if (count == 0)
        return FRACTILE_OK;
    if (count < full - 1 || (count < full && rows->last_line != line))
        return refuse_count(rows, count, line);
    const fractile_ifs_map map = pending_map(rows);
    if (map.probability < 0)
        return FR_BAD_LINE(rows->context, line, "%s", "the probability is negative");
    if (rows->map_count == FRACTILE_IFS_MAX_MAPS)
        return FR_BAD_LINE(rows->context, line, "more than %d maps", FRACTILE_IFS_MAX_MAPS);

    fractile_ifs_map *maps = fr_grow(rows->maps, &rows->capacity, rows->map_count + 1, sizeof map);
    if (!maps)
        return fr_out_of_memory(rows->context);
    rows->maps = maps;
    maps[rows->map_count++] = map;
    *(count == full ? &rows->line_with_probability : &rows->line_without) = line;
    rows->pending_count = 0;
    return FRACTILE_OK;
}

static fractile_status add_number(fr_rows *rows, double value, size_t line)
{
    if (rows->pending_count == 0)
        rows->first_line = line;
    rows->last_line = line;
    rows->pending[rows->pending_count++] = value;
    return rows->pending_count == row_length(rows) ? end_row(rows) : FRACTILE_OK;
}

/* ---- From a line to numbers ---- */

/* Steps over separators. Returns the length of the word that follows, 0 at the end. */
static size_t find_word(const char **text)
{
    *text += strspn(*text, separators);
    return strcspn(*text, separators);
}

/* A comma too many leaves a value out, and the later ones would slip into its place. */
static bool has_empty_field(const char *gap, const char *word, bool is_first)
{
    const char *comma = memchr(gap, ',', (size_t)(word - gap));
    return comma && (is_first || memchr(comma + 1, ',', (size_t)(word - comma - 1)));
}

static fractile_status count_numbers(const fr_rows *rows, const char *text, size_t line,
                                     size_t *count)
{
    const char *gap = text;
    for (size_t length; (length = find_word(&text)) > 0; gap = text += length) {
        double value;
        if (!fr_parse_number(text, length, &value))
            return FR_BAD_LINE(rows->context, line, "\"%.*s\" is not a number%s",
                               fr_quoted_length(text, length), text,
                               rows->in_braces ? "" : bare_hint);
        if (!(fabs(value) <= FR_LARGEST_COEFFICIENT))
            return FR_BAD_LINE(rows->context, line, "%.*s is too large",
                               fr_quoted_length(text, length), text);
        if (has_empty_field(gap, text, *count == 0))
            return FR_BAD_LINE(rows->context, line, "%s", "a value is missing before a comma");
        ++*count;
    }
    return FRACTILE_OK;
}

/* Whether the comma after this word could be a decimal one. Amid further commas, as in
 * "1,0,0", that is credible only if the system has shown no decimal point. */
static bool may_be_decimal(const fr_rows *rows, const char *start, const char *word, size_t length)
{
    if (word[length] != ',' || !fr_is_digit(word[length + 1]))
        return false;
    const char *fraction = word + length + 1;
    const size_t fraction_length = strcspn(fraction, separators);
    if (memchr(word, '.', length) || memchr(fraction, '.', fraction_length))
        return false;
    const char *after = fraction + fraction_length;
    const bool alone = (word == start || word[-1] == ' ') &&
                       (after[0] != ',' || after[1] == ' ' || after[1] == '\0');
    return alone || !rows->has_decimal_point;
}

/* Commas pass as separators only if the line makes sense that way, and in no other. */
static fractile_status check_commas(const fr_rows *rows, const char *text, size_t line,
                                    size_t count)
{
    const char *word = text;
    size_t as_decimals = count;
    for (size_t length; (length = find_word(&word)) > 0; word += length) {
        if (!may_be_decimal(rows, text, word, length))
            continue;
        if (fills_rows(rows, --as_decimals) || !fills_rows(rows, count)) {
            const size_t both = length + 1 + strcspn(word + length + 1, separators);
            return FR_BAD_LINE(rows->context, line,
                               "\"%.*s\" is ambiguous: the comma may be a decimal comma or a "
                               "separator; write decimals with a point, or a space after the comma",
                               fr_quoted_length(word, both), word);
        }
    }
    return FRACTILE_OK;
}

fractile_status fr_rows_add_line(fr_rows *rows, const char *text, size_t line)
{
    size_t count = 0;
    FR_TRY(count_numbers(rows, text, line, &count));
    if (count == 0)
        return FRACTILE_OK;
    rows->has_decimal_point |= strchr(text, '.') != NULL;
    FR_TRY(check_commas(rows, text, line, count));

    if (rows->pending_count + count > row_length(rows))
        FR_TRY(end_row(rows));
    if (!fills_rows(rows, count) && (!rows->in_braces || count > row_length(rows)))
        return refuse_count(rows, count, line);
    for (size_t length; (length = find_word(&text)) > 0; text += length) {
        double value = 0;
        (void)fr_parse_number(text, length, &value);
        FR_TRY(add_number(rows, value, line));
    }
    return FRACTILE_OK;
}

fractile_status fr_rows_finish(fr_rows *rows)
{
    FR_TRY(end_row(rows));
    if (rows->line_with_probability && rows->line_without)
        fr_warn(rows->context, "line %zu has no probability, though line %zu has one",
                rows->line_without, rows->line_with_probability);
    fr_settle_probabilities(rows->maps, rows->map_count, rows->dimensions);
    return FRACTILE_OK;
}
