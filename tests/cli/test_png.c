#include <stdlib.h>

#include "cli/png_files.h"

CLI_SUITE(png);

enum { WIDTH = 24, HEIGHT = 20, GREY = 0, RGB = 2, PALETTE = 3, GREY_ALPHA = 4, RGB_ALPHA = 6 };

static uint8_t palette_level(unsigned index, int channel, int depth)
{
    unsigned level = index * 255 / ((1U << depth) - 1);
    return (uint8_t)(channel == 1 ? 255 - level : level / (unsigned)(channel / 2 + 1));
}

/* What a viewer shows. With tRNS, the colour of the first pixel is transparent. */
static unsigned shown_sample(const png_layout *layout, int x, int y, int channel)
{
    int depth = layout->depth;
    int colours = layout->colour_type & RGB ? 3 : 1;
    unsigned peak = depth == 16 ? 65535 : 255;
    if (layout->colour_type == PALETTE)
        return palette_level(ramp(x, y, 0, depth), channel, depth);
    if (channel < colours || layout->colour_type >= GREY_ALPHA)
        return ramp(x, y, channel, depth) * (peak / ((1U << depth) - 1));
    for (int i = 0; i < colours; i++)
        if (ramp(x, y, i, depth) != ramp(0, 0, i, depth))
            return peak;
    return 0;
}

static void save_shown(const char *path, const png_layout *layout, int channels)
{
    fractile_image image =
        test_image(TEST_FLAT, WIDTH, HEIGHT, channels, layout->depth == 16 ? 16 : 8, 0);
    for (int i = 0; i < WIDTH * HEIGHT * channels; i++) {
        unsigned value =
            shown_sample(layout, i / channels % WIDTH, i / channels / WIDTH, i % channels);
        if (image.depth == 16)
            ((uint16_t *)image.pixels)[i] = (uint16_t)value;
        else
            ((uint8_t *)image.pixels)[i] = (uint8_t)value;
    }
    save_image(path, image);
}

static void build_variant(png_layout layout, bool transparent)
{
    uint8_t palette[3 * 256];
    uint8_t transparency[256];
    size_t entries = layout.colour_type == PALETTE ? 1U << layout.depth : 0;
    size_t colours = layout.colour_type & RGB ? 3 : 1;
    for (unsigned i = 0; i < 4 * entries; i++)
        *(i % 4 == 3 ? &transparency[i / 4] : &palette[i / 4 * 3 + i % 4]) =
            palette_level(i / 4, (int)i % 4, layout.depth);
    for (size_t i = 0; entries == 0 && i < 2 * colours; i++)
        transparency[i] = (uint8_t)(ramp(0, 0, (int)i / 2, layout.depth) >> (i % 2 ? 0 : 8));

    chunk chunks[3] = {{"PLTE", palette, 3 * entries}};
    chunks[entries > 0] =
        (chunk){transparent ? "tRNS" : NULL, transparency, entries ? entries : 2 * colours};
    layout.before = chunks;
    build_png("in.png", &layout);
}

static void check_variant(int colour_type, int depth, bool interlaced, bool transparent)
{
    const png_layout layout = {WIDTH, HEIGHT, depth, colour_type, interlaced, .sample = ramp};
    int channels = (colour_type & RGB ? 3 : 1) + (transparent || colour_type >= GREY_ALPHA);
    build_variant(layout, transparent);
    save_shown("shown.pam", &layout, channels);
    assert_identical("in.png", "shown.pam");
    if (interlaced)
        return;
    RUN_OK("fractile encode in.png -q 95 --residual --keep-hidden --force && "
           "fractile decode in.fic -o out.png --force");
    const uint8_t *header = find_chunk("out.png", "IHDR").data;
    cr_assert_eq(header[8], depth == 16 ? 16 : 8);
    cr_assert_eq(header[9], (colour_type & RGB) | (channels % 2 ? 0 : GREY_ALPHA));
    assert_close("out.png", "shown.pam", 30);
}

Test(png, every_colour_type_and_depth_is_read_exactly_and_comes_back)
{
    static const struct {
        int colour_type, min_depth, max_depth;
    } types[] = {
        {GREY, 1, 16}, {RGB, 8, 16}, {PALETTE, 1, 8}, {GREY_ALPHA, 8, 16}, {RGB_ALPHA, 8, 16}};
    for (int i = 0; i < 5; i++)
        for (int depth = types[i].min_depth; depth <= types[i].max_depth; depth *= 2)
            for (int variant = 0; variant < (types[i].colour_type < GREY_ALPHA ? 4 : 2); variant++)
                check_variant(types[i].colour_type, depth, variant & 1, variant & 2);
}

Test(png, significant_bits_do_not_darken_the_picture)
{
    build_plain_png("plain.png", NULL);
    build_plain_png("five.png", (chunk[]){TEXT_CHUNK("sBIT", "\5\5\5"), {0}});
    assert_identical("plain.png", "five.png");
}

Test(png, an_animation_gets_a_warning)
{
    build_plain_png("a.png", (chunk[]){TEXT_CHUNK("acTL", "\0\0\0\2\0\0\0\0"), {0}});
    RUN_OK("fractile encode a.png --quiet");
    ASSERT_SAID("warning: a.png: an animated PNG");
}

