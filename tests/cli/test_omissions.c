/* What is not kept, and outputs that are no gain, get a warning, a JSON key and a count. */
#include <stdlib.h>
#include <zlib.h>

#include "cli/jpeg_files.h"

CLI_SUITE(omissions);

#define GAIN_MAP_XMP "xmlns:hdrgm='http://ns.adobe.com/hdr-gain-map/1.0/' hdrgm:Version='1.0' "
#define VIDEO "printf '\\0\\0\\0\\030ftypmp42 frames'"

/* `input` is a command that prints the file. */
static void assert_dropped(const char *input, const char *kinds, const char *warning)
{
    for (int strip = 1; strip >= 0; strip--) {
        RUN_OK("{ %s; } | fractile encode - -o a.fic --force --quiet --json %s", input,
               strip ? "--strip" : "");
        ASSERT_JSON(".[0].dropped == [%s]", kinds);
        if (warning)
            ASSERT_SAID(warning);
        else
            ASSERT_SILENT();
    }
}

Test(omissions, what_is_appended_to_any_format_is_named)
{
    save_jpeg("jpeg", photo(3), (jpeg_recipe){0});
    save_jpeg("gain", photo(1), (jpeg_recipe){.xmp = XMP(GAIN_MAP_XMP, "")});
    build_plain_png("png", NULL);
    save_photo("pam", 0);
    static const char *const formats[] = {"jpeg", "png", "pam"};
    for (int i = 0; i < 3; i++) {
        RUN_OK("cp %s a", formats[i]);
        assert_dropped("cat a; head -c 99 /dev/zero; echo", "", NULL);
        assert_dropped("cat a a", "\"pictures\"", "more pictures follow");
        assert_dropped("cat a; echo secret", "\"data\"", "7 bytes appended");
        assert_dropped("cat a gain; " VIDEO, "\"gain_map\", \"video\"", "gain map is left out");
    }
    assert_dropped("head -c -2 jpeg; cat gain", "\"gain_map\"", "gain map is left out");
}

Test(omissions, unknown_segments_and_chunks_are_named)
{
    const segment segments[] = {APP(11, "JP\0\1"), APP(11, "JP\0\2"), APP(12, "Ducky"), {0}};
    save_jpeg("a.jpg", photo(3), (jpeg_recipe){.segments = segments});
    assert_dropped("cat a.jpg", "\"metadata\"", "APP12 segment ('Ducky') is left out");
    cr_assert_null(strstr(strstr(last_errors(), "APP11") + 1, "APP11"), "it is said once");
    build_plain_png(
        "a.png",
        (chunk[]){TEXT_CHUNK("caBX", "x"), TEXT_CHUNK("gdAT", "x"), TEXT_CHUNK("acTL", "x"), {0}});
    assert_dropped("cat a.png", "\"gain_map\", \"animation\", \"metadata\"", "the caBX chunk");
    build_plain_png("a.png", (chunk[]){TEXT_CHUNK("sRGB", "\0"), TEXT_CHUNK("sRGB", "\1"), {0}});
    assert_dropped("cat a.png", "\"metadata\"", "the sRGB chunk is repeated");
    build_plain_png("a.png", (chunk[]){TEXT_CHUNK("sBIT", "\x08\x08\x08"), {0}});
    assert_dropped("cat a.png", "", NULL);
}

Test(omissions, jfif_thumbnails_are_named)
{
    static const segment thumbnails[][2] = {{APP(0, "JFIF\0\1\2\0\0\1\0\1\1\1RGB")},
                                            {APP(0, "JFXX\0\x13\1\1RGB")}};
    for (int i = 0; i < 2; i++) {
        save_jpeg("a.jpg", photo(3), (jpeg_recipe){.segments = thumbnails[i]});
        assert_dropped("cat a.jpg", "\"thumbnail\"", "the JFIF thumbnail is left out");
    }
}

#define XMP_THUMBNAIL                                                                              \
    XMP("xmlns:xmp='http://ns.adobe.com/xap/1.0/'", "<xmp:Thumbnails>small</xmp:Thumbnails>")
#define ORIENTED_XMP(value) XMP("tiff:Orientation='" value "'", "")

/* The main directory is empty. The next has the offset and the size of four bytes of JPEG. */
#define EXIF_THUMBNAIL                                                                             \
    "Exif\0\0MM\0*\0\0\0\x08\0\0\0\0\0\x0E\0\2\2\1\0\4\0\0\0\1\0\0\0\x2C\2\2\0\4\0\0\0\1\0\0\0\4"  \
    "\0\0\0\0\xFF\xD8\xFF\xD9"

