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
