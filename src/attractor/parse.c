/* The layout of an .ifs file: entries "name [(3D)] { rows }", or nothing but rows. */
#include <stdlib.h>
#include <string.h>

#include "attractor/rows.h"
#include "attractor/text.h"
#include "core/bytes.h"

typedef struct parsed_file {
    fractile_ifs_file shown;
    fractile_ifs *systems;
    size_t capacity;
    char *text; /* the names point into it */
} parsed_file;

typedef struct parser {
    fractile_context *context;
    parsed_file *file;
    char *next;  /* the text that is left; the parser cuts it into strings as it goes */
    size_t line; /* of `next` */
} parser;

/* A stretch of text that ends at a brace, with its line, or with the file. */
typedef struct stretch {
    char *text;
    size_t line;
    char ending;
} stretch;

static void blank_out_comments(char *text, const char *mark)
{
    while ((text = strstr(text, mark))) {
        const size_t length = strcspn(text, "\n");
        memset(text, ' ', length);
        text += length;
    }
}

static char *trim(char *text)
{
    text += strspn(text, " ");
    size_t length = strlen(text);
    while (length > 0 && text[length - 1] == ' ')
        text[--length] = '\0';
    return text;
}

static stretch take_stretch(parser *in)
{
    char *start = in->next, *end = start + strcspn(start, "{}\n");
    stretch taken = {.line = in->line, .ending = *end};
    in->line += *end == '\n';
    in->next = *end ? end + 1 : end;
    *end = '\0';
    taken.text = trim(start);
    return taken;
}

/* Takes over the rows' maps. */
static fractile_status add_system(parser *in, const char *name, fr_rows *rows)
{
    parsed_file *file = in->file;
    const size_t count = file->shown.system_count;
    fractile_ifs *systems = fr_grow(file->systems, &file->capacity, count + 1, sizeof *systems);
    if (!systems)
        return fr_out_of_memory(in->context);
    systems[count] = (fractile_ifs){.name = name,
                                    .dimensions = rows->dimensions,
                                    .maps = rows->maps,
                                    .map_count = rows->map_count};
    rows->maps = NULL;
    file->systems = systems;
    file->shown = (fractile_ifs_file){.systems = systems, .system_count = count + 1};
    return FRACTILE_OK;
}

/* Whether the line is "a b c d e f [p]" itself, as at the top of a table. */
static bool is_column_heading(const char *text)
{
    char letters[8] = {0};
    for (size_t count = 0; *text; text++) {
        if (*text == ' ' || *text == ',')
            continue;
        if (count == sizeof letters - 1)
            return false;
        letters[count++] = *text;
    }
    return fr_equal_ignoring_case(letters, "abcdef") || fr_equal_ignoring_case(letters, "abcdefp");
}

/* Reads up to a brace or the file's end, and says which it was. */
static fractile_status read_rows(parser *in, fr_rows *rows, stretch *last)
{
    do {
        *last = take_stretch(in);
        if (last->ending != '{' && !is_column_heading(last->text))
            FR_TRY(fr_rows_add_line(rows, last->text, last->line));
    } while (last->ending == '\n');
    return fr_rows_finish(rows);
}

/* Scripts and spreadsheets write these, with comments and quotes of their own. */
static fractile_status read_bare_rows(parser *in, fr_rows *rows)
{
    blank_out_comments(in->next, "# "); /* but "#DIV/0!" must not pass for one */
    for (char *quote = in->next; (quote = strchr(quote, '"'));)
        *quote = ' ';
    stretch last;
    FR_TRY(read_rows(in, rows, &last));
    return rows->map_count > 0 ? add_system(in, "", rows) : FRACTILE_OK;
}

static fractile_status refuse_open_entry(const parser *in, stretch heading)
{
    return FR_BAD_LINE(in->context, heading.line, "the entry \"%.*s\" has no closing '}'",
                       fr_quoted_length(heading.text, strlen(heading.text)), heading.text);
}

static fractile_status read_body(parser *in, stretch heading, fr_rows *rows)
{
    stretch last;
    FR_TRY(read_rows(in, rows, &last));
    if (last.ending != '}')
        return refuse_open_entry(in, heading);
    if (rows->map_count == 0)
        return FR_BAD_LINE(in->context, heading.line, "the entry \"%.*s\" has no maps",
                           fr_quoted_length(heading.text, strlen(heading.text)), heading.text);
    return add_system(in, heading.text, rows);
}

