/* A colour profile is kept in a form that libpng accepts, or applied, or its loss is told. */
#include <png.h>
#include <stdlib.h>
#if HAVE_LCMS
#include <lcms2.h>
#endif

#include "cli/jpeg_files.h"

CLI_SUITE(profiles);

enum { PROFILE_SIZE = 160, INTENT_AT = 64, TAG_SIZE_AT = 140, SPARE = 40 };

/* Version 4, with one tag, whose last two bytes are padding. */
static void make_profile(uint8_t profile[PROFILE_SIZE + SPARE])
{
    static const char start[] = "\0\0\0\xA0\0\0\0\0\4\0\0\0mntrRGB XYZ ____________acsp";
    static const char white[] = "\0\0\xF6\xD6\0\1\0\0\0\0\xD3\x2D";
    static const char tags[] = "\0\0\0\1cprt\0\0\0\x90\0\0\0\x0Etext\0\0\0\0Owner";
    memset(profile, 0, PROFILE_SIZE + SPARE);
    memcpy(profile, start, sizeof start);
    memcpy(profile + 68, white, sizeof white);
    memcpy(profile + 128, tags, sizeof tags);
}

static bool libpng_finds(const char *path, const uint8_t *expected)
{
    png_structp png = png_create_read_struct(PNG_LIBPNG_VER_STRING, NULL, NULL, NULL);
    png_infop info = png_create_info_struct(png);
    FILE *file = fopen(path, "rb");
    png_init_io(png, file);
    png_read_info(png, info);
    uint8_t *profile = NULL;
    png_uint_32 size = 0;
    bool found = png_get_iCCP(png, info, &(char *){NULL}, &(int){0}, &profile, &size) &&
                 size == PROFILE_SIZE && memcmp(profile, expected, size) == 0;
    png_destroy_read_struct(&png, &info, NULL);
    fclose(file);
    return found;
}

static void assert_comes_back_sound(jpeg_recipe recipe)
{
    uint8_t sound[PROFILE_SIZE + SPARE];
    make_profile(sound);
    save_jpeg("a.jpg", photo(3), recipe);
    RUN_OK("fractile encode a.jpg --quiet -o - | fractile decode - --quiet -o a.png --force");
    ASSERT_SILENT();
    cr_assert(libpng_finds("a.png", sound));
}

Test(profiles, a_wrong_intent_or_size_is_repaired)
{
    static const struct {
        uint32_t intent, stated_size, size;
    } faults[] = {{0, 160, 160}, {0x12345678, 160, 160}, {0, 160, 200}, {0, 158, 158},
                  {0, 0, 160},   {0, 9999, 160}};
    for (size_t i = 0; i < sizeof faults / sizeof *faults; i++) {
        uint8_t profile[PROFILE_SIZE + SPARE];
        make_profile(profile);
        put_be32(profile, faults[i].stated_size);
        put_be32(profile + INTENT_AT, faults[i].intent);
        assert_comes_back_sound((jpeg_recipe){.profile = profile, .profile_size = faults[i].size});
    }
}

Test(profiles, parts_are_joined_however_they_are_numbered)
{
    enum { HALF = PROFILE_SIZE / 2, HEADER_SIZE = 14 };
    static const uint8_t numbers[][3] = {{0, 0, 0}, {1, 1, 1}, {0, 1, 2}, {2, 1, 2}};
    uint8_t profile[PROFILE_SIZE + SPARE];
    make_profile(profile);
    for (int i = 0; i < 4; i++) {
        uint8_t parts[2][HEADER_SIZE + HALF] = {"ICC_PROFILE", "ICC_PROFILE"};
        for (int k = 0; k < 2; k++) {
            parts[k][HEADER_SIZE - 2] = numbers[i][k];
            parts[k][HEADER_SIZE - 1] = numbers[i][2];
            memcpy(parts[k] + HEADER_SIZE, profile + HALF * (numbers[i][0] == 2 ? 1 - k : k), HALF);
        }
        const segment segments[] = {{JPEG_APP0 + 2, parts[0], sizeof parts[0]},
                                    {JPEG_APP0 + 2, parts[1], sizeof parts[1]},
                                    {0}};
        assert_comes_back_sound((jpeg_recipe){.segments = segments});
    }
}

