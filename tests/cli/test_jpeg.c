#include <stdlib.h>
#include <zlib.h>

#include "cli/jpeg_files.h"

CLI_SUITE(jpeg);

Test(jpeg, baseline_progressive_arithmetic_and_grey_are_read)
{
    for (int channels = 1; channels <= 3; channels += 2) {
        save_image("original.pam", photo(channels));
        for (int kind = 0; kind < 3; kind++) {
            save_jpeg("a.jpg", photo(channels),
                      (jpeg_recipe){.progressive = kind == 1, .arithmetic = kind == 2});
            assert_close("a.jpg", "original.pam", 35);
            RUN_OK("fractile encode a.jpg --force --json");
            ASSERT_JSON(".[0].channels == %d", channels);
        }
    }
}

/* Black ink takes a fifth of the light, and the other inks what is missing after that. */
static fractile_image separate_inks(fractile_image *rgb)
{
    fractile_image inks = photo(4);
    uint8_t *light = rgb->pixels;
    for (int i = 0; i < 4 * WIDTH * HEIGHT; i++) {
        ((uint8_t *)inks.pixels)[i] = i % 4 == 3 ? 204 : *light;
        if (i % 4 != 3) {
            *light = (uint8_t)(*light * 4 / 5);
            light++;
        }
    }
    return inks;
}

Test(jpeg, cmyk_becomes_rgb_and_loses_a_useless_profile_aloud)
{
    static const uint8_t profile[128] = {[16] = 'C', 'M', 'Y', 'K'};
    for (J_COLOR_SPACE space = JCS_CMYK; space <= JCS_YCCK; space++) {
        fractile_image rgb = photo(3);
        save_jpeg("a.jpg", separate_inks(&rgb),
                  (jpeg_recipe){space, .profile = profile, .profile_size = sizeof profile});
        save_image("original.pam", rgb);
        assert_close("a.jpg", "original.pam", 35);
        RUN_OK("fractile encode a.jpg --force && fractile decode a.fic --force");
        ASSERT_SAID("warning: a.jpg: the colour profile");
        cr_assert_eq(find_chunk("a.png", "iCCP").size, 0);
    }
}

Test(jpeg, cmyk_without_the_adobe_marker_is_read_as_djpeg_reads_it)
{
    fractile_image rgb = photo(3);
    save_jpeg("a.jpg", separate_inks(&rgb), (jpeg_recipe){.without_adobe_marker = true});
    save_image("original.pam", rgb);
    assert_close("a.jpg", "original.pam", 35);
}

Test(jpeg, every_orientation_comes_out_upright_once)
{
    save_image("upright.pam", photo(3));
    for (int orientation = 1; orientation <= 8; orientation++) {
        save_jpeg("a.jpg", stored_as(orientation), (jpeg_recipe){.orientation = orientation});
        RUN_OK("fractile encode a.jpg -q 90 --force && fractile decode a.fic --force");
        assert_close("a.png", "upright.pam", 30);
        const uint8_t *exif = find_chunk("a.png", "eXIf").data;
        cr_assert_eq(exif[ORIENTATION_AT], 1);
        cr_assert_eq(get_be32(exif + 0x32), orientation >= 5 ? 150 : 300);
    }
}

static void assert_inflates_to(chunk found, size_t skipped, const void *expected, size_t size)
{
    static uint8_t inflated[1 << 17];
    uLongf inflated_size = sizeof inflated;
    cr_assert_gt(found.size, skipped);
    cr_assert_eq(uncompress(inflated, &inflated_size, (const uint8_t *)found.data + skipped,
                            found.size - skipped),
                 Z_OK);
    cr_assert(inflated_size == size && memcmp(inflated, expected, size) == 0);
}

Test(jpeg, xmp_does_not_turn_the_picture_again)
{
    static const char upright[] =
        "<a tiff:Orientation=\"1\"><tiff:Orientation>1</tiff:Orientation>";
    save_jpeg(
        "a.jpg", stored_as(6),
        (jpeg_recipe){.orientation = 6,
                      .xmp = "<a tiff:Orientation=\"6\"><tiff:Orientation>6</tiff:Orientation>"});
    RUN_OK("fractile encode a.jpg && fractile decode a.fic");
    assert_inflates_to(find_chunk("a.png", "iTXt"), sizeof "XML:com.adobe.xmp" + 4, upright,
                       strlen(upright));
}