static void flip_byte(const char *path, size_t offset)
{
    size_t size = 0;
    uint8_t *data = read_bytes(path, &size);
    data[offset] ^= 0x20;
    write_bytes(path, data, size);
    free(data);
}

Test(png, damage_is_refused_with_its_cause)
{
    static const struct {
        size_t offset;
        const char *cause;
    } flips[] = {{0, "signature"}, {4, "ASCII conversion"}, {30, "IHDR: CRC error"}, {41, "IDAT"}};
    for (size_t i = 0; i < sizeof flips / sizeof *flips; i++) {
        build_plain_png("a.png", NULL);
        flip_byte("a.png", flips[i].offset);
        RUN_FAILS(1, flips[i].cause, "fractile encode a.png");
    }
    build_png("a.png", &(png_layout){WIDTH, HEIGHT, 3, GREY, .sample = ramp});
    RUN_FAILS(1, "bit depth", "fractile encode a.png");
    build_png("a.png", &(png_layout){WIDTH, HEIGHT, 8, PALETTE, .sample = ramp});
    RUN_FAILS(1, "Missing PLTE", "fractile encode a.png");
    build_png("a.png", &(png_layout){WIDTH, HEIGHT, 8, GREY, .sample = NULL});
    RUN_FAILS(1, "Not enough image data", "fractile encode a.png");
    build_plain_png("a.png", (chunk[]){TEXT_CHUNK("NEWS", "x"), {0}});
    RUN_FAILS(1, "unknown critical chunk", "fractile encode a.png");
    ASSERT_FILES(".", "a.png ");
}

Test(png, a_cut_file_is_refused_wherever_it_ends)
{
    build_plain_png("a.png", NULL);
    RUN_FAILS(1, "cut short", "head -c 20 a.png | fractile encode - -o a.fic");
    RUN_FAILS(1, "cut short", "head -c 100 a.png | fractile encode - -o a.fic");
    RUN_FAILS(1, "cut short", "head -c -1 a.png | fractile encode - -o a.fic");
}

static const chunk appearance[] = {
    TEXT_CHUNK("iCCP", "name\0\0\x78\x9C\x03\0\0\0\0\1"),
    TEXT_CHUNK("gAMA", "\0\0\xB1\x8F"),
    TEXT_CHUNK("cHRM", "white___red_____green___blue____"),
    TEXT_CHUNK("sRGB", "\1"),
    TEXT_CHUNK("cICP", "\x09\x10\0\1"),
    {0},
};

static const chunk description[] = {
    TEXT_CHUNK("pHYs", "\0\0\x2E\x23\0\0\x2E\x23\1"),
    TEXT_CHUNK("eXIf", "MM\0*\0\0\0\x08\0\0\0\0\0\0"),
    TEXT_CHUNK("tEXt", "Title\0Ramp"),
    TEXT_CHUNK("iTXt", "Title\0\0\0\0\0Rampe"),
    {0},
};

Test(png, metadata_comes_back_and_strip_keeps_only_the_appearance)
{
    build_png("a.png", &(png_layout){WIDTH, HEIGHT, 8, RGB, false, ramp, appearance, description});
    RUN_OK("fractile encode a.png -o - | fractile decode - -o all.png");
    RUN_OK("fractile encode a.png --strip -o - | fractile decode - -o stripped.png");
    for (const chunk *item = appearance; item->tag; item++)
        cr_assert(has_chunk("all.png", *item) && has_chunk("stripped.png", *item), "%s", item->tag);
    for (const chunk *item = description; item->tag; item++)
        cr_assert(has_chunk("all.png", *item) && find_chunk("stripped.png", item->tag).size == 0,
                  "%s", item->tag);
}

Test(png, long_text_is_stored_deflated)
{
    char text[3000] = "Title";
    memset(text + 10, 'x', sizeof text - 10);
    const chunk chunks[] = {{"tEXt", text, sizeof text}, {"iTXt", text, sizeof text}, {0}};
    build_plain_png("a.png", chunks);
    RUN_OK("fractile encode a.png --target-size 500 && fractile decode a.fic -o out.png");
    ASSERT_SAID("of metadata)");
    cr_assert(has_chunk("out.png", chunks[0]) && has_chunk("out.png", chunks[1]));
    RUN_FAILS(1, "--strip", "fractile encode a.png --target-size 60 -o small.fic");
}

Test(png, strip_keeps_orientation_and_oblong_pixels)
{
    static const char turned[] = "MM\0*\0\0\0\x08\0\1\x01\x12\0\3\0\0\0\1\0\6\0\0\0\0\0\0private";
    const chunk chunks[] = {
        TEXT_CHUNK("pHYs", "\0\0\0\1\0\0\0\2\0"), TEXT_CHUNK("eXIf", turned), {0}};
    build_plain_png("a.png", chunks);
    RUN_OK("fractile encode a.png --strip -o - | fractile decode - -o out.png");
    cr_assert(has_chunk("out.png", chunks[0]));
    cr_assert(has_chunk("out.png", (chunk){"eXIf", turned, sizeof turned - sizeof "private"}));
}