Test(profiles, one_that_is_beyond_repair_gets_a_warning)
{
    static const struct {
        size_t offset;
        const char *bytes, *warning;
    } faults[] = {{TAG_SIZE_AT, "huge", "is cut short"},
                  {36, "ACSP", "is damaged"},
                  {12, "link", "is not one for pictures"},
                  {16, "GRAY", "for another colour space"}};
    for (size_t i = 0; i < sizeof faults / sizeof *faults; i++) {
        uint8_t profile[PROFILE_SIZE + SPARE];
        make_profile(profile);
        memcpy(profile + faults[i].offset, faults[i].bytes, 4);
        save_jpeg("a.jpg", photo(3),
                  (jpeg_recipe){.profile = profile, .profile_size = PROFILE_SIZE});
        RUN_OK("fractile encode a.jpg --force --json");
        ASSERT_SAID(faults[i].warning);
        ASSERT_JSON(".[0].dropped == [\"profile\"]");
    }
    build_plain_png("a.png", (chunk[]){TEXT_CHUNK("iCCP", "name\0\0cut"), {0}});
    RUN_OK("fractile encode a.png --force");
    ASSERT_SAID("warning: a.png: the colour profile");
}

#if HAVE_LCMS

/* A press whose coloured inks are all one grey, at half of Lab's lightness. */
static int print_in_grey(const uint16_t inks[], uint16_t lab[], void *unused)
{
    (void)unused;
    double lightness = inks[0] || inks[1] || inks[2] ? 50 : 100;
    cmsFloat2LabEncodedV2(lab, &(cmsCIELab){.L = inks[3] ? 0 : lightness});
    return 1;
}

static unsigned make_press_profile(uint8_t *bytes, cmsUInt32Number capacity)
{
    cmsHPROFILE profile = cmsCreateProfilePlaceholder(NULL);
    cmsSetProfileVersion(profile, 2.1);
    cmsSetDeviceClass(profile, cmsSigOutputClass);
    cmsSetColorSpace(profile, cmsSigCmykData);
    cmsSetPCS(profile, cmsSigLabData);
    cmsPipeline *pipeline = cmsPipelineAlloc(NULL, 4, 3);
    cmsStage *table = cmsStageAllocCLut16bit(NULL, 2, 4, 3, NULL);
    cr_assert(cmsStageSampleCLut16bit(table, print_in_grey, NULL, 0) &&
              cmsPipelineInsertStage(pipeline, cmsAT_END, cmsStageAllocToneCurves(NULL, 4, NULL)) &&
              cmsPipelineInsertStage(pipeline, cmsAT_END, table) &&
              cmsPipelineInsertStage(pipeline, cmsAT_END, cmsStageAllocToneCurves(NULL, 3, NULL)) &&
              cmsWriteTag(profile, cmsSigAToB0Tag, pipeline) &&
              cmsSaveProfileToMem(profile, bytes, &capacity));
    cmsPipelineFree(pipeline);
    cmsCloseProfile(profile);
    return capacity;
}

Test(profiles, cmyk_is_converted_through_its_profile)
{
    enum { MIDDLE_GREY = 119, PIXELS = WIDTH * HEIGHT }; /* sRGB's level for that lightness */
    static uint8_t profile[8192];
    unsigned size = make_press_profile(profile, sizeof profile);
    fractile_image inks = photo(4);
    fractile_image shown = photo(3);
    memset(inks.pixels, UINT8_MAX, 4 * (size_t)PIXELS);
    for (size_t i = 0; i < PIXELS; i++) {
        bool cyan = i < PIXELS / 2;
        ((uint8_t *)inks.pixels)[4 * i] = cyan ? 0 : UINT8_MAX;
        memset((uint8_t *)shown.pixels + 3 * i, cyan ? MIDDLE_GREY : UINT8_MAX, 3);
    }
    save_jpeg("a.jpg", inks, (jpeg_recipe){.profile = profile, .profile_size = size});
    save_image("shown.pam", shown);
    assert_close("a.jpg", "shown.pam", 45);
    RUN_OK("fractile encode a.jpg --quiet && fractile decode a.fic --quiet");
    ASSERT_SILENT();
    cr_assert(find_chunk("a.png", "sRGB").size == 1 && find_chunk("a.png", "iCCP").size == 0);
}

#endif
