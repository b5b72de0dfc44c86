/* Nothing is overwritten unasked, and outputs appear whole or not at all. */
#include <signal.h>

#include "cli/harness.h"

CLI_SUITE(outputs);

#define WITH_FAULT                                                                                 \
    "ASAN_OPTIONS=$ASAN_OPTIONS:verify_asan_link_order=0 LD_PRELOAD='" FAULTS_LIBRARY "' FAULT="

static const char *const replacing[] = {
    "fractile encode a.pam -o out/old --force",
    "fractile decode a.fic -o out/old --force",
    "fractile decode a.fic -o out/old --force --format ppm",
};

static void prepare_older_file(void)
{
    save_photo("a.pam", 0);
    RUN_OK("fractile encode a.pam");
    write_text("out/old", "older");
}

static void assert_only_older_file(void)
{
    ASSERT_FILES("out", "old ");
    RUN_OK("test \"$(cat out/old)\" = older");
}

Test(outputs, only_force_overwrites)
{
    prepare_older_file();
    RUN_FAILS(1, "out/old exists (--force", "fractile encode a.pam -o out/old");
    RUN_FAILS(1, "out/old exists (--force", "fractile decode a.fic -o out/old");
    RUN_FAILS(1, "out/old exists (--force", "fractile info a.fic --partition out/old");
    RUN_OK("fractile encode a.pam -o out/old --skip-existing");
    assert_only_older_file();
    RUN_OK("fractile encode a.pam -o out/old --force && cmp out/old a.fic");
}

Test(outputs, an_input_is_never_overwritten_by_any_of_its_names)
{
    prepare_older_file();
    RUN_OK("cp a.pam kept && ln a.pam hard && ln -s a.pam soft");
    static const char *const names[] = {"a.pam", "./out/../a.pam", "hard", "soft"};
    for (int i = 0; i < 4; i++)
        RUN_FAILS(1, "is an input", "fractile encode a.pam -o %s --force", names[i]);
    RUN_FAILS(1, "is an input", "fractile encode a.pam -o missing/../a.pam --force");
    RUN_FAILS(1, "is an input", "fractile encode - -o a.pam --force < a.pam");
    RUN_FAILS(1, "is an input", "fractile decode a.fic --start a.pam -o a.pam --force");
    RUN_FAILS(1, "is an input", "fractile decode a.fic --reference a.pam -o a.pam --force");
    RUN_OK("cmp a.pam kept");

    /* A picture that is named like its own output. */
    RUN_OK("mkdir set && cp a.pam set/x.fic");
    RUN_FAILS(1, "is an input", "fractile encode set --force");
    RUN_OK("cmp set/x.fic kept");
}

Test(outputs, two_outputs_that_are_one_file_do_not_overwrite_each_other)
{
    save_photo("in/a.pam", 0);
    save_photo("in/b.pam", 1);
    RUN_FAILS(
        1, "another output",
        "mkdir out && ln -s a.fic out/b.fic && fractile encode in -o out --force --threads 1");
    RUN_OK("fractile encode in/a.pam -o - | cmp - out/a.fic");
}

Test(outputs, replacing_keeps_links_and_permissions)
{
    prepare_older_file();
    RUN_OK("chmod 600 out/old && ln -s out/old link && fractile encode a.pam -o link --force");
    RUN_OK("test -L link && cmp out/old a.fic && test $(stat -c %%a out/old) = 600");
    RUN_OK("umask 027 && fractile encode a.pam -o new && test $(stat -c %%a new) = 640");
}

Test(outputs, a_failed_write_or_close_leaves_the_older_file)
{
    prepare_older_file();
    for (int i = 0; i < 3; i++) {
        RUN_FAILS(1, "cannot write out/old: No space", WITH_FAULT "full %s", replacing[i]);
        RUN_FAILS(1, "cannot write out/old: Disk quota", WITH_FAULT "close %s", replacing[i]);
        assert_only_older_file();
    }
    RUN_FAILS(1, "File too large", "ulimit -f 1; %s", replacing[2]);
    assert_only_older_file();
}

Test(outputs, a_signal_leaves_the_older_file_and_no_litter)
{
    prepare_older_file();
    static const int signals[] = {SIGINT, SIGTERM, SIGHUP};
    for (int i = 0; i < 3; i++) {
        signal(signals[i], SIG_DFL); /* a background job inherits some as ignored */
        cr_assert_eq(run(WITH_FAULT "%d exec %s", signals[i], replacing[i]), 128 + signals[i], "%s",
                     last_run());
        assert_only_older_file();
    }
}

Test(outputs, a_kill_leaves_the_older_file_and_nothing_that_a_later_run_trips_on)
{
    prepare_older_file();
    cr_assert_eq(run(WITH_FAULT "%d %s", SIGKILL, replacing[0]), 128 + SIGKILL);
    RUN_OK("test \"$(cat out/old)\" = older && test \"$(ls out)\" = old && fractile decode out");
}

Test(outputs, a_file_system_without_hard_links_will_do)
{
    prepare_older_file();
    RUN_OK(WITH_FAULT "no-links fractile encode a.pam -o out/new && cmp out/new a.fic");
    ASSERT_FILES("out", "new old ");
}

