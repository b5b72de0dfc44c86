/* render, analyze and denoise, as a user runs them. */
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
