#include <stdio.h>

#include "cli/harness.h"

CLI_SUITE(sets);

static void save_album(const char *folder, int count)
{
    for (int i = 0; i < count; i++) {
        char path[64];
        snprintf(path, sizeof path, "%s/%s%d.png", folder, i % 2 ? "odd/" : "", i);
        save_photo(path, i);
    }
}

/* The output is what that input alone gives. */
static void assert_code_of(const char *output, const char *input)
{
    RUN_OK("fractile encode %s -o - | cmp - %s", input, output);
}

Test(sets, a_tree_is_kept_both_ways)
{
    save_album("photos", 3);
    RUN_OK("fractile encode photos/ -o codes --threads 3 --json");
    ASSERT_JSON("length == 3 and all(.status == \"ok\" and .bytes > 0)");
    ASSERT_SAID("3 encoded, 0 failed");
    cr_assert_null(strchr(last_errors(), '\r'), "plain lines are due outside a terminal");
    ASSERT_FILES("codes", "0.fic 2.fic odd/1.fic ");
    assert_code_of("codes/odd/1.fic", "photos/odd/1.png");
    RUN_OK("fractile decode codes -o back/ && fractile decode codes -o back --format ppm");
    ASSERT_FILES("back", "0.png 0.ppm 2.png 2.ppm odd/1.png odd/1.ppm ");
    assert_identical("back/odd/1.png", "codes/odd/1.fic");
}

Test(sets, outputs_go_beside_the_inputs_or_into_a_folder_among_them)
{
    save_album("photos", 2);
    RUN_OK("fractile encode photos && cd photos && fractile encode . -o out && fractile encode . "
           "-o out --force");
    ASSERT_FILES("photos", "0.fic 0.png odd/1.fic odd/1.png out/0.fic out/odd/1.fic ");
}

Test(sets, a_bad_file_is_named_and_stops_nothing)
{
    save_album("in", 2);
    write_text("in/cut.ppm", "P6 9 9 255\nabc");
    write_text("in/empty.jpg", "");
    write_text("in/foreign", "GIF89a");
    RUN_FAILS(1, "2 encoded, 5 failed",
              "ln -s nowhere in/lost.png && fractile encode missing.png in -o out --json");
    ASSERT_JSON("map(select(.status == \"failed\").input) | sort == [\"in/cut.ppm\", "
                "\"in/empty.jpg\", \"in/foreign\", \"in/lost.png\", \"missing.png\"]");
    ASSERT_SAID("missing.png: cannot open: No such file");
    ASSERT_FILES("out", "0.fic odd/1.fic ");
}

Test(sets, other_files_are_skipped_and_counted)
{
    save_photo("in/no-extension", 0);
    write_text("in/notes.txt", "BMW or P6?");
    write_text("in/empty", "");
    write_bytes("in/._a.png", "\0\5\x16\7\0\2", 6);
    RUN_OK("mkfifo in/pipe.png && fractile encode in -o out");
    ASSERT_SAID("1 encoded, 0 failed, 0 already there, 4 skipped");
    ASSERT_FILES("out", "no-extension.fic ");
    RUN_OK("mkdir nothing && fractile encode nothing -o out");
    ASSERT_SAID("warning: found no pictures");
}

Test(sets, links_are_followed_and_their_loops_end)
{
    save_album("in", 2);
    save_photo("elsewhere/x.png", 3);
    RUN_OK("ln -s .. in/odd/up && ln -s . in/here && ln -s self in/self && ln -s odd in/alias && "
           "ln -s ../elsewhere in/far && ln -s ../in elsewhere/back && ln -s 0.png in/twin.png");
    RUN_OK("fractile encode in -o out");
    ASSERT_FILES("out", "0.fic far/x.fic odd/1.fic twin.fic ");
}

Test(sets, names_in_one_folder_never_clash)
{
    static const char *const names[] = {"in/x.png",   "in/x.jpg",   "in/x.png.jpg", "in/x",
                                        "in/x.1.png", "in/x.2.png", "in/.png"};
    for (int i = 0; i < 7; i++)
        save_photo(names[i], i);
    RUN_OK("fractile encode in -o out && fractile decode out -o back");
    ASSERT_FILES("out", ".png.fic x.1.fic x.2.fic x.fic x.jpg.fic x.png.fic x.png.jpg.fic ");
    ASSERT_FILES("back", ".png.png x.1.png x.2.png x.jpg.png x.png x.png.jpg.png x.png.png ");
    assert_code_of("out/x.png.fic", "in/x.png");
    assert_code_of("out/x.jpg.fic", "in/x.jpg");
    RUN_OK("fractile encode in/x.png ./in/../in/x.jpg && cmp in/x.jpg.fic out/x.jpg.fic");
}

