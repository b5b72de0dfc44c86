#include "attractor/signal/table.h"

#include <fractile/fit.h>
#include <math.h>
#include <string.h>

#include "attractor/number.h"
#include "attractor/signal/separator.h"
#include "attractor/system.h"
#include "attractor/text.h"
#include "core/arithmetic.h"
#include "core/bytes.h"

enum { LONGEST_NUMBER = 400, GROUP_DIGITS = 3 };

static const char digits[] = "0123456789";
static const char blank[] = " \"',;|"; /* all that an empty row has */

/* What the numbers so far show of one mark, the point or the comma. */
typedef struct mark_use {
    fr_word first;
    size_t line;     /* of that one; 0 if there is none */
    bool is_decimal; /* some number has it where no thousands separator could be */
} mark_use;

typedef struct reader {
    fractile_context *context;
    fr_table *table;
    const char *header; /* the last line above the numbers */
    size_t header_line;
    char separator;
    size_t first_column; /* those before it are empty */
    mark_use point, comma;
} reader;

/* ---- Which lines are rows ---- */

static bool is_letter(char character)
{
    return (character & 0x80) || ((character | 0x20) >= 'a' && (character | 0x20) <= 'z');
}

static bool starts_with_number(const char *text)
{
    static const char full_width[] = "\xEF\xBC"; /* what U+FF10 to U+FF19 begin with */
    text += strspn(text, "+-.,");
    if (strncmp(text, full_width, strlen(full_width)) == 0)
        return (uint8_t)text[2] >= 0x90 && (uint8_t)text[2] <= 0x99;
    return fr_is_digit(*text);
}

/* A gap is what a program writes in place of a number, such as "NaN". */
static bool starts_with_gap(const char *text)
{
    static const char *const gaps[] = {"nan",     "-nan",  "inf",   "-inf",  "na",
                                       "n/a",     "null",  "none",  "#n/a",  "#div/0!",
                                       "#value!", "#num!", "#ref!", "#name?"};
    char word[sizeof "#value!"] = {0};
    const size_t length = strcspn(text, blank);
    if (length < sizeof word)
        memcpy(word, text, length);
    for (size_t i = 0; i < FR_COUNT_OF(gaps); i++)
        if (fr_equal_ignoring_case(word, gaps[i]))
            return true;
    return false;
}

/* True for "2024 readings"; false for "0.5 V" and "1 nan". */
static bool is_numbered_title(const char *text)
{
    text += strspn(text, "0123456789-/");
    return text[0] == ' ' && is_letter(text[1]) && is_letter(text[2]) && !starts_with_gap(text + 1);
}

/* `text` follows any blanks and separators. */
static bool is_row(const reader *in, const char *text)
{
    if (!*text || (*text == '#' && !starts_with_gap(text)))
        return false;
    return in->table->count > 0 || starts_with_gap(text) ||
           (starts_with_number(text) && !is_numbered_title(text));
}

static fractile_status add_row(const reader *in, const char *text, size_t line)
{
    fr_table *table = in->table;
    if (table->count == FRACTILE_SIGNAL_MAX_SAMPLES)
        return FR_FAIL(in->context, FRACTILE_ERROR_LIMIT, "line %zu: more than %d samples", line,
                       FRACTILE_SIGNAL_MAX_SAMPLES);
    fr_table_row *rows = fr_grow(table->rows, &table->capacity, table->count + 1, sizeof *rows);
    if (!rows)
        return fr_out_of_memory(in->context);
    table->rows = rows;
    rows[table->count++] = (fr_table_row){.text = text, .line = line};
    return FRACTILE_OK;
}

static fractile_status find_rows(reader *in, char *rest)
{
    for (size_t line = 1; *rest; line++) {
        const char *text = fr_take_line(&rest), *content = text + strspn(text, blank);
        if (is_row(in, content)) {
            FR_TRY(add_row(in, text + strspn(text, " "), line));
        } else if (*content && in->table->count == 0) {
            in->header = text;
            in->header_line = line;
        }
    }
    if (in->table->count == 0)
        return FR_FAIL(in->context, FRACTILE_ERROR_DAMAGED, "no line begins with a number");
    return FRACTILE_OK;
}

/* ---- Numbers ---- */

/* `plain` is the word without its thousands separators. */
static void note_mark(mark_use *use, const char *plain, fr_word word, size_t line)
{
    if (use->line == 0)
        *use = (mark_use){word, line, false};
    const char *start = plain + strspn(plain, "+-");
    const size_t before = strspn(start, digits);
    const char *after = start + before + 1;
    use->is_decimal |= before == 0 || before > GROUP_DIGITS || *start == '0' ||
                       strspn(after, digits) != GROUP_DIGITS || after[GROUP_DIGITS] != '\0';
}

