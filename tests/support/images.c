#include "support/support.h"

#include <math.h>
#include <png.h>
#include <stdio.h>
#include <string.h>

#include "core/image.h"

static fractile_image blank_image(uint32_t width, uint32_t height, uint32_t channels,
                                  uint32_t depth)
{
    fractile_context *context = test_context();
    fractile_image image;
    ASSERT_OK(context, fractile_image_create(context, width, height, channels, depth, &image));
    fractile_context_destroy(context);
    return image;
}

static size_t pixel_size(const fractile_image *image)
{
    return image->channels * image->depth / 8;
}

static bool same_layout(const fractile_image *first, const fractile_image *second)
{
    return first->width == second->width && first->height == second->height &&
           first->channels == second->channels && first->depth == second->depth;
}

fractile_image test_image(test_pattern pattern, int width, int height, int channels, int depth,
                          uint64_t seed)
{
    const fractile_image image = blank_image(width, height, channels, depth);
    test_paint(&image, pattern, seed);
    return image;
}

fractile_image test_photo(const char *name, int channels)
{
    static const png_uint_32 formats[] = {PNG_FORMAT_GRAY, PNG_FORMAT_GA, PNG_FORMAT_RGB,
                                          PNG_FORMAT_RGBA};
    char path[4096];
    snprintf(path, sizeof path, "%s/samples/%s.png", SOURCE_ROOT, name);
    png_image png = {.version = PNG_IMAGE_VERSION};
    cr_assert(png_image_begin_read_from_file(&png, path), "%s: %s", path, png.message);
    const fractile_image image = blank_image(png.width, png.height, channels, 8);
    png.format = formats[channels - 1];
    cr_assert(png_image_finish_read(&png, NULL, image.pixels, 0, NULL), "%s: %s", path,
              png.message);
    return image;
}

fractile_image test_photo_crop(const char *name, int channels, int x, int y, int width, int height)
{
    fractile_image photo = test_photo(name, channels);
    const fractile_image crop = test_crop(&photo, x, y, width, height);
    fractile_image_free(&photo);
    return crop;
}

fractile_image test_crop(const fractile_image *image, int x, int y, int width, int height)
{
    cr_assert(x >= 0 && y >= 0 && x + width <= (int)image->width &&
                  y + height <= (int)image->height,
              "the crop leaves the picture");
    const fractile_image crop = blank_image(width, height, image->channels, image->depth);
    for (int row = 0; row < height; row++) {
        const uint8_t *source = fr_image_row(image, y + row);
        memcpy(fr_image_row(&crop, row), source + x * pixel_size(image), crop.stride);
    }
    return crop;
}

bool test_images_equal(const fractile_image *first, const fractile_image *second)
{
    if (!same_layout(first, second))
        return false;
    const size_t row_size = first->width * pixel_size(first);
    for (int y = 0; y < (int)first->height; y++)
        if (memcmp(fr_image_row(first, y), fr_image_row(second, y), row_size) != 0)
            return false;
    return true;
}

double test_psnr(const fractile_image *first, const fractile_image *second)
{
    cr_assert(same_layout(first, second), "the images differ in size or layout");
    double sum = 0;
    for (int y = 0; y < (int)first->height; y++)
        for (int x = 0; x < (int)first->width; x++)
            for (int channel = 0; channel < (int)first->channels; channel++) {
                const double error =
                    fr_image_get(first, x, y, channel) - fr_image_get(second, x, y, channel);
                sum += error * error;
            }
    const double samples = (double)first->width * first->height * first->channels;
    return sum == 0 ? INFINITY : 20 * log10(fr_image_peak(first) / sqrt(sum / samples));
}
