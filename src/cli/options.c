#include "options.h"

#include <stdio.h>
#include <string.h>

#include "text.h"

static bool store_integer(const option *entry, const char *text, problem *why)
{
    uint64_t value = 0;
    if (!parse_whole(text, &value) || (double)value < entry->min || (double)value > entry->max)
        return FAIL(why, "a whole number from %.0f to %.0f", entry->min, entry->max);
    *entry->integer = (int)value;
    return true;
}

static bool store_real(const option *entry, const char *text, problem *why)
{
    double value = 0;
    if (!parse_real(text, &value) || value < entry->min || value > entry->max)
        return FAIL(why, "a number from %g to %g%s", entry->min, entry->max,
                    strchr(text, ',') ? " with a decimal point" : "");
    *entry->real = value;
    return true;
}

static bool store_amount(const option *entry, const char *text, problem *why)
{
    if (!parse_amount(text, entry->amount) || (double)*entry->amount < entry->min)
        return FAIL(why, "a whole amount of at least %.0f, such as 5000, 20k or 1.5Gi", entry->min);
    return true;
}

static bool store_choice(const option *entry, const char *text, problem *why)
{
    const char *word = entry->value;
    for (int index = 0; *word; index++) {
        size_t length = strcspn(word, "|");
        if (strlen(text) == length && strncmp(word, text, length) == 0) {
            *entry->choice = index;
            return true;
        }
        word += length + (word[length] == '|');
    }
    return FAIL(why, "%s", entry->value);
}

static bool store_size(const option *entry, const char *text, problem *why)
{
    uint64_t width = 0;
    uint64_t height = 0;
    bool valid = parse_pair(text, 'x', &width, &height) && width <= FRACTILE_MAX_SIDE &&
                 height <= FRACTILE_MAX_SIDE;
    bool width_left_out = valid && entry->min == 0 && text[0] == 'x' && height > 0;
    bool height_left_out = valid && entry->min == 0 && text[strlen(text) - 1] == 'x' && width > 0;
    if (!valid || (width == 0 && !width_left_out) || (height == 0 && !height_left_out))
        return FAIL(why, "a size such as 640x480, each side from 1 to %d", FRACTILE_MAX_SIDE);
    *entry->size = (dimensions){(uint32_t)width, (uint32_t)height};
    return true;
}

/* On failure, `expected` says what the option takes. */
static bool store_value(const option *entry, const char *text, problem *expected)
{
    if (entry->integer)
        return store_integer(entry, text, expected);
    if (entry->real)
        return store_real(entry, text, expected);
    if (entry->whole)
        return parse_whole(text, entry->whole) || FAIL(expected, "a whole number");
    if (entry->amount)
        return store_amount(entry, text, expected);
    if (entry->choice)
        return store_choice(entry, text, expected);
    if (entry->size)
        return store_size(entry, text, expected);
    if (entry->text)
        *entry->text = text;
    bool stored = entry->text ? *text != '\0' : entry->parse(text, entry->target);
    return stored || FAIL(expected, "%s", entry->value);
}

/* The length of the option's name in "--name=value" or "-xvalue". */
static int name_length(const char *argument)
{
    return argument[1] == '-' ? (int)strcspn(argument, "=") : 2;
}

static const option *find_option(const option *const *tables, const char *argument)
{
    size_t length = (size_t)name_length(argument);
    for (; *tables; tables++)
        for (const option *entry = *tables; entry->name; entry++)
            if (argument[1] == entry->letter ||
                (strlen(entry->name) == length && strncmp(entry->name, argument, length) == 0))
                return entry;
    return NULL;
}

/* Takes the option at `*index`, and moves on to its value if that is the next argument. */
static bool take_option(const option *const *tables, char **arguments, int count, int *index,
                        problem *why)
{
    const char *argument = arguments[*index];
    const option *entry = find_option(tables, argument);
    if (!entry)
        return FAIL(why, "unknown option '%s'", argument);
    if (entry->given)
        *entry->given = true;
    int length = name_length(argument);
    const char *value = argument + length;
    if (entry->flag) {
        *entry->flag = true;
        return !*value ||
               FAIL(why, "%.*s takes no value, but got '%s'", length, argument, argument);
    }
    if (*value)
        value += *value == '=';
    else if (*index + 1 < count)
        value = arguments[++*index];
    else
        return FAIL(why, "%s needs a value: %s", argument, entry->value);
    problem expected;
    return store_value(entry, value, &expected) ||
           FAIL(why, "%.*s takes %s, not '%s'", length, argument, expected.text, value);
}

bool parse_options(const option *const *tables, char **arguments, int *count, problem *why)
{
    int operands = 0;
    bool options_ended = false;
    for (int i = 0; i < *count; i++) {
        if (options_ended || arguments[i][0] != '-' || is_standard_stream(arguments[i]))
            arguments[operands++] = arguments[i];
        else if (strcmp(arguments[i], "--") == 0)
            options_ended = true;
        else if (!take_option(tables, arguments, *count, &i, why))
            return false;
    }
    *count = operands;
    return true;
}

void print_options(const option *table)
{
    enum { HELP_COLUMN = 28 };
    for (const option *entry = table; entry->name; entry++) {
        int column = entry->letter ? printf("  -%c, ", entry->letter) : printf("      ");
        column += printf("%s%s%s", entry->name, entry->value ? " " : "",
                         entry->value ? entry->value : "");
        if (column + 2 > HELP_COLUMN) {
            putchar('\n');
            column = 0;
        }
        printf("%*s%s\n", HELP_COLUMN - column, "", entry->help);
    }
}