Test(outputs, a_full_standard_output_is_a_failure)
{
    prepare_older_file();
    RUN_FAILS(1, "cannot write standard output", "fractile encode a.pam -o - > /dev/full");
    RUN_FAILS(1, "cannot write standard output", "fractile info a.fic > /dev/full");
    RUN_FAILS(1, "cannot write standard output", "fractile info a.fic --json > /dev/full");
}

Test(outputs, missing_folders_are_made_and_an_impossible_path_is_named)
{
    prepare_older_file();
    RUN_OK("fractile encode a.pam -o x/y/z.fic && fractile encode a.pam -o x/new/");
    ASSERT_FILES("x", "new/a.fic y/z.fic ");
    RUN_FAILS(1, "cannot write out/old/a.fic: Not a directory",
              "fractile encode a.pam -o out/old/");
}

Test(outputs, the_longest_name_still_has_room_for_its_temporary_file)
{
    save_photo("a.pam", 0);
    RUN_OK("fractile encode a.pam -o %0251d.fic", 1);
}

Test(outputs, a_closed_standard_stream_does_no_harm)
{
    prepare_older_file();
    RUN_OK("fractile decode a.fic -o a.pgm && fractile decode - -o b.pgm < a.fic 2>&- >&- && "
           "cmp a.pgm b.pgm");
    RUN_FAILS(1, "cannot write standard output", "fractile encode a.pam -o - >&-");
}

static void save_many(int count)
{
    save_image("in/0.pam", test_image(TEST_FLAT, 8, 8, 3, 8, 0));
    RUN_OK("for i in $(seq %d); do cp in/0.pam in/$i.pam; done", count - 1);
}

Test(outputs, bytes_and_then_names_reach_the_disk_before_success_is_reported)
{
    prepare_older_file();
    RUN_OK(WITH_FAULT "trace fractile encode a.pam -o out/new --json | cut -c1-6");
    cr_assert_str_eq(last_output(), "file\nname\nfolder\n{\"inpu\n");
    RUN_OK(WITH_FAULT "trace fractile decode a.fic -o x/y/new.png | grep -c folder");
    cr_assert_geq(last_output()[0], '3', "new folders are names too");
    RUN_OK(WITH_FAULT "trace fractile encode a.pam -o - > redirected; tail -c 7 redirected");
    cr_assert_str_eq(last_output(), "folder\n");
}

Test(outputs, many_files_share_their_waits_for_the_disk)
{
    save_many(200);
    RUN_OK(WITH_FAULT "trace fractile encode in -o out --json > steps");
    RUN_OK(
        "test $(grep -c ok steps) = 200 && test $(grep -cx 'all\\|file\\|folder' steps) -lt 100");
    RUN_OK("cut -c1-6 steps | sed 's/file\\|folder/all/' | uniq | head -4");
    cr_assert_str_eq(last_output(), "all\nname\nall\n{\"inpu\n");
    RUN_OK(WITH_FAULT "trace fractile decode out/0.fic --iterations 199 --frames frames > steps");
    RUN_OK("test $(ls frames | wc -l) = 200 && test $(grep -cx 'all\\|file' steps) -lt 100");
}

Test(outputs, what_cannot_be_flushed_has_failed)
{
    prepare_older_file();
    for (int i = 0; i < 3; i++)
        RUN_FAILS(1, "cannot write out/old: Input/output", WITH_FAULT "flush %s", replacing[i]);
    RUN_FAILS(1, "Input/output", WITH_FAULT "flush fractile decode a.fic --frames out");
    save_many(10);
    RUN_FAILS(1, "0 encoded, 10 failed", WITH_FAULT "flush fractile encode in -o out --json");
    ASSERT_JSON("length == 10 and all(.status == \"failed\")");
    assert_only_older_file();
}

Test(outputs, a_signal_amid_a_set_leaves_what_was_reported_and_no_litter)
{
    save_many(3);
    RUN_OK("mkfifo stall");
    /* The pipe comes last by name, so it is opened once the others are written. */
    cr_assert_eq(run("fractile encode in stall -o out --threads 1 --json & "
                     "exec 3> stall; kill $!; wait $!"),
                 128 + SIGTERM);
    ASSERT_JSON("length == 3");
    ASSERT_FILES("out", "0.fic 1.fic 2.fic ");
}

Test(outputs, names_stay_apart_where_letter_case_is_ignored)
{
    static const char *const names[] = {
        "in/A.png", "in/a.png",        "in/a~1.png",      "in/B.png",   "in/b.jpg",
        "in/c.png", "in/\xC3\x89.png", "in/\xC3\xA9.png", "in/D/x.png", "in/d/x.png"};
    for (int i = 0; i < 10; i++)
        save_photo(names[i], i);
    RUN_OK(WITH_FAULT "no-case fractile encode in -o out");
    ASSERT_FILES("out", "A~3.fic B.png.fic D/x~1.fic a~1~3.fic a~4.fic b.jpg.fic c.fic d/x~2.fic "
                        "\xC3\x89~1.fic \xC3\xA9~2.fic ");
    RUN_OK("fractile encode in/A.png in/a.png in/B.png in/b.jpg -o plain");
    ASSERT_FILES("plain", "A.fic B.fic a.fic b.fic ");
}
