#include "core/image.h"

#include <stdlib.h>

#include "core/pages.h"

static fractile_status check_layout(fractile_context *context, const fractile_image *image)
{
    if (image->channels < 1 || image->channels > 4)
        return FR_FAIL(context, FRACTILE_ERROR_ARGUMENT, "an image has 1 to 4 channels, not %u",
                       image->channels);
    if (image->depth != 8 && image->depth != 16)
        return FR_FAIL(context, FRACTILE_ERROR_ARGUMENT, "an image's depth is 8 or 16, not %u",
                       image->depth);
    return fr_check_size(context, image->width, image->height);
}

static size_t row_size(const fractile_image *image)
{
    return (size_t)image->width * image->channels * (image->depth / 8);
}

fractile_image fr_image_layout(uint32_t width, uint32_t height, uint32_t channels, uint32_t depth)
{
    fractile_image layout = {
        .width = width, .height = height, .channels = channels, .depth = depth};
    layout.stride = row_size(&layout);
    return layout;
}

fractile_status fr_check_image(fractile_context *context, const fractile_image *image)
{
    if (!image || !image->pixels)
        return FR_FAIL(context, FRACTILE_ERROR_ARGUMENT, "the image has no pixels");
    FR_TRY(check_layout(context, image));
    if (image->stride < row_size(image))
        return FR_FAIL(context, FRACTILE_ERROR_ARGUMENT, "the stride is shorter than a row");
    if (image->depth == 16 && (image->stride % 2 != 0 || (uintptr_t)image->pixels % 2 != 0))
        return FR_FAIL(context, FRACTILE_ERROR_ARGUMENT, "16-bit rows must be aligned");
    return FRACTILE_OK;
}

fractile_status fractile_image_create(fractile_context *context, uint32_t width, uint32_t height,
                                      uint32_t channels, uint32_t depth, fractile_image *image)
{
    *image = (fractile_image){0};
    fractile_image made = fr_image_layout(width, height, channels, depth);
    FR_TRY(check_layout(context, &made));
    made.pixels = calloc(height, made.stride);
    if (!made.pixels)
        return fr_out_of_memory(context);
    fr_prefer_huge_pages(made.pixels, made.stride * height);
    *image = made;
    return FRACTILE_OK;
}

void fractile_image_free(fractile_image *image)
{
    if (!image)
        return;
    free(image->pixels);
    *image = (fractile_image){0};
}

void fr_copy_alpha(const fractile_image *source, const fractile_image *target)
{
    for (int y = 0; y < (int)source->height; y++)
        for (int x = 0; x < (int)source->width; x++)
            fr_image_set(target, x, y, (int)target->channels - 1,
                         fr_image_get(source, x, y, (int)source->channels - 1));
}

void fr_make_opaque(const fractile_image *image)
{
    const fractile_image own = *image;
    for (int y = 0; fr_has_alpha(own.channels) && y < (int)own.height; y++)
        for (int x = 0; x < (int)own.width; x++)
            fr_image_set(&own, x, y, (int)own.channels - 1, fr_image_peak(&own));
}

enum { DEEP_PER_SHALLOW = UINT16_MAX / UINT8_MAX };

static int get_deep(const fractile_image *image, int x, int y, int channel)
{
    return fr_image_get(image, x, y, channel) * (image->depth == 16 ? 1 : DEEP_PER_SHALLOW);
}

static void set_deep(const fractile_image *image, int x, int y, int channel, int value)
{
    fr_image_set(image, x, y, channel,
                 image->depth == 16 ? value : (value + DEEP_PER_SHALLOW / 2) / DEEP_PER_SHALLOW);
}

static void convert_pixel(const fractile_image *source, const fractile_image *target, int x, int y)
{
    int rgb[3];
    for (int c = 0; c < 3; c++)
        rgb[c] = get_deep(source, x, y, fr_colour_channels(source->channels) == 3 ? c : 0);
    if (fr_colour_channels(target->channels) == 1) /* the luma of BT.601 */
        rgb[0] = (299 * rgb[0] + 587 * rgb[1] + 114 * rgb[2] + 500) / 1000;
    for (int c = 0; c < fr_colour_channels(target->channels); c++)
        set_deep(target, x, y, c, rgb[c]);
    if (fr_has_alpha(target->channels))
        set_deep(target, x, y, (int)target->channels - 1,
                 fr_has_alpha(source->channels) ? get_deep(source, x, y, (int)source->channels - 1)
                                                : UINT16_MAX);
}

void fr_convert_image(const fractile_image *source, const fractile_image *target)
{
    const fractile_image from = *source, to = *target;
    for (int y = 0; y < (int)to.height; y++)
        for (int x = 0; x < (int)to.width; x++)
            convert_pixel(&from, &to, x, y);
}
