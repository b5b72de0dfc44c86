/* render, fit, analyze and denoise, as a user runs them. */
#include "cli/harness.h"

CLI_SUITE(attractors);

#define SAMPLE(name) "'" SOURCE_ROOT "/samples/" name "'"

static const char two_systems[] = "Line {\r\n.5 0 0 .5 0 0\r\n.5 0 0 .5 1 1\r\n}\r\n"
                                  "\"Sky\"<&> (3D) {\r\n.5 0 0 0 .5 0 0 0 .5 0 0 0 1\r\n"
                                  ".5 0 0 0 .5 0 0 0 .5 1 1 0 3\r\n}\r\n";

Test(attractors, render_lists_and_chooses_entries)
{
    write_text("two.ifs", two_systems);
    RUN_OK("fractile render two.ifs --list");
    ASSERT_PRINTED("3D  2 maps");
    RUN_OK("fractile render - --list --json < two.ifs");
    ASSERT_JSON("map(.dimensions) == [2, 3] and .[1].probabilities == [0.25, 0.75]");

    RUN_OK("fractile render two.ifs -o first.png --size 40x30");
    ASSERT_SAID("the first of 2 entries");
    RUN_OK("fractile render two.ifs -o named.png --size 40x30 --name LINE --json");
    ASSERT_JSON(".[0] | .name == \"Line\" and .width == 40 and .method == \"chaos\"");
    assert_identical("first.png", "named.png");
    RUN_FAILS(1, "no entry is named \"x\"; the file has Line",
              "fractile render two.ifs --name x -o x.png");
    cr_assert_not(exists("x.png"));
}

Test(attractors, render_options_each_change_the_picture)
{
    write_text("two.ifs", two_systems);
    RUN_OK("draw() { fractile render --size 32x32 -o - \"$@\" >picture && cksum <picture; }; "
           "{ for how in '' '--seed 2' '--points 99' '--method escape' '--method deterministic' "
           "'--iterations 0' '--iterations 1'; do draw %s $how; done; "
           "for view in xy zy xz -40,10.5; do draw two.ifs --name '\"sky\"<&>' --view $view; done; "
           "} | sort -u | wc -l",
           SAMPLE("gasket.ifs"));
    cr_assert_str_eq(last_output(), "11\n", "%s", last_run());
}

Test(attractors, render_names_the_file_and_the_cause)
{
    write_text("bad.ifs", "; one\n0,5 0 0 0,5 0 0\n");
    RUN_FAILS(1, "bad.ifs: line 2: \"0,5\" is ambiguous", "fractile render bad.ifs -o out.png");
    write_text("wild.ifs", "2 0 0 2 0 0\n");
    RUN_FAILS(1, "wild.ifs: the system diverges", "fractile render wild.ifs -o out.png");
    RUN_FAILS(1, "none.ifs: cannot open", "fractile render none.ifs -o out.png");
    ASSERT_FILES(".", "bad.ifs wild.ifs ");
}

Test(attractors, wrong_usage)
{
    RUN_FAILS(2, "-o OUT.png", "fractile render a.ifs");
    RUN_FAILS(2, "--seed takes a whole number", "fractile render a.ifs -o a.png --seed -1");
    RUN_FAILS(2, "--view", "fractile render a.ifs -o a.png --view 30");
    RUN_FAILS(2, "needs --method deterministic",
              "fractile render a.ifs -o a.png --method escape --iterations 3");
    RUN_FAILS(2, "should end in .svg", "fractile analyze a.png --plot b.png");
    RUN_FAILS(2, "--case", "fractile analyze a.png --case 5");
    RUN_FAILS(2, "-o OUT.png", "fractile denoise a.png");
    RUN_FAILS(2, "--sigma", "fractile denoise a.png -o b.png --sigma -3");
}

