/* Metadata comes back where ExifTool finds it, and the picture looks as it did. */
#include "cli/jpeg_files.h"

static void enter_with_exiftool(void)
{
    enter_scratch();
    if (run("command -v exiftool") != 0)
        cr_skip_test("ExifTool is not installed");
}

TestSuite(kept, .init = enter_with_exiftool, .fini = leave_scratch, .timeout = 300);

#define TIFF_NAMESPACE "xmlns:tiff='http://ns.adobe.com/tiff/1.0/' "
#define TURNED_EXIF "MM\0*\0\0\0\x08\0\1\x01\x12\0\3\0\0\0\1\0\6\0\0\0\0\0\0"
#define TURNED_EXIF_DIGITS "4d4d002a000000080001011200030000000100060000\n00000000\n"

/* Leaves out.png, and what ExifTool says of those tags in it. */
static void round_trip(const char *input, const char *tags)
{
    RUN_OK("fractile encode %s -q 90 -o - | fractile decode - -o out.png --force && "
           "exiftool -a -n -s3 %s out.png",
           input, tags);
}

Test(kept, iptc_comes_back_even_from_two_segments)
{
    const segment segments[] = {APP(13, "Photoshop 3.0\0008BIM\4\4\0\0\0\0\0\x12\x1C\2\x19\0\3cat"),
                                APP(13, "Photoshop 3.0\0\x1C\2\x74\0\5Owner"),
                                {0}};
    save_jpeg("a.jpg", photo(3), (jpeg_recipe){.segments = segments});
    round_trip("a.jpg", "-IPTC:Keywords -IPTC:CopyrightNotice");
    cr_assert_str_eq(last_output(), "cat\nOwner\n");
    cr_assert_null(strstr(last_errors(), "warning"));
    round_trip("a.jpg --strip", "-IPTC:all");
    cr_assert_str_empty(last_output());
}

Test(kept, xmp_that_fills_several_segments_comes_back_as_one_packet)
{
    save_jpeg("a.jpg", photo(3), (jpeg_recipe){0});
    RUN_OK("seq 200000 > long && exiftool -XMP:Title=Cat '-XMP:Description<=long' a.jpg");
    round_trip("a.jpg", "-XMP:Title -HasExtendedXMP -Warning");
    cr_assert_str_eq(last_output(), "Cat\n");
    RUN_OK("exiftool -b -XMP:Description out.png | cmp - long");
    RUN_OK("test $(grep -ac XML:com.adobe.xmp out.png) = 1");
}

#define EXTENSION "http://ns.adobe.com/xmp/extension/\0" DIGEST "\0\0\0\x97"
#define DIGEST "0123456789ABCDEF0123456789ABCDEF"

Test(kept, extended_xmp_may_come_in_any_order_but_not_in_part)
{
    segment parts[] = {APP(1, EXTENSION "\0\0\0\x64"
                                        "<rdf:Description xmp:Label='extended' /></rdf:RDF>\n"),
                       APP(1, EXTENSION "\0\0\0\0"
                                        "<rdf:RDF xmlns:xmp='http://ns.adobe.com/xap/1.0/'"
                                        "                                                  >"),
                       {0}};
    const jpeg_recipe recipe = {
        .xmp = XMP("xmlns:n='http://ns.adobe.com/xmp/note/' n:HasExtendedXMP='" DIGEST "'", ""),
        .segments = parts};
    save_jpeg("a.jpg", photo(3), recipe);
    round_trip("a.jpg", "-XMP-xmp:Label -HasExtendedXMP");
    cr_assert_str_eq(last_output(), "extended\n");
    parts[1].marker = 0;
    save_jpeg("a.jpg", photo(3), recipe);
    round_trip("a.jpg", "-Label -HasExtendedXMP");
    cr_assert_str_empty(last_output());
    ASSERT_SAID("warning: a.jpg: extended XMP that is incomplete");
}

Test(kept, every_comment_comes_back_in_its_encoding)
{
    const segment comments[] = {COMMENT("Caf\xC3\xA9 \xE7\x8C\xAB"), COMMENT("Caf\xE9\0"), {0}};
    save_jpeg("a.jpg", photo(3), (jpeg_recipe){.segments = comments});
    PATCH("a.jpg", "\xFF\xD9", "\xFF\xFE\0\6late\xFF\xD9");
    round_trip("a.jpg", "-Comment");
    cr_assert_str_eq(last_output(), "Caf\xC3\xA9 \xE7\x8C\xAB\nCaf\xC3\xA9\nlate\n");
    write_text("a.pgm", "P2 # Scanned\n1 1 255\n7\n");
    round_trip("a.pgm", "-Comment");
    cr_assert_str_eq(last_output(), "Scanned\n");
}

