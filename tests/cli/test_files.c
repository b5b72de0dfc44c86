/* PNM, other formats, pipes, limits and damaged codes. */
#include <stdio.h>
#include <stdlib.h>

#include "cli/harness.h"

CLI_SUITE(files);

#define BYTES(text) text, sizeof(text) - 1

typedef struct sample_file {
    const char *bytes;
    size_t size;
    const char *expected;
} sample_file;

Test(files, every_kind_of_pnm_is_read_exactly)
{
    static const sample_file files[] = {
        {BYTES("P1\n# a comment\n3 # another\n1\n101"), "P2 3 1 255 0 255 0"},
        {BYTES("P4 9 2\n\x80\x80\x7F\x7F"), "P1 9 2 100000001 011111110"},
        {BYTES("P2\r\n2 1\r\n15\r\n1 15\r\n"), "P5 2 1 255 \x11\xFF"},
        {BYTES("P2 2 1 1000 500 1000"), "P2 2 1 65535 32768 65535"},
        {BYTES("P3 1 1 255 1 # red\n 2 3"), "P6 1 1 255 \1\2\3"},
        {BYTES("P5 2 1 255\n\n#"), "P2 2 1 255 10 35"},
        {BYTES("P5 1 1 255# a comment\nA"), "P2 1 1 255 65"},
        {BYTES("P5 2 1 256\n\1\0\0\x80"), "P2 2 1 65535 65535 32768"},
        {BYTES("P6 1 1 65535\n\1\2\3\4\5\6"), "P3 1 1 65535 258 772 1286"},
        {BYTES("P6 1 1 3\n\0\1\3"), "P3 1 1 255 0 85 255"},
        {BYTES("P7\nWIDTH 2\nHEIGHT 1\nDEPTH 1\nMAXVAL 1\nTUPLTYPE BLACKANDWHITE\nENDHDR\n\0\1"),
         "P2 2 1 255 0 255"},
    };
    for (size_t i = 0; i < sizeof files / sizeof *files; i++) {
        write_bytes("a", files[i].bytes, files[i].size);
        write_text("b", files[i].expected);
        assert_identical("a", "b");
    }
}

static void assert_all_refused(const sample_file *files, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        write_bytes("a.png", files[i].bytes, files[i].size);
        RUN_FAILS(1, files[i].expected, "fractile encode a.png");
        ASSERT_SAID("a.png: ");
    }
    ASSERT_FILES(".", "a.png ");
}

Test(files, a_damaged_pnm_is_refused_with_its_cause)
{
    static const sample_file files[] = {
        {BYTES("P5 2"), "cut short"},
        {BYTES("P5 2 2 255\nabc"), "cut short"},
        {BYTES("P2 2 2 255 1 2 3     "), "cut short"},
        {BYTES("P6 16000 16000 65535\nabc"), "cannot hold 16000x16000"},
        {BYTES("P5 99999 99999 255\n"), "over the limit of 268435456 pixels"},
        {BYTES("P5 99999999999 1 255\n"), "the width is too large"},
        {BYTES("P5 -1 1 255\n"), "the width is not a whole number"},
        {BYTES("P5 0 1 255\n"), "is 0"},
        {BYTES("P5 1 1 0\na"), "the maxval is 0"},
        {BYTES("P5 1 1 65536\nab"), "the maxval is 65536"},
        {BYTES("P2 1 1 10 11"), "over the maxval"},
        {BYTES("P1 1 1 2"), "neither 0 nor 1"},
        {BYTES("P7\nWIDTH 1\nHEIGHT 1\nDEPTH 5\nMAXVAL 255\nENDHDR\nabcde"), "5 channels"},
    };
    assert_all_refused(files, sizeof files / sizeof *files);
}

Test(files, other_formats_are_refused_by_name_with_a_hint)
{
    static const sample_file files[] = {
        {BYTES("RIFF\1\0\0\0WEBPVP8 "), "WebP is not supported; convert it"},
        {BYTES("II*\0\x08\0\0\0"), "TIFF is not supported; convert it"},
        {BYTES("MM\0*\0\0\0\x08"), "TIFF is not supported; convert it"},
        {BYTES("\0\0\0\x18"
               "ftypheic"),
         "HEIC is not supported; convert it"},
        {BYTES("\0\0\0\x18"
               "ftypavif"),
         "AVIF is not supported; convert it"},
        {BYTES("GIF89a\1\0\1\0"), "GIF is not supported; convert it"},
        {BYTES("BM\x46\0\0\0\0\0\0\0\x36\0\0\0\x28\0\0\0"), "BMP is not supported; convert it"},
        {BYTES("P1 is urgent"), "not a PNG, JPEG or PNM picture"},
        {BYTES(""), "empty"},
    };
    assert_all_refused(files, sizeof files / sizeof *files);
}

Test(files, further_pictures_in_a_pnm_get_a_warning)
{
    write_text("a.pgm", "P5 1 1 255\naP5 1 1 255\nb");
    RUN_OK("fractile encode a.pgm");
    ASSERT_SAID("only the first");
}

Test(files, content_decides_and_not_the_name)
{
    save_photo("a.jpg", 0);
    RUN_OK("fractile encode a.jpg -o code.png && fractile decode code.png -o out.png");
    RUN_FAILS(1, "code.png: already a .fic file", "fractile encode code.png");
    RUN_FAILS(1, "out.png: not a .fic file, but PNG", "fractile decode out.png -o x.png");
}

