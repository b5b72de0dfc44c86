/* Who may read an output, and --preserve. */
#include <unistd.h>

#include "cli/harness.h"

CLI_SUITE(access);

#define ASSERT_STAT(format, paths, expected)                                                       \
    do {                                                                                           \
        RUN_OK("stat --printf '%s ' %s", format, paths);                                           \
        cr_assert_str_eq(last_output(), expected);                                                 \
    } while (0)

Test(access, every_output_is_as_private_as_its_input)
{
    save_photo("a.pam", 0);
    RUN_OK(
        "umask 022 && chmod 600 a.pam && fractile encode a.pam && "
        "fractile decode a.fic -o b.png --frames frames && fractile encode - -o c.fic < a.pam && "
        "fractile info a.fic --partition d.png && fractile denoise a.pam -o e.png");
    ASSERT_STAT("%a", "a.fic b.png frames/0001.png c.fic d.png e.png", "600 600 600 600 600 600 ");
    RUN_OK("umask 022 && chmod 644 a.fic b.png && fractile decode a.fic --start a.pam -o f.png && "
           "fractile encode a.pam -o b.png --force && cat a.pam | fractile encode - -o g.fic");
    ASSERT_STAT("%a", "f.png b.png g.fic", "600 600 644 ");
}

Test(access, each_file_of_a_set_follows_its_own_input)
{
    save_photo("a.pam", 0);
    RUN_OK("mkdir in && for mode in 400 604 640 644 777; do "
           "install -m $mode a.pam in/$mode.pam; done && umask 022 && fractile encode in -o out");
    ASSERT_STAT("%a", "out/*", "600 604 640 644 644 ");
}

Test(access, a_private_folder_keeps_its_files_private)
{
    save_photo("in/private/a.pam", 0);
    RUN_OK("umask 022 && chmod 755 .. . in && chmod 700 in/private && chmod 644 in/private/* && "
           "fractile encode in && fractile encode in -o out");
    ASSERT_STAT("%a", "in/private/a.fic", "644 ");
    if (run("cd ../.. && until [ $PWD = / ]; do find . -maxdepth 0 ! -perm /011; cd ..; done") ==
            0 &&
        !*last_output()) /* or else the output is in a private folder too */
        ASSERT_STAT("%a", "out/private/a.fic", "600 ");
}

Test(access, the_group_that_may_read_stays_the_same)
{
    if (geteuid() != 0)
        cr_skip_test("only root can give files away");
    save_photo("a.pam", 0);
    RUN_OK("umask 022 && chown 12:34 a.pam && chmod 640 a.pam && fractile encode a.pam && "
           "fractile encode a.pam --preserve -o b.fic");
    ASSERT_STAT("%a %u:%g", "a.fic b.fic", "640 0:34 640 12:34 ");
}

Test(access, access_control_lists_let_nobody_new_in)
{
    save_photo("a.pam", 0);
    if (run("mkdir out && setfacl -d -m u:12:r out") != 0)
        cr_skip_test("no access control lists here");
    RUN_OK("umask 022 && chmod 640 a.pam && fractile encode a.pam -o out/ && getfacl -n out/a.fic");
    cr_assert_null(strstr(last_output(), "user:12"));
    RUN_OK(
        "umask 022 && setfacl -m g::-,u:56:r a.pam && fractile encode a.pam && getfacl -n a.fic");
    ASSERT_PRINTED("user:56:r--\ngroup::---\n");
}

Test(access, preserve_copies_times_and_permissions_both_ways)
{
    save_photo("in/a.pam", 0);
    save_photo("in/b.pam", 1);
    RUN_OK("chmod 750 in/a.pam && chmod 444 in/b.pam && touch -m -d @1000.25 in/* && "
           "touch -a -d @500 in/* && umask 077 && fractile encode in -o out --preserve && "
           "fractile decode out -o back --preserve && fractile decode out/a.fic");
    ASSERT_STAT("%a %X %.2Y", "back/*", "750 500 1000.25 444 500 1000.25 ");
    RUN_OK("test out/a.png -nt out/a.fic");
}