Test(jpeg, metadata_comes_back_and_is_stored_compactly)
{
    static const uint8_t profile[70000] = {
        [16] = 'R', 'G', 'B', ' ', [69999] = 1}; /* two markers */
    save_jpeg("a.jpg", photo(3),
              (jpeg_recipe){.orientation = 1,
                            .dpi = 254,
                            .comment = "A cat",
                            .profile = profile,
                            .profile_size = sizeof profile});
    RUN_OK("fractile encode a.jpg && fractile decode a.fic && fractile info a.fic --json");
    ASSERT_JSON("[.[0].metadata[].bytes] | add < 300");
    uint8_t exif[EXIF_SIZE];
    make_exif(exif, 1);
    cr_assert(has_chunk("a.png", (chunk){"eXIf", exif, sizeof exif}));
    cr_assert(has_chunk("a.png", (chunk)TEXT_CHUNK("pHYs", "\0\0\x27\x10\0\0\x27\x10\1")));
    cr_assert(has_chunk("a.png", (chunk)TEXT_CHUNK("tEXt", "Comment\0A cat")));
    assert_inflates_to(find_chunk("a.png", "iCCP"), sizeof "ICC" + 1, profile, sizeof profile);

    RUN_OK("fractile decode a.fic --scale 0.5 -o half.png");
    const uint8_t *scaled = find_chunk("half.png", "eXIf").data;
    cr_assert_eq(get_be32(scaled + 0x32), 150 * get_be32(scaled + 0x36));
}

Test(jpeg, a_cut_file_is_an_error)
{
    for (int progressive = 0; progressive <= 1; progressive++) {
        save_jpeg("a.jpg", photo(3), (jpeg_recipe){.progressive = progressive});
        RUN_FAILS(1, "cut short", "head -c 100 a.jpg | fractile encode - -o a.fic");
        RUN_FAILS(1, "cut short", "head -c -200 a.jpg | fractile encode - -o a.fic");
        RUN_FAILS(1, "premature end",
                  "{ head -c -100 a.jpg; tail -c 2 a.jpg; } | fractile encode - -o a.fic");
    }
    cr_assert_not(exists("a.fic"));
}

Test(jpeg, a_tiny_file_cannot_claim_a_huge_picture)
{
    save_jpeg("a.jpg", photo(3), (jpeg_recipe){.progressive = true});
    size_t size = 0;
    uint8_t *data = read_bytes("a.jpg", &size);
    uint8_t *frame = data;
    while (frame[0] != 0xFF || frame[1] != 0xC2)
        frame++;
    put_be32(frame + 5, 16000U << 16 | 16000U);
    write_bytes("a.jpg", data, size);
    free(data);
    RUN_FAILS(1, "cannot hold 16000x16000", "fractile encode a.jpg");
}

static const jpeg_recipe codings[] = {
    {0},
    {.progressive = true},
    {.scan_a_channel = true},
    {.restart_interval = 2},
    {.arithmetic = true},
    {.arithmetic = true, .progressive = true},
};

Test(jpeg, a_file_with_every_row_is_read_whatever_follows)
{
    enum { FIRST_LIKE_CODE = 5 }; /* an arithmetic code's last bits depend on such bytes */
    static const char *const endings[] = {"true",
                                          "head -c 5000 /dev/zero",
                                          "cat whole.jpg",
                                          "printf '\\377\\341\\177\\177cut'",
                                          "printf '\\377\\303 nonsense'",
                                          "printf '\\377'",
                                          "seq 100"};
    for (size_t i = 0; i < sizeof codings / sizeof *codings; i++) {
        save_jpeg("whole.jpg", photo(3), codings[i]);
        size_t count = codings[i].arithmetic ? FIRST_LIKE_CODE : sizeof endings / sizeof *endings;
        for (size_t k = 0; k < count; k++) {
            RUN_OK("{ head -c -2 whole.jpg; %s; } > a.jpg && fractile encode a.jpg --force",
                   endings[k]);
            ASSERT_SAID("warning: a.jpg: the JPEG's end marker (EOI) is missing");
            assert_identical("a.jpg", "whole.jpg");
        }
    }
}

Test(jpeg, a_file_that_lacks_rows_is_refused_whatever_follows)
{
    static const char *const endings[] = {"true", "head -c 50000 /dev/zero", "cat whole.jpg"};
    for (size_t i = 0; i < sizeof codings / sizeof *codings; i++) {
        save_jpeg("whole.jpg", test_photo_crop("chelsea", 3, 100, 60, 128, 128), codings[i]);
        for (size_t k = 0; k < sizeof endings / sizeof *endings; k++)
            RUN_FAILS(
                1, "a.jpg: ", "{ head -c -1500 whole.jpg; %s; } > a.jpg && fractile encode a.jpg",
                endings[k]);
    }
}

static void save_with_zeros(const char *path, const uint8_t *data, size_t size, size_t zeros)
{
    uint8_t *padded = calloc(size + zeros, 1);
    cr_assert(padded);
    write_bytes(path, memcpy(padded, data, size), size + zeros);
    free(padded);
}

