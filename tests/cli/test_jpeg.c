#include <stdio.h>
#include <stdlib.h>
#include <zlib.h>

#include <jpeglib.h>

#include "cli/png_files.h"

CLI_SUITE(jpeg);

enum { WIDTH = 48, HEIGHT = 32, EXIF_SIZE = 400, ORIENTATION_AT = 19 };

typedef struct jpeg_recipe {
    J_COLOR_SPACE space; /* in the file; 0 for the usual */
    bool progressive, arithmetic;
    int orientation, dpi;
    const char *xmp, *comment;
    const uint8_t *profile;
    unsigned profile_size;
} jpeg_recipe;

/* An orientation, a resolution of 300 by 150, and padding that deflates well. */
static void make_exif(uint8_t exif[EXIF_SIZE], int orientation)
{
    static const char start[] = "MM\0*\0\0\0\x08\0\3"
                                "\x01\x12\0\3\0\0\0\1\0\0\0\0"
                                "\x01\x1A\0\5\0\0\0\1\0\0\0\x32"
                                "\x01\x1B\0\5\0\0\0\1\0\0\0\x3A"
                                "\0\0\0\0\0\0\x01\x2C\0\0\0\1\0\0\0\x96\0\0\0\1";
    memset(exif, 0, EXIF_SIZE);
    memcpy(exif, start, sizeof start);
    exif[ORIENTATION_AT] = (uint8_t)orientation;
}

static void write_markers(j_compress_ptr jpeg, const jpeg_recipe *recipe)
{
    uint8_t marker[6 + EXIF_SIZE] = "Exif";
    make_exif(marker + 6, recipe->orientation);
    if (recipe->orientation)
        jpeg_write_marker(jpeg, JPEG_APP0 + 1, marker, sizeof marker);
    if (recipe->xmp) {
        int size = snprintf((char *)marker, sizeof marker, "http://ns.adobe.com/xap/1.0/%c%s", 0,
                            recipe->xmp);
        jpeg_write_marker(jpeg, JPEG_APP0 + 1, marker, (unsigned)size);
    }
    if (recipe->comment)
        jpeg_write_marker(jpeg, JPEG_COM, (const uint8_t *)recipe->comment,
                          (unsigned)strlen(recipe->comment));
    if (recipe->profile)
        jpeg_write_icc_profile(jpeg, recipe->profile, recipe->profile_size);
}

/* Frees the image. Four channels are inverted CMYK. */
static void save_jpeg(const char *path, fractile_image image, jpeg_recipe recipe)
{
    static const J_COLOR_SPACE spaces[] = {[1] = JCS_GRAYSCALE, [3] = JCS_RGB, [4] = JCS_CMYK};
    struct jpeg_error_mgr errors;
    struct jpeg_compress_struct jpeg = {.err = jpeg_std_error(&errors)};
    jpeg_create_compress(&jpeg);
    FILE *file = fopen(path, "wb");
    jpeg_stdio_dest(&jpeg, file);
    jpeg.image_width = image.width;
    jpeg.image_height = image.height;
    jpeg.input_components = (int)image.channels;
    jpeg.in_color_space = spaces[image.channels];
    jpeg_set_defaults(&jpeg);
    jpeg_set_quality(&jpeg, 98, TRUE);
    if (recipe.space)
        jpeg_set_colorspace(&jpeg, recipe.space);
    if (recipe.progressive)
        jpeg_simple_progression(&jpeg);
    jpeg.arith_code = recipe.arithmetic;
    jpeg.density_unit = recipe.dpi != 0;
    jpeg.X_density = jpeg.Y_density = recipe.dpi ? (uint16_t)recipe.dpi : 1;
    jpeg_start_compress(&jpeg, TRUE);
    write_markers(&jpeg, &recipe);
    for (uint32_t y = 0; y < image.height; y++)
        jpeg_write_scanlines(&jpeg, &(JSAMPROW){(uint8_t *)image.pixels + y * image.stride}, 1);
    jpeg_finish_compress(&jpeg);
    jpeg_destroy_compress(&jpeg);
    cr_assert_eq(fclose(file), 0);
    fractile_image_free(&image);
}

static fractile_image photo(int channels)
{
    return test_photo_crop("chelsea", channels, 140, 90, WIDTH, HEIGHT);
}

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

Test(jpeg, cmyk_becomes_rgb_and_loses_its_profile_aloud)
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

/* What a camera stores, by EXIF's table of the sides at which row 0 and column 0 are shown. */
static fractile_image stored_as(int orientation)
{
    static const char *const sides[] = {"TL", "TR", "BR", "BL", "LT", "RT", "RB", "LB"};
    const char *side = sides[orientation - 1];
    bool sideways = side[0] == 'L' || side[0] == 'R';
    fractile_image upright = photo(3);
    fractile_image stored =
        test_image(TEST_FLAT, sideways ? HEIGHT : WIDTH, sideways ? WIDTH : HEIGHT, 3, 8, 0);
    for (size_t y = 0; y < HEIGHT; y++) {
        for (size_t x = 0; x < WIDTH; x++) {
            size_t from_side = strchr(side, 'L') ? x : WIDTH - 1 - x;
            size_t from_end = strchr(side, 'T') ? y : HEIGHT - 1 - y;
            size_t index = sideways ? from_side * HEIGHT + from_end : from_end * WIDTH + from_side;
            memcpy((uint8_t *)stored.pixels + 3 * index,
                   (uint8_t *)upright.pixels + 3 * (y * WIDTH + x), 3);
        }
    }
    fractile_image_free(&upright);
    return stored;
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