Test(attractors, nothing_is_overwritten)
{
    save_photo("photo.pam", 0);
    write_text("old.png", "old");
    write_text("old.svg", "old");
    RUN_FAILS(1, "old.png", "fractile render %s -o old.png", SAMPLE("fern.ifs"));
    RUN_FAILS(1, "old.png", "fractile denoise photo.pam -o old.png");
    RUN_FAILS(1, "old.svg", "fractile analyze photo.pam --plot old.svg");
    RUN_FAILS(1, "input", "fractile denoise photo.pam -o photo.pam --force");
    RUN_OK("cat old.png old.svg");
    cr_assert_str_eq(last_output(), "oldold");
}

Test(attractors, render_draws_a_system_with_grey_level_maps)
{
    RUN_OK("fractile render %s -o - --samples 3 --iterations 1", SAMPLE("staircase.ifsm"));
    cr_assert_str_eq(last_output(), "x,y\n0.166666666667,0\n0.5,0.5\n0.833333333333,0.5\n");
    RUN_OK("fractile render - -o graph.svg --json < %s", SAMPLE("two-maps.ifsm"));
    ASSERT_JSON(".[0] | .maps == 2 and .samples == 4096");
    RUN_OK("grep -c '<polyline' graph.svg");
    ASSERT_PRINTED("1");
    write_text("bad.ifsm", "0 1/2 0,5 0\n");
    RUN_FAILS(1, "bad.ifsm: line 1: \"0,5\"", "fractile render bad.ifsm -o bad.csv");
    RUN_FAILS(2, "OUT.svg", "fractile render bad.ifsm -o bad.png");
    RUN_FAILS(2, "--samples only", "fractile render bad.ifsm -o bad.svg --method escape");
    RUN_FAILS(2, "for .ifsm files", "fractile render a.ifs -o a.png --samples 9");
    ASSERT_FILES(".", "bad.ifsm graph.svg ");
}

Test(attractors, fit_writes_a_signal_s_maps_for_render)
{
    RUN_OK("fractile fit %s --maps 6 --local -o sine.ifsm --plot plot.svg --json > fit.json && "
           "fractile render sine.ifsm -o back.csv --samples 256 && cat fit.json && "
           "paste -d, back.csv %s | awk -F, 'NR > 1 { sum += ($2 - $4) ^ 2 } "
           "END { print sqrt(sum / 256) }'",
           SAMPLE("sine.csv"), SAMPLE("sine.csv"));
    ASSERT_JSON("(.[0].attractor_error - .[1] | fabs) < 1e-6 and (.[0] | .collage_error > 0 and "
                ".attractor_error < .bound and (.maps | length == 6 and all(.alpha and .beta)))");
    RUN_OK("grep -c '<polyline' plot.svg");
    ASSERT_PRINTED("3");
    RUN_OK("fractile fit - --maps 6 --local < %s | cmp - sine.ifsm", SAMPLE("sine.csv"));
    RUN_FAILS(1, "plot.svg", "fractile fit back.csv --maps 2 -o new.ifsm --plot plot.svg");
    cr_assert_not(exists("new.ifsm"));
}

Test(attractors, fit_writes_a_shape_s_maps_for_render)
{
    RUN_OK("fractile render %s -o gasket.png --size 48x48 && "
           "fractile fit gasket.png --maps 3 --attempts 1 -o found.ifs --json && "
           "fractile render found.ifs -o found.png --size 48x48 --json",
           SAMPLE("gasket.ifs"));
    ASSERT_JSON(".[1].maps == 3 and (.[0] | .foreground == \"light\" and .attractor_error < 3 and "
                ".attractor_error < .bound and all(.maps[]; .a * .d - .b * .c | fabs - 0.25 | "
                "fabs < 0.04))");
}

