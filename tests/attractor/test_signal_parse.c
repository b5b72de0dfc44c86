#include <fractile/fit.h>
#include <stdlib.h>
#include <string.h>
#include <uchar.h>

#include "attractor/systems.h"
#include "core/arithmetic.h"

SYSTEM_SUITE(signal_parse);

static void assert_values(const void *data, size_t size, const double *values, size_t count)
{
    fractile_signal signal;
    cr_assert_eq(fractile_signal_parse(suite_context, data, size, &signal), FRACTILE_OK, "%s: %s",
                 (const char *)data, fractile_detail(suite_context));
    cr_assert_eq(signal.count, count, "%s", (const char *)data);
    cr_assert_arr_eq(signal.values, values, count * sizeof *values, "%s", (const char *)data);
    fractile_signal_free(&signal);
}

#define ASSERT_READS(text, ...)                                                                    \
    assert_values(text, strlen(text), (const double[]){__VA_ARGS__},                               \
                  sizeof(const double[]){__VA_ARGS__} / sizeof(double))

Test(signal_parse, every_spelling_reads_alike)
{
    static const char *const spellings[] = {
        "0.05\n-2\n1234.5\n",
        "0,05\r\n-2\r\n1234,5",
        "\xEF\xBB\xBFvalue\n\n5e-2\n\n\u22122\n+1.2345E3\n\n",
        "Voltage, V\n0,05\n-2\n1234,5\n",
        "x,y\n0,.05\n0.5,-2\n1,1234.5\n",
        "2024 readings,\n,\n\"x\",\"y\"\n\"1\",\"0.05\"\n,\n\"2\",\"-2\"\n\"3\",\"1,234.5\"\n",
        "sep=;\nZeit;H\xF6he\n0,1;0,05\n0,2;-2\n;\n0,3;1.234,5\n",
        ";1;0,05;\n;2;-2;\n;3;1\u00A0234,5;\n",
        "x\ty\r0,1\t0,05\r0,2\t-2\r0,3\t1234,5\r",
        "1,\"0,05\"\n2,-2\n3,\"1234,5\"\n",
        "# saved\n  1   0.05\n# a note\n  2  -2\n  3   1'234.5\n",
        "3, 1234.5\n2, -2\n1, 0.05\n",
        "0.33,0.05\n0.67,-2\n1.00,1234.5\n",
    };
    for (size_t i = 0; i < FR_COUNT_OF(spellings); i++) {
        ASSERT_READS(spellings[i], 0.05, -2, 1234.5);
        cr_assert_str_empty(last_warning, "%s", spellings[i]);
    }
    static const char16_t wide[] = u"\uFEFFx\ty\r\n1\t0,05\r\n2\t-2\r\n";
    assert_values(wide, sizeof wide - sizeof *wide, (const double[]){0.05, -2}, 2);
}

Test(signal_parse, a_lone_comma_goes_by_the_header_or_the_first_column)
{
    ASSERT_READS("x,y\n1,5\n2,7\n3,25\n", 5, 7, 25);
    cr_assert_str_empty(last_warning);
    ASSERT_READS("1,5\n1,75\n0,25\n", 1.5, 1.75, 0.25);
    cr_assert_not_null(strstr(last_warning, "line 1: \"1,5\" is read as one number"));
}

Test(signal_parse, what_is_mended_is_warned_of)
{
    ASSERT_READS("0 0\n1 3\n2 6\n3 9\n8 4\n", 0, 6, 8, 6, 4);
    cr_assert_not_null(strstr(last_warning, "x is not evenly spaced"));
    ASSERT_READS("y\nabout 1.5\n2\n3\n", 2, 3);
    cr_assert_not_null(strstr(last_warning, "line 2 ends in a number"));
}

Test(signal_parse, doubt_names_the_line_and_the_cause)
{
    static const char *const cases[][2] = {
        {"", "no line begins with a number"},
        {"y\n1,5\n2,7\n3,9\n", "line 2: \"1,5\" is ambiguous"},
        {"1;999\n2;1.500\n", "line 2: \"1.500\" is ambiguous"},
        {"1,\"1,500\"\n2,3\n", "line 1: \"1,500\" is ambiguous"},
        {"y\nNaN\n1\n", "line 2: \"NaN\" is not a plain number"},
        {"1\n#DIV/0!\n", "line 2: \"#DIV/0!\""},
        {"\uFF11\n2\n", "line 1: \"\uFF11\""},
        {"1\n2\nTotal\n", "line 3: \"Total\""},
        {"2024-01-01,5.5\n", "line 1: \"2024-01-01\""},
        {"1\n1e31\n", "line 2: 1e31 is too large"},
        {"1,2,3\n", "line 1: 3 columns"},
        {"1;2\n\n2;\n", "line 3: its columns are not those of line 1"},
        {"1.5,\n,2.5\n", "line 2: its columns"},
        {"x;y\n1;\n2;\n", "line 1: two columns are named"},
        {"1 5\n2 5\n2 6\n", "line 3: x repeats"},
        {"1 5\n3 5\n2 6\n", "line 3: x turns back"},
    };
    for (size_t i = 0; i < FR_COUNT_OF(cases); i++) {
        fractile_signal signal;
        cr_assert_eq(fractile_signal_parse(suite_context, (const uint8_t *)cases[i][0],
                                           strlen(cases[i][0]), &signal),
                     FRACTILE_ERROR_DAMAGED, "%s", cases[i][0]);
        cr_assert_null(signal.values);
        assert_detail(cases[i][1]);
    }
}

Test(signal_parse, the_length_is_limited)
{
    const size_t size = 2 * ((size_t)FRACTILE_SIGNAL_MAX_SAMPLES + 1);
    uint8_t *text = malloc(size);
    cr_assert_not_null(text);
    for (size_t i = 0; i < size; i++)
        text[i] = i % 2 ? '\n' : '1';
    fractile_signal signal;
    cr_assert_eq(fractile_signal_parse(suite_context, text, size, &signal), FRACTILE_ERROR_LIMIT);
    assert_detail("line 1048577: more than 1048576 samples");
    free(text);
}