/* Zeros may happen to end where a whole code could, so not all can be refused. */
Test(jpeg, the_loss_of_the_last_bytes_never_passes_for_a_whole_file)
{
    enum { MOST_LOST = 16 };
    for (size_t i = 0; i < sizeof codings / sizeof *codings; i++) {
        save_jpeg("whole.jpg", photo(3), codings[i]);
        size_t size = 0;
        uint8_t *data = read_bytes("whole.jpg", &size);
        for (size_t lost = 1; lost <= MOST_LOST; lost++) {
            char path[32];
            snprintf(path, sizeof path, "cut/%zu.jpg", lost);
            write_bytes(path, data, size - 2 - lost);
            snprintf(path, sizeof path, "filled/%zu.jpg", lost);
            save_with_zeros(path, data, size - 2 - lost, 100);
        }
        free(data);
        RUN_FAILS(1, "cut short",
                  "fractile encode cut filled -o out --effort 1 --force --quiet --json");
        cr_assert_null(strstr(last_errors(), "every row is there"), "%s", last_run());
        if (!codings[i].arithmetic)
            ASSERT_JSON("map(select(.status == \"ok\").input) | all(startswith(\"filled\")) and "
                        "length <= %d",
                        MOST_LOST / 4);
    }
}

/* A block of flat colour is four zero bits, so some of these codes end in a byte of zeros. */
Test(jpeg, a_code_that_ends_in_zeros_of_its_own_is_read)
{
    int ending_in_zeros = 0;
    for (int variant = 0; variant < 32; variant++) {
        fractile_image grey = test_photo_crop("chelsea", 3, 100 + variant, 60, 16, 16);
        for (size_t i = 0; i < 3 * 16 * 16; i++)
            ((uint8_t *)grey.pixels)[i] = ((uint8_t *)grey.pixels)[i - i % 3];
        save_jpeg("whole.jpg", grey, (jpeg_recipe){0});
        size_t size = 0;
        uint8_t *data = read_bytes("whole.jpg", &size);
        ending_in_zeros += data[size - 3] == 0;
        save_with_zeros("a.jpg", data, size - 2, 100);
        free(data);
        assert_identical("a.jpg", "whole.jpg");
    }
    cr_assert_gt(ending_in_zeros, 0);
}

Test(jpeg, a_file_that_ends_between_scans_is_refused)
{
    for (int i = 1; i <= 2; i++) {
        save_jpeg("a.jpg", photo(3), codings[i]);
        size_t size = 0;
        uint8_t *data = read_bytes("a.jpg", &size);
        while (memcmp(data + size - 2, "\xFF\xDA", 2) != 0)
            size--;
        write_bytes("a.jpg", data, size - 2);
        free(data);
        RUN_FAILS(1, "cut short", "fractile encode a.jpg");
    }
    RUN_FAILS(1, "cut short", "printf '\\377\\331' >> a.jpg && fractile encode a.jpg");
}

Test(jpeg, stray_bytes_are_passed_over_and_no_warning_hides_another)
{
    save_jpeg("whole.jpg", photo(3), (jpeg_recipe){0});
    RUN_OK("mkdir in && cp whole.jpg in/a");
    PATCH("in/a", "\xFF\xD8", "\xFF\xD8\0\0");
    PATCH("in/a", "\xFF\xDB", "abc\xFF\xDB");
    PATCH("in/a", "JFIF\0\1", "JFIF\0\7");
    RUN_OK("fractile encode in");
    ASSERT_SAID("2 extraneous bytes");
    ASSERT_SAID("3 extraneous bytes");
    ASSERT_SAID("JFIF revision");
    assert_identical("in/a", "whole.jpg");
}

Test(jpeg, other_kinds_of_jpeg_are_named)
{
    static const struct {
        char frame[6];
        const char *name;
    } kinds[] = {
        {"\xFF\xC1\0\x11\x0C", "12-bit JPEG is not supported; convert it"},
        {"\xFF\xC3\0\x11\x10", "lossless JPEG is not supported; convert it"},
        {"\xFF\xCB\0\x11\x08", "lossless JPEG is not supported; convert it"},
        {"\xFF\xF7\0\x11\x08", "JPEG-LS is not supported; convert it"},
        {"\xFF\xC5\0\x11\x08", "hierarchical JPEG is not supported; convert it"},
    };
    for (size_t i = 0; i < sizeof kinds / sizeof *kinds; i++) {
        save_jpeg("a.jpg", photo(3), (jpeg_recipe){0});
        patch_file("a.jpg", "\xFF\xC0\0\x11\x08", 5, kinds[i].frame, 5);
        RUN_FAILS(1, kinds[i].name, "fractile encode a.jpg");
    }
}