/* In Fractint's files, an entry named "comment" holds free text. */
static fractile_status skip_body(parser *in, stretch heading)
{
    for (;;) {
        const char ending = take_stretch(in).ending;
        if (ending == '}')
            return FRACTILE_OK;
        if (ending == '\0')
            return refuse_open_entry(in, heading);
    }
}

/* Cuts a final "(3D)" or "(2D)" off the name. */
static int take_dimensions(char *name)
{
    char *mark = strrchr(name, '(');
    const bool spatial = mark && fr_equal_ignoring_case(mark, "(3D)");
    if (spatial || (mark && fr_equal_ignoring_case(mark, "(2D)"))) {
        *mark = '\0';
        (void)trim(name);
    }
    return spatial ? 3 : 2;
}

static fractile_status read_entry(parser *in, stretch heading)
{
    if (fr_equal_ignoring_case(heading.text, "comment"))
        return skip_body(in, heading);
    fr_rows rows = {
        .context = in->context, .dimensions = take_dimensions(heading.text), .in_braces = true};
    const fractile_status status = read_body(in, heading, &rows);
    free(rows.maps);
    return status;
}

static stretch skip_blank_lines(parser *in)
{
    stretch taken = take_stretch(in);
    while (taken.ending == '\n' && !*taken.text)
        taken = take_stretch(in);
    return taken;
}

/* The '{' may stand on a later line than the name. */
static bool opens_entry(parser *in, stretch heading)
{
    if (heading.ending != '\n')
        return heading.ending == '{';
    const stretch brace = skip_blank_lines(in);
    return brace.ending == '{' && !*brace.text;
}

static fractile_status read_entries(parser *in)
{
    for (;;) {
        const stretch heading = skip_blank_lines(in);
        if (heading.ending == '\0' && !*heading.text)
            return FRACTILE_OK;
        if (heading.ending == '}')
            return FR_BAD_LINE(in->context, heading.line, "%s", "a '}' closes no entry");
        if (!opens_entry(in, heading))
            return FR_BAD_LINE(in->context, heading.line,
                               "\"%.*s\" is outside any entry's braces; a comment begins with ';'",
                               fr_quoted_length(heading.text, strlen(heading.text)), heading.text);
        FR_TRY(read_entry(in, heading));
    }
}

static fractile_status read_file(fractile_context *context, const uint8_t *data, size_t size,
                                 parsed_file *file)
{
    FR_TRY(fr_clean_text(context, data, size, &file->text));
    blank_out_comments(file->text, ";");
    parser in = {.context = context, .file = file, .next = file->text, .line = 1};
    fr_rows bare = {.context = context, .dimensions = 2};
    const fractile_status status =
        strpbrk(file->text, "{}") ? read_entries(&in) : read_bare_rows(&in, &bare);
    free(bare.maps);
    if (status == FRACTILE_OK && file->shown.system_count == 0)
        return FR_FAIL(context, FRACTILE_ERROR_DAMAGED, "the file has no maps");
    return status;
}

fractile_status fractile_ifs_parse(fractile_context *context, const uint8_t *data, size_t size,
                                   fractile_ifs_file **file)
{
    *file = NULL;
    parsed_file *parsed = calloc(1, sizeof *parsed);
    if (!parsed)
        return fr_out_of_memory(context);
    const fractile_status status = read_file(context, data, size, parsed);
    if (status == FRACTILE_OK)
        *file = &parsed->shown;
    else
        fractile_ifs_file_free(&parsed->shown);
    return status;
}

const fractile_ifs *fractile_ifs_find(const fractile_ifs_file *file, const char *name)
{
    for (size_t i = 0; i < file->system_count; i++)
        if (fr_equal_ignoring_case(file->systems[i].name, name))
            return &file->systems[i];
    return NULL;
}

void fractile_ifs_file_free(fractile_ifs_file *file)
{
    if (!file)
        return;
    parsed_file *parsed = (parsed_file *)file;
    for (size_t i = 0; i < file->system_count; i++)
        free((void *)parsed->systems[i].maps);
    free(parsed->systems);
    free(parsed->text);
    free(parsed);
}