Test(omissions, thumbnails_that_go_when_the_picture_is_turned_are_named)
{
    static const segment thumbnails[][2] = {
        {APP(1, EXIF_THUMBNAIL)},
        {APP(1, "http://ns.adobe.com/xap/1.0/\0" XMP_THUMBNAIL)},
        {APP(13, "Photoshop 3.0\0008BIM\4\x0C\0\0\0\0\0\4tiny")},
    };
    for (int i = 0; i < 3; i++) {
        save_jpeg("a.jpg", photo(3),
                  (jpeg_recipe){.xmp = ORIENTED_XMP("1"), .segments = thumbnails[i]});
        assert_dropped("cat a.jpg", "", NULL);
        save_jpeg("a.jpg", photo(3),
                  (jpeg_recipe){.xmp = ORIENTED_XMP("6"), .segments = thumbnails[i]});
        assert_dropped("cat a.jpg", "\"thumbnail\"", "and its thumbnail left out");
    }
    save_jpeg("a.jpg", photo(3), (jpeg_recipe){.orientation = 6});
    assert_dropped("cat a.jpg", "", NULL);
}

#define POINTING_XMP                                                                               \
    XMP(GAIN_MAP_XMP "xmlns:C='http://ns.google.com/photos/1.0/container/' "                       \
                     "xmlns:Item='http://ns.google.com/photos/1.0/container/item/' "               \
                     "xmlns:G='http://ns.google.com/photos/1.0/camera/' G:MotionPhoto='1' "        \
                     "G:BurstID='a>b'",                                                            \
        "<C:Directory><rdf:Seq><rdf:li Item:Length='9'/></rdf:Seq></C:Directory>"                  \
        "<G:MicroVideoOffset>9</G:MicroVideoOffset><dc:title>Cat</dc:title>")

static void assert_points_nowhere(const char *path)
{
    enum { HEADER_SIZE = sizeof "XML:com.adobe.xmp" + 4 };
    RUN_OK("{ cat %s; " VIDEO "; } | fractile encode - | fractile decode - -o out.png --force",
           path);
    chunk found = find_chunk("out.png", "iTXt");
    uint8_t packet[2000];
    uLongf size = sizeof packet;
    cr_assert_eq(uncompress(packet, &size, (const uint8_t *)found.data + HEADER_SIZE,
                            found.size - HEADER_SIZE),
                 Z_OK);
    write_bytes("packet", packet, size);
    RUN_OK("tr -s ' ' < packet");
    cr_assert_str_eq(last_output(),
                     XMP("xmlns:G='http://ns.google.com/photos/1.0/camera/' G:BurstID='a>b'",
                         " <dc:title>Cat</dc:title>"));
}

Test(omissions, kept_xmp_no_longer_points_to_them)
{
    save_jpeg("a.jpg", photo(3), (jpeg_recipe){.xmp = POINTING_XMP});
    assert_points_nowhere("a.jpg");
    build_plain_png("a.png",
                    (chunk[]){TEXT_CHUNK("iTXt", "XML:com.adobe.xmp\0\0\0\0\0" POINTING_XMP), {0}});
    assert_points_nowhere("a.png");
}

/* A bitmap of noise has a bit a pixel, which a faithful code cannot match. */
static void save_noise(const char *path)
{
    uint8_t file[9 + 128] = "P4 32 32\n";
    for (size_t i = 9; i < sizeof file; i++)
        file[i] = (uint8_t)crc32(0, file, (uInt)i);
    write_bytes(path, file, sizeof file);
}

Test(omissions, a_larger_output_is_warned_of_and_can_be_skipped)
{
    save_noise("in/noise.pbm");
    save_photo("in/photo.pam", 0);
    RUN_OK("echo more >> in/photo.pam && fractile encode in -o all -q 90 --json");
    ASSERT_SAID("warning: in/noise.pbm: the output is larger than the input");
    ASSERT_SAID("s; 1 with something left out; 1 larger than the input\n");
    ASSERT_JSON("sort_by(.input) | map(.larger) == [true, false] and .[0].input_bytes == 137");
    ASSERT_FILES("all", "noise.fic photo.fic ");

    RUN_OK("fractile encode in -o smaller -q 90 --json --skip-larger");
    ASSERT_SAID("1 encoded, 0 failed");
    ASSERT_SAID("1 not written");
    ASSERT_JSON("sort_by(.input) | map(.status) == [\"skipped\", \"ok\"]");
    ASSERT_FILES("smaller", "photo.fic ");
    RUN_OK("cat in/noise.pbm | fractile encode - -q 90 --skip-larger --quiet");
    ASSERT_SAID("larger than the input's 137");
    cr_assert_str_empty(last_output());
}