Test(kept, a_jpeg_is_turned_wherever_it_says_so)
{
    static const segment second_exif[] = {
        APP(1, "Exif\0\0MM\0*\0\0\0\x08\0\0\0\0\0\0"), APP(1, "Exif\0\0" TURNED_EXIF), {0}};
    static const segment odd_exif[] = {
        APP(1, "Exif\0\xFFII*\0\x08\0\0\0\1\0\x12\x01\x08\0\2\0\0\0\6\0\0\0\0\0\0\0"), {0}};
    static const jpeg_recipe recipes[] = {
        {.xmp = XMP(TIFF_NAMESPACE "tiff:Orientation = \"6\"", "")},
        {.xmp = XMP("xmlns:t='http://ns.adobe.com/tiff/1.0/'",
                    "<!-- <t:Orientation>3 --><t:Orientation> 6 </t:Orientation>")},
        {.xmp = XMP(TIFF_NAMESPACE "tiff:Orientation='3'", ""), .orientation = 6},
        {.segments = second_exif},
        {.segments = odd_exif},
    };
    save_image("upright.pam", photo(3));
    for (size_t i = 0; i < sizeof recipes / sizeof *recipes; i++) {
        save_jpeg("a.jpg", stored_as(6), recipes[i]);
        round_trip(i % 2 ? "a.jpg" : "a.jpg --strip", "-Orientation");
        cr_assert_null(strpbrk(last_output(), "36"), "%zu: %s", i, last_run());
        assert_close("out.png", "upright.pam", 30);
    }
}

Test(kept, the_orientation_of_another_picture_turns_nothing)
{
    save_image("upright.pam", photo(3));
    save_jpeg(
        "a.jpg", photo(3),
        (jpeg_recipe){.xmp = XMP(TIFF_NAMESPACE,
                                 "<a:Source><rdf:Description tiff:Orientation='6'/></a:Source>")});
    assert_close("a.jpg", "upright.pam", 35);
}

Test(kept, a_pngs_orientation_holds_wherever_it_is)
{
    static const chunk places[][2] = {
        {TEXT_CHUNK("eXIf", TURNED_EXIF)},
        {TEXT_CHUNK("eXIf", "Exif\0\0" TURNED_EXIF)},
        {TEXT_CHUNK("iTXt",
                    "XML:com.adobe.xmp\0\0\0\0\0" XMP(TIFF_NAMESPACE "tiff:Orientation='6'", ""))},
        {TEXT_CHUNK("tEXt", "Raw profile type exif\0\nexif\n 26\n" TURNED_EXIF_DIGITS)},
        {TEXT_CHUNK("tEXt", "Raw profile type APP1\0\nAPP1\n 32\n457869660000" TURNED_EXIF_DIGITS)},
        {TEXT_CHUNK("tEXt", "exif:Orientation\0006")},
        {TEXT_CHUNK("orNT", "\6")},
    };
    for (size_t i = 0; i < sizeof places / sizeof *places; i++) {
        build_png("a.png", &(png_layout){24, 20, 8, 2, .sample = ramp, .after = places[i]});
        RUN_OK("fractile encode a.png -o - | fractile decode - -o out.png --force");
        cr_assert(has_chunk("out.png", places[i][0]));
        RUN_OK("fractile encode a.png --strip -o - | fractile decode - -o out.png --force");
        cr_assert(has_chunk("out.png", (chunk)TEXT_CHUNK("eXIf", TURNED_EXIF)), "%zu", i);
    }
    RUN_OK("fractile encode a.png && fractile decode a.fic -o a.ppm");
    ASSERT_SAID("a.ppm cannot hold the picture's orientation");
}

Test(kept, only_a_picture_that_is_not_turned_keeps_its_thumbnails)
{
    save_jpeg("small.jpg", photo(1), (jpeg_recipe){.comment = "small"});
    const segment photoshop[] = {
        APP(13,
            "Photoshop 3.0\0008BIM\4\x0C\0\0\0\0\0\x21____________________________\xFF\xD8\xFF__\0"
            "8BIM\4\4\0\0\0\0\0\x08\x1C\2\x19\0\3cat"),
        {0}};
    for (int orientation = 1; orientation <= 6; orientation += 5) {
        save_jpeg("a.jpg", stored_as(orientation),
                  (jpeg_recipe){.orientation = orientation, .segments = photoshop});
        RUN_OK("exiftool -overwrite_original -Artist=Owner '-ThumbnailImage<=small.jpg' a.jpg");
        round_trip("a.jpg", "-Artist -Keywords -ThumbnailLength -PhotoshopThumbnail");
        if (orientation == 1)
            RUN_OK("exiftool -b -ThumbnailImage out.png | cmp - small.jpg");
        else
            cr_assert_str_eq(last_output(), "Owner\ncat\n");
        cr_assert_eq(run("grep -q small out.png"), orientation != 1);
    }
}
