#include "cli/jpeg_files.h"

#include <stdlib.h>

void make_exif(uint8_t exif[EXIF_SIZE], int orientation)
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
    uint8_t marker[4096] = "Exif";
    make_exif(marker + 6, recipe->orientation);
    if (recipe->orientation)
        jpeg_write_marker(jpeg, JPEG_APP0 + 1, marker, 6 + EXIF_SIZE);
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
    for (const segment *extra = recipe->segments; extra && extra->marker; extra++)
        jpeg_write_marker(jpeg, extra->marker, extra->data, (unsigned)extra->size);
}

void save_jpeg(const char *path, fractile_image image, jpeg_recipe recipe)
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
    static const jpeg_scan_info scans[] = {
        {1, {0}, .Se = 63}, {1, {1}, .Se = 63}, {1, {2}, .Se = 63}};
    if (recipe.scan_a_channel) {
        jpeg.scan_info = scans;
        jpeg.num_scans = 3;
    }
    jpeg.write_Adobe_marker &= !recipe.without_adobe_marker;
    jpeg.restart_interval = (unsigned)recipe.restart_interval;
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

fractile_image photo(int channels)
{
    return test_photo_crop("chelsea", channels, 140, 90, WIDTH, HEIGHT);
}

/* By EXIF's table of the sides at which row 0 and column 0 are shown. */
fractile_image stored_as(int orientation)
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

void patch_file(const char *path, const void *old, size_t old_size, const void *new,
                size_t new_size)
{
    size_t size = 0;
    uint8_t *data = read_bytes(path, &size);
    size_t at = 0;
    while (at + old_size <= size && memcmp(data + at, old, old_size) != 0)
        at++;
    cr_assert_leq(at + old_size, size);
    size_t rest = size - at - old_size;
    FILE *file = fopen(path, "wb");
    cr_assert(file && fwrite(data, 1, at, file) == at &&
              fwrite(new, 1, new_size, file) == new_size &&
              fwrite(data + at + old_size, 1, rest, file) == rest && fclose(file) == 0);
    free(data);
}
