#include "cli/harness.h"

CLI_SUITE(usage);

Test(usage, wrong_usage_exits_with_2_and_names_the_fault)
{
    static const char *const cases[][2] = {
        {"", "Usage"},
        {"encrypt", "unknown command 'encrypt'"},
        {"encode", "an input is missing"},
        {"encode a --qualty 5", "unknown option '--qualty'"},
        {"encode a -x", "unknown option '-x'"},
        {"encode a -q", "-q needs a value"},
        {"encode a -q 101", "-q takes a number from 0 to 100, not '101'"},
        {"encode a -q 5x", "not '5x'"},
        {"encode a -q ''", "not ''"},
        {"encode a -q ' 5'", "not ' 5'"},
        {"encode a -q 0x10", "not '0x10'"},
        {"encode a --score 101", "not '101'"},
        {"encode a --score 70 -q 5", "-q and --score exclude each other"},
        {"encode a --tune ssim", "not 'ssim'"},
        {"encode a --tune perceptual --model projected", "does not go with --model projected"},
        {"encode a --tune perceptual --classic", "does not go with --classic"},
        {"encode a --bpp nan", "not 'nan'"},
        {"encode a --bpp 0", "not '0'"},
        {"encode a --bpp 0,5", "decimal point, not '0,5'"},
        {"encode a --psnr 1e999", "not '1e999'"},
        {"encode a --effort 2.5", "--effort takes a whole number"},
        {"encode a --threads 18446744073709551617", "--threads takes"},
        {"encode a --threads -1", "--threads takes"},
        {"encode a --target-size 1.5", "--target-size takes"},
        {"encode a --target-size 5kg", "--target-size takes"},
        {"encode a --chroma 42", "--chroma takes auto|420|444"},
        {"encode a --device opencl:", "--device takes"},
        {"encode a --shard 0/2", "--shard takes"},
        {"encode a --shard 3/2", "--shard takes"},
        {"encode a --force=yes", "--force takes no value"},
        {"encode a -q 5 --bpp 1", "-q and --bpp exclude each other"},
        {"encode a --force --skip-existing", "exclude each other"},
        {"encode a --classic -q 5", "-q does not go with --classic"},
        {"encode a --classic --psnr 30", "--psnr does not go with --classic"},
        {"encode a --classic --residual", "--residual does not go with --classic"},
        {"encode a --classic --model projected", "projected does not go with --classic"},
        {"encode a --classic --block 6", "power of two"},
        {"encode a --block 8", "need --classic"},
        {"encode a b -o c.fic", "-o takes a folder"},
        {"encode a b -o -", "-o takes a folder"},
        {"encode a - -o out", "only input"},
        {"encode a -o - --json", "both need standard output"},
        {"decode a -o b.jpg", "cannot write '.jpg'"},
        {"decode a -o b.png --format ppm", "contradicts"},
        {"decode a --scale 17", "--scale takes"},
        {"decode a --size 0x5", "--size takes"},
        {"decode a --size x", "--size takes"},
        {"decode a --size 5x5 --scale 2", "exclude each other"},
        {"decode a --iterations 1000001", "--iterations takes"},
        {"decode a b --frames f", "one input"},
        {"decode a -q 5", "unknown option '-q'"},
        {"compare a", "an input is missing"},
        {"compare - -", "only once"},
        {"info a b", "unexpected argument 'b'"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        RUN_FAILS(2, cases[i][1], "fractile %s", cases[i][0]);
        cr_assert_str_empty(last_output());
    }
}

Test(usage, options_stand_anywhere_and_in_any_spelling)
{
    save_photo("a.pam", 0);
    RUN_OK(
        "fractile encode a.pam -q 30 -o 1.fic && fractile encode -o2.fic -q30 a.pam && "
        "fractile encode --quality=3e1 a.pam --output 3.fic && cmp 1.fic 2.fic && cmp 1.fic 3.fic");
    RUN_OK("fractile --quiet --threads 1 encode -q 30 a.pam && cmp 1.fic a.fic");
    ASSERT_SILENT();
}

Test(usage, help_and_version_go_to_standard_output)
{
    RUN_OK("fractile --help");
    ASSERT_PRINTED("encode");
    RUN_OK("fractile decode --help");
    ASSERT_PRINTED("--iterations N");
    ASSERT_SILENT();
    RUN_OK("fractile --version");
    ASSERT_PRINTED(fractile_version());
}

Test(usage, all_help_fits_in_80_columns)
{
    RUN_OK("for command in '' $(fractile --help | awk '/^  [a-z]+  / { print $1 }'); do "
           "fractile $command --help; done | awk 'length > 80'");
    cr_assert_str_empty(last_output(), "too long: %s", last_output());
}

Test(usage, the_man_page_has_every_command_and_option)
{
    RUN_OK("sed 's/\\\\-/-/g' '" SOURCE_ROOT "/src/cli/fractile.1.in' > page && "
           "for command in $(fractile --help | awk '/^  [a-z]+  / { print $1 }'); do "
           "  grep -q \"^.SS .*$command\" page || echo $command; "
           "  for name in $(fractile $command --help | grep -o -e '--[a-z-]*'); do "
           "    grep -q -e $name page || echo $name; "
           "  done; "
           "done");
    cr_assert_str_empty(last_output(), "missing: %s", last_output());
}

Test(usage, bash_completes_commands_options_and_values)
{
    static const char *const cases[][2] = {{"enc", "encode\n"},
                                           {"decode --it", "--iterations\n"},
                                           {"encode --chroma 4", "420\n444\n"},
                                           {"encode a --device g", "gpu\n"},
                                           {"decode --start n", "noise\n"}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        RUN_OK(
            "bash -c '. \"$0\"; COMP_WORDS=(fractile %s); COMP_CWORD=$((${#COMP_WORDS[@]} - 1)); "
            "_fractile; printf \"%%s\\n\" \"${COMPREPLY[@]}\"' '" SOURCE_ROOT
            "/src/cli/completion.bash'",
            cases[i][0]);
        cr_assert_str_eq(last_output(), cases[i][1]);
    }
}