Test(attractors, fit_refuses_what_does_not_suit_its_input)
{
    write_text("a.csv", "x;y\n1;0,5\n2;?\n");
    write_text("text.png", "1\n2\n3\n4\n");
    save_image("flat.pam", test_image(TEST_FLAT, 20, 20, 1, 8, 1));
    RUN_FAILS(1, "a.csv: line 3: \"?\"", "fractile fit a.csv --maps 2 -o a.ifsm");
    RUN_FAILS(1, "text.png: not a PNG", "fractile fit text.png --maps 2");
    RUN_FAILS(1, "flat.pam: there is no shape", "fractile fit flat.pam --maps 2 -o a.ifs");
    RUN_FAILS(2, "--maps N", "fractile fit a.csv");
    RUN_FAILS(2, "ends in .ifsm", "fractile fit a.csv --maps 2 -o a.ifs");
    RUN_FAILS(2, "needs --local", "fractile fit a.csv --maps 4 --domains 2");
    RUN_FAILS(2, "for pictures", "fractile fit a.csv --maps 2 --attempts 2");
    RUN_FAILS(2, "for signals", "fractile fit flat.pam --maps 2 --local");
    RUN_FAILS(2, "at most 32", "fractile fit flat.pam --maps 33");
    ASSERT_FILES(".", "a.csv flat.pam text.png ");
}

Test(attractors, a_limit_that_no_option_raises_suggests_none)
{
    RUN_FAILS(1, "more than 1048576 samples", "yes 1 | head -n 1048577 | fractile fit - --maps 2");
    cr_assert_null(strstr(last_errors(), "--max-pixels"));
}

Test(attractors, analyze_gives_each_case_and_says_when_it_samples)
{
    save_photo("photo.pam", 3);
    RUN_OK("fractile analyze photo.pam --json");
    ASSERT_JSON(".[0] | .case == 4 and .sampled == false and .collage_error.count == 24 * 6 * 8 "
                "and (.collage_error.histogram | add) == .collage_error.count "
                "and .collage_error.mean < .block_sigma.mean and .block_sigma.stddev > 0");
    RUN_OK("fractile analyze photo.pam --case all --json");
    ASSERT_JSON("map(.case) == [1, 2, 3, 4] and "
                "(map(.collage_error.mean) | .[0] > .[1] and .[1] > .[2])");
    RUN_OK("fractile analyze photo.pam --max-pairs 100");
    ASSERT_PRINTED("case 4 was sampled");
}

Test(attractors, a_name_stays_text_in_the_plot)
{
    save_photo("<b>&\xFF\x01.pam", 3);
    RUN_OK("fractile analyze ./*.pam --case all --plot plot.svg >/dev/null && cat plot.svg");
    ASSERT_PRINTED(">&#60;b&#62;&#38;&#xFFFD;&#xFFFD;.pam</text>");
    ASSERT_PRINTED("case 2, grey shift");
    ASSERT_PRINTED("</svg>");
}

Test(attractors, a_plot_on_standard_output_is_all_that_is_printed)
{
    save_photo("photo.pam", 3);
    RUN_OK("fractile analyze photo.pam --plot /dev/stdout | tail -n 1");
    cr_assert_str_eq(last_output(), "</svg>\n");
}

Test(attractors, denoise_estimates_or_is_told)
{
    save_image("flat.pam", test_image(TEST_FLAT, 40, 30, 4, 16, 1));
    RUN_OK("fractile denoise flat.pam -o same.png --json");
    ASSERT_JSON(".[0] | .sigma == 0 and .estimated");
    assert_identical("flat.pam", "same.png");

    save_photo("photo.pam", 0);
    RUN_OK("fractile denoise - -o - --sigma 8 <photo.pam >smooth.png");
    ASSERT_SAID("sigma 8.0 (given)");
    RUN_OK("fractile compare photo.pam smooth.png --json");
    ASSERT_JSON(".[0] | .psnr > 30 and .psnr < 50");
    RUN_FAILS(1, "sigma is from 0 to 255", "fractile denoise photo.pam -o x.png --sigma 300");
}
