#include <locale.h>
#include <math.h>
#include <string.h>
#include <uchar.h>

#include "attractor/systems.h"
#include "core/arithmetic.h"

SYSTEM_SUITE(parse);

/* What every spelling below must come to. */
static void assert_clean_result(const char *spelling)
{
    static const fractile_ifs_map expected[] = {
        {.matrix = {{0.5, -0.25}, {0.125, 0.1}}, .offset = {1, -2}, .probability = 0.25},
        {.matrix = {{0.3, 0}, {0, 0.3}}, .offset = {10, 0}, .probability = 0.75},
    };
    cr_assert_not_null(parsed, "%s: %s", spelling, fractile_detail(suite_context));
    cr_assert_eq(parsed->system_count, 1, "%s", spelling);
    cr_assert_eq(parsed->systems->dimensions, 2);
    cr_assert_eq(parsed->systems->map_count, 2, "%s", spelling);
    cr_assert_arr_eq(parsed->systems->maps, expected, sizeof expected, "%s", spelling);
}

Test(parse, every_spelling_reads_alike)
{
    static const char *const spellings[] = {
        "0.5 -0.25 0.125 0.1 1 -2 0.25\n0.3 0 0 0.3 10 0 0.75\n",
        ".5 -.25 .125 .1 1. -2 1\n+3e-1 0 0 30E-2 1e+1 0 3",
        "x {\r\n.5 -.25 .125 .1 1 -2 .25\r\n.3 0 0 .3 10 0 .75\r\n}\r\n\x1A rubbish {",
        "x {\r.5 -.25 .125 .1 1 -2 .25 ; one }\r.3 0 0 .3 10 0 .75\r}",
        "\xEF\xBB\xBF.5\t-.25\t.125\t.1\t1\t-2\t.25\n\n\t.3 0 0 .3 10 0 .75\x1A",
        "a,b,c,d,e,f,p\n.5,-.25,.125,.1,1,-2,.25,\n,,,\n.3,0,0,.3,10,0,.75",
        ".5, -.25, .125, .1, 1, -2, 1\n.3 , 0 , 0 , .3 , 10 , 0 , 3",
        "# saved\n\".5\",\"-.25\",.125,.1,1,-2,.25\n.3 0 0 .3 10 0 .75 # last",
        "x{.5 -.25 .125 .1 1 -2 .25 .3 0 0 .3 10 0 .75}",
        "x (2d) ; note\n\n{\n.5 -.25 .125 .1\n 1 -2 .25\n.3 0 0 .3 10 0\n.75 }",
        "Comment {\nfree text, 1 2 3\n}\nx {.5 -.25 .125 .1 1 -2 .25\n.3 0 0 .3 10 0 .75}",
        ".5 \u2212.25\u00A0.125 .1 1 \u22122 .25 ; caf\xE9\n.3 0 0 .3 10 0 .75",
    };
    for (size_t i = 0; i < FR_COUNT_OF(spellings); i++) {
        parse_bytes(spellings[i], strlen(spellings[i]));
        assert_clean_result(spellings[i]);
    }
}

Test(parse, utf16_in_either_order_with_or_without_its_mark)
{
    static const char16_t text[] =
        u"\uFEFFB\u00E4um\U0001F332 {\r\n.5 -.25 .125 .1 1 -2 .25\r\n.3 0 0 .3 10 0 .75\r\n}\x1A";
    enum { UNITS = FR_COUNT_OF(text) - 1 };
    for (size_t variant = 0; variant < 4; variant++) {
        const size_t big_endian = variant % 2, skipped = variant / 2 * 2;
        uint8_t bytes[2 * UNITS];
        for (size_t i = 0; i < UNITS; i++) {
            bytes[2 * i + big_endian] = (uint8_t)text[i];
            bytes[2 * i + 1 - big_endian] = (uint8_t)(text[i] >> 8);
        }
        parse_bytes(bytes + skipped, sizeof bytes - skipped);
        assert_clean_result("UTF-16");
        cr_assert_str_eq(parsed->systems->name, "B\u00E4um\U0001F332");
    }
}

Test(parse, a_decimal_comma_locale_changes_nothing)
{
    if (!setlocale(LC_ALL, "de_DE.ISO-8859-1")) /* the build makes it, if it can */
        cr_skip_test("no locale with a decimal comma");
    cr_assert_str_eq(localeconv()->decimal_point, ",");
    system_of("0.5 -0.25 0.125 0.1 1 -2 0.25\n0.3 0 0 0.3 10 0 0.75\n");
    assert_clean_result("in German");
}

Test(parse, entries_are_found_in_any_letter_case)
{
    system_of("Fern {0 0 0 0 0 0}\n3dFern (3d) {1 2 3 4 5 6 7 8 9 10 11 12}\n\xC4ste{0 0 0 0 0 0}");
    cr_assert_eq(parsed->system_count, 3);
    cr_assert_eq(fractile_ifs_find(parsed, "FERN"), &parsed->systems[0]);
    cr_assert_eq(fractile_ifs_find(parsed, "\u00E4STE"), &parsed->systems[2]);
    cr_assert_null(fractile_ifs_find(parsed, "fer"));

    const fractile_ifs *spatial = fractile_ifs_find(parsed, "3Dfern");
    cr_assert_eq(spatial->dimensions, 3);
    cr_assert(spatial->maps->matrix[1][2] == 6 && spatial->maps->offset[2] == 12);
}