Test(sets, names_from_several_folders_never_clash)
{
    save_photo("a/in/x.png", 0);
    save_photo("b/in/x.png", 1);
    save_photo("b/y.png", 2);
    RUN_OK("fractile encode a/in/x.png b/y.png -o distinct");
    ASSERT_FILES("distinct", "x.fic y.fic ");
    RUN_OK("cd a && fractile encode in/x.png ../b/in/x.png -o ../files");
    ASSERT_FILES("files", "a/in/x.fic b/in/x.fic ");
    assert_code_of("files/b/in/x.fic", "b/in/x.png");
    RUN_OK("fractile encode a b -o folders");
    ASSERT_FILES("folders", "a/in/x.fic b/in/x.fic b/y.fic ");
    RUN_OK("fractile encode a/in b/in -o namesakes");
    ASSERT_FILES("namesakes", "a/in/x.fic b/in/x.fic ");
    RUN_OK("fractile encode b/in/x.png b ./b/y.png -o repeats");
    ASSERT_FILES("repeats", "in/x.fic y.fic ");
}

Test(sets, any_name_works_and_the_json_stays_valid)
{
    static const char *const names[] = {"a b.png",
                                        "\"q\"'.png",
                                        "-dash.png",
                                        "back\\%s.png",
                                        "line\n\x1B.png",
                                        "\xE7\x8C\xAB.png",
                                        "bad\xFF\xED\xA0\x80\xE7.png"};
    for (int i = 0; i < 7; i++)
        save_photo(names[i], i);
    RUN_OK("fractile encode --json -o out -- *.png");
    ASSERT_JSON("map(.input) | sort == [\"\\\"q\\\"'.png\", \"-dash.png\", \"a b.png\", "
                "\"back\\\\%%s.png\", \"bad\" + \"\\ufffd\" * 5 + \".png\", "
                "\"line\\n\\u001b.png\", \"\\u732b.png\"]");
    cr_assert_null(strpbrk(last_output(), "\xFF\xED\x1B"));
    cr_assert_null(strpbrk(last_errors(), "\xFF\xED\x1B"), "a name could steer the terminal");
    RUN_OK("fractile decode out -o back && for name in *.png; do test -f \"back/$name\" || exit; "
           "done");
}

Test(sets, skip_existing_resumes)
{
    save_album("in", 3);
    write_text("out/2.fic", "done before");
    RUN_OK("fractile encode in -o out --skip-existing --json");
    ASSERT_SAID("2 encoded, 0 failed, 1 already there");
    ASSERT_JSON("map(select(.status == \"skipped\").output) == [\"out/2.fic\"]");
    RUN_OK("grep -q 'done before' out/2.fic");
    RUN_FAILS(1, "0 encoded, 3 failed", "fractile encode in -o out");
}

Test(sets, a_small_memory_budget_runs_pictures_alone_on_all_threads)
{
    save_album("in", 4);
    RUN_OK("fractile encode in -o roomy --threads 4 --device cpu --json");
    ASSERT_JSON("all(.device | test(\"1 thread\"))");
    RUN_OK("fractile encode in -o tight --threads 4 --device cpu --json --memory 1k");
    ASSERT_JSON("length == 4 and all(.device | test(\"4 threads\"))");
    RUN_OK("diff -r roomy tight");
}

Test(sets, shards_split_a_set_evenly_and_alike_everywhere)
{
    save_album("in", 7);
    save_photo("in/0.jpg", 9);
    RUN_OK("fractile encode in -o whole && mkdir far && cp -r in far/away");
    for (int i = 1; i <= 3; i++) {
        RUN_OK("fractile encode in -o parts --shard %d/3 --json", i);
        ASSERT_JSON("length == %d", i < 3 ? 3 : 2);
        RUN_OK(
            "fractile encode in -o here%d --shard %d/3 && "
            "fractile encode \"$PWD/far/away/\" -o there%d --shard %d/3 && diff -r here%d there%d",
            i, i, i, i, i, i);
    }
    RUN_OK("diff -r whole parts");
    RUN_OK("fractile encode in/2.png in/4.png --shard 1/2 -o x && "
           "fractile encode in/4.png in/2.png --shard 1/2 -o y && diff -r x y");
    RUN_OK("fractile encode in -o none --shard 9/9 && test ! -e none");
}

/* The recipe is taken from the manual, so that the two cannot drift apart. */
Test(sets, the_gnu_parallel_recipe_works)
{
    if (run("parallel --version | grep -q GNU") != 0)
        cr_skip_test("GNU parallel is not installed");
    save_album("photos", 6);
    RUN_OK("grep '^parallel fractile' '" SOURCE_ROOT
           "/docs/sets.md' > recipe && HOME=$PWD sh recipe");
    RUN_OK("fractile encode photos -o whole && diff -r whole out");
}

Test(sets, a_terminal_gets_a_bar_with_the_time_left)
{
    save_album("in", 2);
    RUN_OK("TERM=xterm script -qec 'fractile encode in -o out' /dev/null");
    ASSERT_PRINTED("1/2  0:0");
    ASSERT_PRINTED(" left  [####");
    ASSERT_PRINTED("\r\033[K2 encoded");
    RUN_OK("TERM=xterm script -qec 'fractile encode in/0.png' /dev/null");
    ASSERT_PRINTED(" left  [");
    RUN_OK("TERM=xterm script -qec 'fractile encode in -o quiet --quiet' /dev/null");
    cr_assert_str_empty(last_output());
    cr_assert_eq(run("script -qec 'fractile encode in/0.png -o -' /dev/null"), 1);
    ASSERT_PRINTED("standard output is a terminal");
}