/* "1,234" may be a fraction or a thousand and more. The mark is taken as decimal if another number
 * proves that, or if it is the usual one with this separator and the other mark never occurs. */
static fractile_status check_mark(const reader *in, const mark_use *use, bool is_usual,
                                  const mark_use *other)
{
    if (use->line == 0 || use->is_decimal || (is_usual && other->line == 0))
        return FRACTILE_OK;
    return FR_BAD_LINE(in->context, use->line,
                       "\"%.*s\" is ambiguous: the mark may be a decimal one or separate "
                       "thousands; save the numbers with more decimals, or without the separator",
                       FR_QUOTED(use->first));
}

/* Before three digits, a blank or an apostrophe separates thousands. So does a point or a comma
 * that the other follows. */
static bool separates_thousands(const char *at, const char *end)
{
    if (end - at <= GROUP_DIGITS || !fr_is_digit(at[-1]) || strspn(at + 1, digits) != GROUP_DIGITS)
        return false;
    if (*at == '.' || *at == ',')
        return memchr(at, *at == '.' ? ',' : '.', (size_t)(end - at)) != NULL;
    return *at == ' ' || *at == '\'';
}

static fractile_status read_number(reader *in, fr_word word, size_t line, double *value)
{
    char plain[LONGEST_NUMBER + 1];
    size_t length = 0;
    for (size_t i = 0; i < word.length && length < LONGEST_NUMBER; i++)
        if (i == 0 || !separates_thousands(word.text + i, word.text + word.length))
            plain[length++] = word.text[i];
    plain[length] = '\0';
    char *comma = strchr(plain, ',');
    if (comma)
        *comma = '.';
    if (length == LONGEST_NUMBER || !fr_parse_number(plain, length, value))
        return FR_BAD_LINE(in->context, line, "\"%.*s\" is not a plain number", FR_QUOTED(word));
    if (fabs(*value) > FR_LARGEST_COEFFICIENT)
        return FR_BAD_LINE(in->context, line, "%.*s is too large", FR_QUOTED(word));
    if (strchr(plain, '.'))
        note_mark(comma ? &in->comma : &in->point, plain, word, line);
    return FRACTILE_OK;
}

static fractile_status check_columns(const reader *in, const fr_words *row, size_t line)
{
    if (row->count > FR_MOST_COLUMNS)
        return FR_BAD_LINE(in->context, line, "%zu columns, but a signal is one, or x and y",
                           row->count);
    if (row->count != in->table->columns || row->first_column != in->first_column)
        return FR_BAD_LINE(in->context, line,
                           "its columns are not those of line %zu; is a value missing?",
                           in->table->rows->line);
    return FRACTILE_OK;
}

static fractile_status read_row(reader *in, fr_table_row *row)
{
    const fr_words words = fr_split_row(row->text, in->separator);
    for (size_t column = 0; column < words.count && column < FR_MOST_COLUMNS; column++)
        if (words.filled[column].length > 0)
            FR_TRY(read_number(in, words.filled[column], row->line, &row->numbers[column]));
    return check_columns(in, &words, row->line);
}

/* Catches a named column without values, and a first row that was taken for a heading. */
static fractile_status check_header(const reader *in)
{
    const fr_words names = fr_split_row(in->header, in->separator);
    if (in->separator != ' ' && names.count == FR_MOST_COLUMNS && in->table->columns == 1)
        return FR_BAD_LINE(in->context, in->header_line, "%s",
                           "two columns are named, but one of them is empty");
    const char *digit = strpbrk(in->header, digits);
    if (digit && !digit[strspn(digit, "0123456789+-.,; ")] && !strchr(in->header, '#') &&
        (digit == in->header || !is_letter(digit[-1])))
        fr_warn(in->context, "line %zu ends in a number, but is taken as a heading",
                in->header_line);
    return FRACTILE_OK;
}

fractile_status fr_read_table(fractile_context *context, char *text, fr_table *table)
{
    *table = (fr_table){0};
    reader in = {.context = context, .table = table, .header = ""};
    FR_TRY(find_rows(&in, text));
    FR_TRY(fr_find_separator(context, table, in.header, &in.separator));
    const fr_words first = fr_split_row(table->rows->text, in.separator);
    table->columns = first.count;
    in.first_column = first.first_column;
    for (size_t i = 0; i < table->count; i++)
        FR_TRY(read_row(&in, &table->rows[i]));
    FR_TRY(check_mark(&in, &in.point, in.separator != ';', &in.comma));
    FR_TRY(check_mark(&in, &in.comma, in.separator == ';', &in.point));
    return check_header(&in);
}