Test(png, damaged_metadata_is_left_out_with_a_warning)
{
    build_plain_png("a.png", &appearance[1]);
    flip_byte("a.png", 42);
    RUN_OK("fractile encode a.png && fractile decode a.fic -o out.png");
    ASSERT_SAID("warning: a.png: gAMA: CRC error");
    cr_assert_eq(find_chunk("out.png", "gAMA").size, 0);
    cr_assert(has_chunk("out.png", appearance[2]));
}

Test(png, scaling_keeps_the_size_in_print)
{
    build_plain_png("a.png", (chunk[]){TEXT_CHUNK("pHYs", "\0\0\x10\0\0\0\x10\0\1"), {0}});
    RUN_OK("fractile encode a.png && fractile decode a.fic --scale 2 -o double.png");
    cr_assert(has_chunk("double.png", (chunk)TEXT_CHUNK("pHYs", "\0\0\x20\0\0\0\x20\0\1")));
    RUN_OK("fractile decode a.fic --size 12x60 -o tall.png");
    cr_assert(has_chunk("tall.png", (chunk)TEXT_CHUNK("pHYs", "\0\0\x08\0\0\0\x30\0\1")));
    RUN_OK("fractile decode a.fic --size 9x -o rounded.png");
    cr_assert(has_chunk("rounded.png", (chunk)TEXT_CHUNK("pHYs", "\0\0\x06\0\0\0\x06\0\1")));
}

Test(png, a_tiny_file_cannot_claim_a_huge_picture)
{
    build_png("a.png", &(png_layout){16000, 16000, 16, RGB_ALPHA, .sample = NULL});
    RUN_FAILS(1, "cannot hold 16000x16000", "fractile encode a.png");
    RUN_FAILS(1, "cannot hold 16000x16000", "cat a.png | fractile encode - -o a.fic");
    build_png("a.png", &(png_layout){2000000000, 2000000000, 8, GREY, .sample = NULL});
    RUN_FAILS(1, "over the limit", "fractile encode a.png");
}

Test(png, hdr_levels_come_back_even_with_strip)
{
    const chunk chunks[] = {
        TEXT_CHUNK("cLLI", "peakmean"), TEXT_CHUNK("mDCV", "red_gre_blu_whi_max_min_"), {0}};
    build_plain_png("a.png", chunks);
    RUN_OK("fractile encode a.png --strip -o - | fractile decode - -o out.png");
    cr_assert(has_chunk("out.png", chunks[0]) && has_chunk("out.png", chunks[1]));
}

static const uint8_t black_palette[3 * 4];

Test(png, colour_chunks_that_readers_ignore_do_not_take_effect)
{
    for (const chunk *item = appearance; item->tag; item++) {
        const chunk late[] = {*item, {0}};
        const chunk after_palette[] = {{"PLTE", black_palette, sizeof black_palette}, *item, {0}};
        build_png("a.png", &(png_layout){WIDTH, HEIGHT, 8, RGB, false, ramp, NULL, late});
        build_png("b.png",
                  &(png_layout){WIDTH, HEIGHT, 2, PALETTE, false, ramp, after_palette, NULL});
        RUN_OK("fractile encode a.png b.png -o out --force && fractile decode out --force");
        ASSERT_SAID("chunk is out of place");
        ASSERT_SAID("2 with something left out");
        cr_assert_eq(
            find_chunk("out/a.png", item->tag).size + find_chunk("out/b.png", item->tag).size, 0);
    }
}

Test(png, oblong_pixels_that_readers_ignore_stay_ignored)
{
    const chunk late[] = {TEXT_CHUNK("pHYs", "\0\0\0\1\0\0\0\2\0"), {0}};
    build_png("a.png", &(png_layout){WIDTH, HEIGHT, 8, RGB, false, ramp, NULL, late});
    RUN_OK("fractile encode a.png -o - | fractile decode - -o - | grep -ao 'IDAT\\|pHYs'");
    cr_assert_str_eq(last_output(), "IDAT\npHYs\n");
    RUN_OK("fractile encode a.png --strip -o - | fractile decode - -o out.png");
    cr_assert_eq(find_chunk("out.png", "pHYs").size, 0);
}

Test(png, the_background_colour_follows_the_samples)
{
    const chunk indexed[] = {TEXT_CHUNK("PLTE", "abcdef"), TEXT_CHUNK("bKGD", "\1"), {0}};
    const chunk grey[] = {TEXT_CHUNK("bKGD", "\0\2"), {0}};
    build_png("a.png", &(png_layout){WIDTH, HEIGHT, 1, PALETTE, false, ramp, indexed, NULL});
    build_png("b.png", &(png_layout){WIDTH, HEIGHT, 2, GREY, false, ramp, grey, NULL});
    RUN_OK("fractile encode a.png b.png -o out && fractile decode out");
    cr_assert(has_chunk("out/a.png", (chunk)TEXT_CHUNK("bKGD", "\0d\0e\0f")));
    cr_assert(has_chunk("out/b.png", (chunk)TEXT_CHUNK("bKGD", "\0\xAA")));
}
