/* That each option of encode, decode, info, compare and devices does what it says. */
#include <stdlib.h>

#include "cli/harness.h"

CLI_SUITE(commands);

static void encode_cat(const char *flags)
{
    save_image("cat.pam", test_photo_crop("chelsea", 3, 120, 70, 128, 96));
    RUN_OK("fractile encode cat.pam --force %s", flags);
}

Test(commands, the_summary_is_true)
{
    encode_cat("--json --verbose --device cpu");
    ASSERT_SAID("cat.pam -> cat.fic: 128x96, ");
    ASSERT_SAID(" dB, ");
    ASSERT_SAID(" s, cpu (");
    ASSERT_SAID("the host's share is");
    RUN_OK("fractile encode cat.pam --force --json && fractile compare cat.pam cat.fic --json && "
           "wc -c < cat.fic");
    ASSERT_JSON("(.[0].psnr - .[1].psnr | fabs) < 0.001 and .[0].bytes == .[2] and "
                "(.[0].ssimulacra2 - .[1].ssimulacra2 | fabs) < 0.001 and "
                "(.[0].bpp * 128 * 96 / 8 - .[2] | fabs) < 0.01 and .[0].comparisons > 0 and "
                ".[0].host_share > 0 and .[0].host_share < 1");
}

Test(commands, targets_are_met)
{
    encode_cat("--bpp 1 --json");
    ASSERT_JSON(".[0].bpp | . <= 1 and . >= 0.98");
    encode_cat("--target-size 1Ki --json");
    ASSERT_JSON(".[0].bytes | . <= 1024 and . >= 1004");
    encode_cat("--psnr 31 --json");
    ASSERT_JSON(".[0].psnr | . >= 31 and . < 31.5");
    encode_cat("--score 65 --quiet");
    RUN_OK("fractile compare cat.pam cat.fic --json");
    ASSERT_JSON(".[0].ssimulacra2 | . >= 65 and . < 66.5");
}

Test(commands, the_help_names_the_true_default_quality)
{
    encode_cat("");
    RUN_OK("quality=$(fractile encode --help | sed -n 's/.*--quality.*default \\(.*\\))/\\1/p') && "
           "fractile encode cat.pam -q $quality -o - | cmp - cat.fic && "
           "grep -F \"default target is \\`-q $quality\\`\" '" SOURCE_ROOT "/docs/usage.md'");
}

Test(commands, each_tune_wins_by_its_own_measure)
{
    save_image("cup.pam", test_photo("coffee", 3));
    RUN_OK("for tune in perceptual psnr; do "
           "fractile encode cup.pam --bpp 0.5 --tune $tune --force --json; done");
    ASSERT_JSON("map(.tune) == [\"perceptual\", \"psnr\"] and .[0].psnr < .[1].psnr and "
                ".[0].ssimulacra2 > .[1].ssimulacra2");
}

Test(commands, the_automatic_tune_follows_the_job)
{
    encode_cat("");
    save_image("deep.pam", test_image(TEST_GRADIENT, 32, 32, 1, 16, 1));
    RUN_OK(
        "for job in cat.pam 'cat.pam --psnr 30' 'cat.pam --model projected --effort 1' deep.pam; "
        "do fractile encode $job --force --json; done");
    ASSERT_JSON("map(.tune) == [\"perceptual\", \"psnr\", \"psnr\", \"psnr\"]");
}

Test(commands, hidden_colours_are_coded_only_on_request)
{
    const fractile_image noise = test_image(TEST_NOISE, 48, 32, 4, 8, 1);
    for (int i = 0; i < 48 * 32; i++)
        ((uint8_t *)noise.pixels)[4 * i + 3] = i < 48 ? 255 : 0;
    save_image("a.pam", noise);
    RUN_OK("for flag in '' --keep-hidden; do fractile encode a.pam $flag --force --json; done");
    ASSERT_JSON(".[0].bytes * 2 < .[1].bytes");
}

Test(commands, a_target_out_of_reach_is_said_so)
{
    encode_cat("--target-size 1M --json");
    ASSERT_SAID("warning: cat.pam: ");
    ASSERT_JSON(".[0].below_target");
    RUN_FAILS(1, "cat.pam: ", "fractile encode cat.pam --target-size 5 -o small.fic");
    save_image("noise.pam", test_image(TEST_NOISE, 32, 32, 1, 8, 1));
    RUN_FAILS(1, "--residual", "fractile encode noise.pam --psnr 80");
    ASSERT_FILES(".", "cat.fic cat.pam noise.pam ");
}