Test(files, the_extension_picks_the_output_format)
{
    static const struct {
        int channels;
        const char *name, *start, *warning;
    } cases[] = {
        {1, "a.pnm", "P5", NULL},    {3, "a.pnm", "P6", NULL},     {2, "a.pnm", "P7", NULL},
        {1, "a.ppm", "P6", NULL},    {3, "a.PAM", "P7", NULL},     {4, "a.PNG", "\x89P", NULL},
        {4, "a.ppm", "P6", "alpha"}, {3, "a.pgm", "P5", "colour"}, {3, "b", "\x89P", NULL}};
    for (size_t i = 0; i < 2 * sizeof cases / sizeof *cases; i++) {
        save_image("in", test_image(TEST_GRADIENT, 9, 7, cases[i / 2].channels, i % 2 ? 16 : 8, 0));
        const char *name = cases[i / 2].name;
        RUN_OK("fractile encode in --force --quiet && "
               "fractile decode in.fic -o %s --force --quiet && head -c 2 %s",
               name, name);
        cr_assert_str_eq(last_output(), cases[i / 2].start);
        if (cases[i / 2].warning) {
            ASSERT_SAID(cases[i / 2].warning);
        } else {
            ASSERT_SILENT();
            assert_identical(name, "in.fic");
        }
    }
}

Test(files, pipes_work_both_ways)
{
    save_image("a.pam", test_photo_crop("coffee", 3, 100, 100, 200, 150));
    RUN_OK("fractile encode a.pam && fractile decode a.fic");
    RUN_OK("cat a.pam | fractile encode - | cmp - a.fic");
    RUN_OK("cat a.fic | fractile decode - -o - | cmp - a.png");
    RUN_OK("fractile decode a.fic -o /dev/stdout --format ppm > b.ppm");
    assert_identical("b.ppm", "a.png");
    RUN_OK("cat a.png | fractile compare - a.fic && fractile info - < a.fic");
    RUN_OK("mkfifo pipe; cat pipe > piped.fic & fractile encode a.pam -o pipe && wait && "
           "cmp piped.fic a.fic && test -p pipe");
}

Test(files, a_narrow_16_bit_range_keeps_its_detail)
{
    fractile_image grey = test_photo_crop("camera", 1, 200, 100, 64, 64);
    fractile_image heights = test_image(TEST_FLAT, 64, 64, 1, 16, 0);
    for (int i = 0; i < 64 * 64; i++)
        ((uint16_t *)heights.pixels)[i] = (uint16_t)(236 + 3 * ((uint8_t *)grey.pixels)[i]);
    fractile_image_free(&grey);
    save_image("a.pam", heights);
    RUN_OK("fractile encode a.pam -q 90 && fractile decode a.fic && fractile compare a.png a.pam "
           "--json");
    ASSERT_JSON(".[0].rms_error < 12");
}

Test(files, the_pixel_limit_applies_to_inputs_and_to_scaled_output)
{
    save_photo("a.pam", 0);
    RUN_FAILS(1, "48x32 is over the limit of 1535 pixels (--max-pixels",
              "fractile encode a.pam --max-pixels 1535");
    RUN_OK("fractile encode a.pam --max-pixels 1536");
    RUN_FAILS(1, "--max-pixels", "fractile decode a.fic --max-pixels 1535");
    RUN_FAILS(1, "--max-pixels", "fractile decode a.fic --max-pixels 2k --scale 2");
    RUN_FAILS(1, "limit", "fractile decode a.fic --size 100000x100000");
    RUN_FAILS(1, "--max-pixels", "fractile compare a.fic a.pam --max-pixels 1k");
    ASSERT_FILES(".", "a.fic a.pam ");
}

Test(files, running_out_of_memory_is_an_error)
{
    if (SANITIZED)
        cr_skip_test("the sanitizers need more address space than the limit allows");
    RUN_OK("printf 'P5 6000 6000 255\\n' > big.pgm && truncate -s +36000000 big.pgm");
    save_image("small.pam", test_photo("camera", 1));
    RUN_OK("fractile encode small.pam --effort 1");
    for (int megabytes = 30; megabytes <= 90; megabytes += 30) {
        RUN_FAILS(1, "memory", "ulimit -v %d000; fractile encode big.pgm --device cpu", megabytes);
        RUN_FAILS(1, "memory", "ulimit -v %d000; fractile decode small.fic --scale 16 --device cpu",
                  megabytes);
    }
    ASSERT_FILES(".", "big.pgm small.fic small.pam ");
}

Test(files, every_cut_or_altered_code_is_refused_and_leaves_no_output)
{
    save_photo("a.pam", 0);
    RUN_OK("fractile encode a.pam -q 20");
    size_t size = 0;
    uint8_t *code = read_bytes("a.fic", &size);
    for (size_t i = 0; i < size; i++) {
        char path[64];
        snprintf(path, sizeof path, "bad/cut-%zu.fic", i);
        write_bytes(path, code, i);
        snprintf(path, sizeof path, "bad/altered-%zu.fic", i);
        code[i] ^= 1 << i % 8;
        write_bytes(path, code, size);
        code[i] ^= 1 << i % 8;
    }
    free(code);
    RUN_FAILS(1, "bad/cut-0.fic: ", "fractile decode bad -o out --json");
    ASSERT_JSON("length == %zu and all(.status == \"failed\" and .error != \"\")", 2 * size);
    cr_assert_not(exists("out"));
}