Test(parse, errors_give_the_line_and_the_cause)
{
    static const char *const cases[][2] = {
        {"", "no maps"},
        {"; nothing\n\n", "no maps"},
        {"\r\n\r\n.5 0 0 .5 0\n", "line 3: 5 numbers"},
        {"x {\n.5 0 0 .5 0\n.5 0 0 .5 0 0 1\n}", "line 2: 5 numbers"},
        {"x {\n.5 0 0 .5 0 0 1 1\n}", "line 2: 8 numbers"},
        {"x {\n.5 0 0\n.5 0 0\n}", "line 2: 6 numbers"},
        {"x {\n.5 0 0 0 .5 0 0 0 .5 0 0 0 1\n}", "(3D)"},
        {".5;0;0;.5;0;0", "';' starts a comment"},
        {"\n.5 0 O .5 0 0", "line 2: \"O\" is not a number"},
        {".5 0 0 nan 0 0", "\"nan\" is not"},
        {".5 0 0 0x1 0 0", "\"0x1\" is not"},
        {".5 0 0 1e999 0 0", "\"1e999\" is not"},
        {".5 0 0 1e31 0 0", "too large"},
        {".5 0 0 .5 0 0 -1", "line 1: the probability is negative"},
        {"#DIV/0!,0,0,.5,0,0", "is not a number"},
        {",0,0,.5,0,0,1", "line 1: a value is missing"},
        {".5,0,,.5,0,0,1", "line 1: a value is missing"},
        {"\nx {\n.5 0 0 .5 0 0\n", "line 2: the entry \"x\" has no closing"},
        {"x {\n.5 0 0 .5 0 0\ny {\n.5 0 0 .5 0 0\n}", "line 1: the entry \"x\" has no closing"},
        {"x {\n}", "line 1: the entry \"x\" has no maps"},
        {"x {.5 0 0 .5 0 0}\n}", "line 2: a '}' closes no entry"},
        {"stray\nx {.5 0 0 .5 0 0}", "line 1: \"stray\" is outside"},
    };
    for (size_t i = 0; i < FR_COUNT_OF(cases); i++) {
        cr_assert_eq(parse_bytes(cases[i][0], strlen(cases[i][0])), FRACTILE_ERROR_DAMAGED, "%s",
                     cases[i][0]);
        cr_assert_null(parsed);
        assert_detail(cases[i][1]);
    }
    cr_assert_eq(parse_bytes("\x89PNG\r\n\0\0", 8), FRACTILE_ERROR_DAMAGED);
    assert_detail("line 2: a zero byte");
}

Test(parse, a_comma_that_may_be_decimal_is_never_guessed_at)
{
    static const char *const lines[] = {
        "0,5 0 0 0,5 0 0", "0.5 0 0 0,5 0 0",   "0,5, 0, 0, 0,5, 0, 0",
        "0,5,0,0,0,0,0",   "0,5;0;0;0,5;0;0;1", "x { 0,5 0,0 0,0 0,5 0,0 0,0 0,5 }",
    };
    for (size_t i = 0; i < FR_COUNT_OF(lines); i++) {
        cr_assert_eq(parse_bytes(lines[i], strlen(lines[i])), FRACTILE_ERROR_DAMAGED, "%s",
                     lines[i]);
        assert_detail("line 1: \"0,5\" is ambiguous: the comma may be a decimal comma");
    }
    cr_assert_eq(system_of("0.5,0 0,0.5 3,4")->maps->offset[1], 4);
}

static void assert_probabilities(const char *text, double first, double second)
{
    const fractile_ifs_map *maps = system_of(text)->maps;
    cr_assert_float_eq(maps[0].probability, first, 1e-12, "%s", text);
    cr_assert_float_eq(maps[1].probability, second, 1e-12, "%s", text);
}

Test(parse, probabilities_are_normalised_or_follow_the_determinants)
{
    assert_probabilities(".5 0 0 .5 0 0 40\n.5 0 0 .5 1 0 60", 0.4, 0.6);
    assert_probabilities(".2 0 0 .5 0 0\n0 .8 .5 0 1 0", 0.2, 0.8);
    assert_probabilities(".2 0 0 .5 0 0 0\n0 .8 .5 0 1 0 0", 0.2, 0.8);
    assert_probabilities("0 0 0 .5 0 0\n.5 0 0 0 1 0", 0.5, 0.5);
    cr_assert_str_empty(last_warning);
    assert_probabilities(".5 0 0 .5 0 0 .3\n.5 0 0 .5 1 0", 0.3, 0.7);
    cr_assert_str_eq(last_warning, "line 2 has no probability, though line 1 has one");

    const double stem = sample_system("fern")->maps[0].probability;
    cr_assert(stem > 0.005 && stem < 0.03, "%g", stem);
}