Test(commands, coder_options_reach_the_file)
{
    static const char *const cases[][2] = {
        {"--chroma 444 -q 10", ".chroma == \"444\""},
        {"--chroma 420 -q 99", ".chroma == \"420\""},
        {"--residual -q 90", ".residual and .residual_leaves > 0"},
        {"--no-maps", ".mapped_share == 0"},
        {"--model projected -q 20", ".model == \"projected\""},
        {"--classic --block 4", ".classic and (.leaves_by_size | keys) == [\"4x4\"]"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        encode_cat(cases[i][0]);
        RUN_OK("fractile decode cat.fic --force && fractile info cat.fic --json");
        ASSERT_JSON(".[0] | %s", cases[i][1]);
    }
    RUN_OK("for flags in '' '--isometries 1' '--domain-step 8'; do "
           "fractile encode cat.pam --classic $flags --force --json; done");
    ASSERT_JSON("map(.comparisons) | .[1] * 8 == .[0] and .[2] > .[0]");
}

Test(commands, back_ends_give_the_same_bytes_and_a_missing_one_is_an_error)
{
    encode_cat("");
    RUN_OK("fractile encode cat.pam --simd scalar --threads 3 -o - | cmp - cat.fic");
    ASSERT_SAID("scalar");
    RUN_FAILS(1, "fractile: ", "fractile encode cat.pam --device opencl:99 -o x.fic");
    RUN_FAILS(1, "fractile: ", "fractile decode cat.fic --simd %s",
              fractile_simd_name(FRACTILE_SIMD_NEON) ? "avx2" : "neon");
    ASSERT_FILES(".", "cat.fic cat.pam ");
}

Test(commands, kernels_are_cached_where_the_user_says)
{
    RUN_OK("fractile devices --json");
    ASSERT_JSON(".[0].device == \"cpu\" and .[0].simd[0] == \"scalar\"");
    if (!json_holds("any(.device == \"opencl:0\" and .unusable == null)"))
        cr_skip_test("there is no OpenCL device");
    encode_cat("");
    const char *decode = "fractile decode cat.fic --device opencl:0 --force";
    RUN_OK("%s --kernel-cache off && test ! -e ../fractile", decode);
    RUN_OK("%s --kernel-cache mine && ls mine/*", decode);
    RUN_OK("%s && ls ../fractile/*", decode);
    RUN_OK("POCL_CACHE_DIR=$XDG_CACHE_HOME/pocl/kcache XDG_CACHE_HOME= HOME=$PWD %s && "
           "ls .cache/fractile/*",
           decode);
    assert_identical("cat.png", "cat.fic");
}

Test(commands, a_set_on_a_device_gives_the_same_bytes)
{
    RUN_OK("fractile devices --json");
    if (!json_holds("any(.device == \"opencl:0\" and .unusable == null)"))
        cr_skip_test("there is no OpenCL device");
    save_photo("in/a.pam", 0);
    save_photo("in/b.pam", 1);
    save_photo("in/c.pam", 2);
    RUN_OK(
        "fractile encode in -o cpu --device cpu && "
        "fractile encode in -o device --device opencl:0 --threads 1 --json && diff -r cpu device");
    ASSERT_JSON("length == 3 and all(.device | startswith(\"opencl\"))");
}

Test(commands, a_decode_begins_at_its_start_and_forgets_it)
{
    encode_cat("");
    save_image("other.pam", test_photo_crop("coffee", 3, 200, 100, 128, 96));
    RUN_OK("fractile decode cat.fic --iterations 0 --start other.pam --filter off -o start.png");
    assert_close("start.png", "other.pam", 28);
    RUN_OK(
        "fractile decode cat.fic --iterations 0 --start black -o - --format ppm | tail -c 36864 | "
        "tr -d '\\0'");
    cr_assert_str_empty(last_output());
    RUN_OK("fractile decode cat.fic --iterations 100 --start other.pam -o a.png && "
           "fractile decode cat.fic --iterations 100 --start noise -o b.png");
    assert_close("a.png", "b.png", 50);
    RUN_FAILS(1, "gery: cannot open", "fractile decode cat.fic --start gery");
}

Test(commands, frames_are_every_iterate)
{
    encode_cat("");
    RUN_OK("fractile decode cat.fic --iterations 2 --frames frames");
    ASSERT_FILES(".", "cat.fic cat.pam frames/0000.png frames/0001.png frames/0002.png ");
    RUN_OK("for n in 0 1 2; do fractile decode cat.fic --iterations $n -o - | "
           "cmp - frames/000$n.png || exit; done");
    RUN_FAILS(1, "exists", "fractile decode cat.fic --frames frames");
    RUN_OK("fractile decode cat.fic --scale 4 --frames large -o watched.png && fractile decode "
           "cat.fic --scale 4 -o - | cmp - watched.png");
}

Test(commands, each_iteration_is_reported)
{
    encode_cat("");
    RUN_OK("fractile decode cat.fic --iterations 5 --reference cat.pam --verbose --json && "
           "fractile compare cat.png cat.pam --json");
    ASSERT_SAID("iteration 5: change ");
    ASSERT_JSON(".[1].psnr as $psnr | .[0] | .psnr == $psnr and (.steps | "
                "map(.iteration) == [1, 2, 3, 4, 5] and .[0].change > .[4].change and "
                ".[0].psnr < $psnr and .[4].psnr == $psnr)");
    RUN_FAILS(1, "--reference", "fractile decode cat.fic --reference cat.pam --scale 2 -o x.png");
    cr_assert_not(exists("x.png"));
}

Test(commands, a_long_run_is_listed_in_part_and_done_in_full)
{
    save_photo("a.pam", 0);
    RUN_OK("fractile encode a.pam && fractile decode a.fic --iterations 1501 --json --threads 1");
    ASSERT_JSON(".[0] | .iterations == 1501 and (.steps | length) == 1000");
    RUN_OK("fractile decode a.fic --iterations 1501 --threads 1 -o - | cmp - a.png");
}

Test(commands, a_decode_takes_any_size)
{
    encode_cat("");
    RUN_OK(
        "for flags in '--scale 0.125' '--scale 1.5' '--size 50x70' '--size 64x' '--size x192'; do "
        "fractile decode cat.fic $flags --force --json; done");
    ASSERT_JSON("map([.width, .height]) == [[16, 12], [192, 144], [50, 70], [64, 48], [256, 192]]");
}

Test(commands, the_filter_can_be_left_out)
{
    encode_cat("-q 30");
    RUN_OK("for filter in on off; do "
           "fractile decode cat.fic --filter $filter --reference cat.pam --force --json; done");
    ASSERT_JSON(".[0].psnr > .[1].psnr");
}

Test(commands, info_adds_up)
{
    encode_cat("");
    RUN_OK("fractile info cat.fic --json");
    ASSERT_JSON(".[0] | .width == 128 and .height == 96 and .iterations > 0 and "
                "([.leaves_by_kind[]] | add) == .leaves and ([.leaves_by_size[]] | add) == .leaves "
                "and (([.bits[]] | add) - 8 * .bytes | fabs) < 1 and .mapped_share > 0.2 and "
                ".mapped_share <= 1");
    RUN_OK("fractile info cat.fic");
    ASSERT_PRINTED("128x96, RGB, 8 bits");
    ASSERT_PRINTED("% of the area");
}

Test(commands, info_names_copies_and_the_version_of_the_file)
{
    enum { SIDE = 16, COUNT = 8 };
    fractile_image glyph = test_image(TEST_NOISE, SIDE, SIDE / 2, 1, 8, 1);
    const fractile_image page = test_image(TEST_FLAT, 2 * SIDE * COUNT, 2 * SIDE, 1, 8, 1);
    for (size_t i = 0; i < (size_t)COUNT * glyph.height; i++)
        memcpy((uint8_t *)page.pixels + i / COUNT * page.stride + i % COUNT * 2 * SIDE,
               (uint8_t *)glyph.pixels + i / COUNT * glyph.stride, SIDE);
    fractile_image_free(&glyph);
    save_image("page.pam", page);
    RUN_OK("fractile encode page.pam && fractile info page.fic --json && "
           "fractile info --json '" SOURCE_ROOT "/tests/codec/golden/v1/grey.fic'");
    ASSERT_JSON("map(.version) == [2, 1] and .[0].leaves_by_kind.copy > 0");
}

Test(commands, the_partition_outlines_the_leaves)
{
    save_image("a.pam", test_photo_crop("camera", 1, 200, 100, 16, 16));
    RUN_OK("fractile encode a.pam --classic && fractile info a.fic --partition p.ppm > /dev/null");
    size_t size = 0;
    uint8_t *file = read_bytes("p.ppm", &size);
    const uint8_t *pixel = file + size - 3 * 16 * 16;
    for (int i = 0; i < 16 * 16; i++, pixel += 3)
        cr_assert_eq(pixel[0] != pixel[2], i % 8 == 0 || i / 16 % 8 == 0, "at pixel %d", i);
    free(file);
}

Test(commands, compare_measures_a_known_difference)
{
    write_text("a", "P2 2 2 255 0 0 0 0");
    write_text("b", "P2 2 2 255 0 0 0 51");
    write_text("c", "P2 1 2 255 0 0");
    RUN_OK("fractile compare a b --json && fractile compare a a --json");
    ASSERT_JSON("(.[0] | .psnr == 20 and .rms_error == 25.5 and .max_error == 51) and "
                "(.[1] | .identical and .psnr == null and .ssim == 1 and .ssimulacra2 == 100)");
    RUN_OK("fractile compare a b");
    ASSERT_PRINTED("20.00 dB");
    RUN_FAILS(1, "1x2", "fractile compare a c");
}
