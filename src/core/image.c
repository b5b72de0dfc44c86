#include "core/image.h"

#include <stdlib.h>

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
    fractile_image made = {.width = width, .height = height, .channels = channels, .depth = depth};
    FR_TRY(check_layout(context, &made));
    made.stride = row_size(&made);
    made.pixels = calloc(height, made.stride);
    if (!made.pixels)
        return fr_out_of_memory(context);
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
