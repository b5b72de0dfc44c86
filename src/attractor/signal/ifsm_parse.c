/* An .ifsm file: a row "from to alpha beta [from to]" for each map. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "attractor/number.h"
#include "attractor/rows.h"
#include "attractor/signal/operator.h"
#include "attractor/text.h"
#include "core/bytes.h"

enum { SHORT_ROW = 4, LONG_ROW = 6 };

static const char row_hint[] =
    "a row is \"from to alpha beta [from to]\", and ';' starts a comment";

/* A number, or a fraction such as 1/3. */
static bool parse_ratio(const char *word, size_t length, double *value)
{
    const char *slash = memchr(word, '/', length);
    const size_t above = slash ? (size_t)(slash - word) : length;
    double divisor = 1;
    if (!fr_parse_number(word, above, value) ||
        (slash && !fr_parse_number(slash + 1, length - above - 1, &divisor)) || divisor == 0)
        return false;
    *value /= divisor;
    return isfinite(*value);
}

/* Counts all the numbers, and stores the first LONG_ROW. A comma may follow each. */
static fractile_status read_numbers(fractile_context *context, const char *text, size_t line,
                                    double *numbers, size_t *count)
{
    while (*(text += strspn(text, " "))) {
        const size_t length = strcspn(text, " ");
        double value;
        if (!parse_ratio(text, length - (text[length - 1] == ','), &value))
            return FR_BAD_LINE(context, line, "\"%.*s\" is not a number; %s",
                               fr_quoted_length(text, length), text,
                               memchr(text, ',', length - 1)
                                   ? "write decimals with a point, and blanks between numbers"
                                   : row_hint);
        if (*count < LONG_ROW)
            numbers[*count] = value;
        ++*count;
        text += length;
    }
    return FRACTILE_OK;
}

static fractile_status read_row(fractile_context *context, const char *text, size_t line,
                                fr_bytes *maps)
{
    double row[LONG_ROW] = {[LONG_ROW - 1] = 1};
    size_t count = 0;
    FR_TRY(read_numbers(context, text, line, row, &count));
    if (count == 0)
        return FRACTILE_OK;
    if (count != SHORT_ROW && count != LONG_ROW)
        return FR_BAD_LINE(context, line, "%zu number%s, but %s", count, count == 1 ? "" : "s",
                           row_hint);
    const fractile_ifsm_map map = {
        .range = {row[0], row[1]}, .alpha = row[2], .beta = row[3], .domain = {row[4], row[5]}};
    if (fr_ifsm_map_fault(&map))
        return FR_BAD_LINE(context, line, "%s", fr_ifsm_map_fault(&map));
    if (maps->size == FRACTILE_IFSM_MAX_MAPS * sizeof map)
        return FR_BAD_LINE(context, line, "more than %d maps", FRACTILE_IFSM_MAX_MAPS);
    fr_bytes_append(maps, &map, sizeof map);
    return maps->failed ? fr_out_of_memory(context) : FRACTILE_OK;
}

static fractile_status read_rows(fractile_context *context, char *text, fr_bytes *maps)
{
    for (size_t line = 1; *text; line++) {
        char *row = fr_take_line(&text);
        row[strcspn(row, ";#")] = '\0';
        FR_TRY(read_row(context, row, line, maps));
    }
    return maps->size > 0 ? FRACTILE_OK
                          : FR_FAIL(context, FRACTILE_ERROR_DAMAGED, "the file has no maps");
}

fractile_status fractile_ifsm_parse(fractile_context *context, const uint8_t *data, size_t size,
                                    fractile_ifsm *system)
{
    *system = (fractile_ifsm){0};
    char *text = NULL;
    FR_TRY(fr_clean_text(context, data, size, &text));
    fr_bytes maps = {0};
    const fractile_status status = read_rows(context, text, &maps);
    free(text);
    if (status == FRACTILE_OK)
        *system = (fractile_ifsm){(void *)maps.data, maps.size / sizeof *system->maps};
    else
        fr_bytes_free(&maps);
    return status;
}

void fractile_ifsm_free(fractile_ifsm *system)
{
    if (!system)
        return;
    free((void *)system->maps);
    *system = (fractile_ifsm){0};
}
