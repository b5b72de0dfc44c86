#include "api/start.h"

#include "core/arithmetic.h"
#include "core/image.h"
#include "core/resample.h"

static void fill_with_noise(const fr_plane *plane)
{
    uint64_t state = 0;
    for (int y = 0; y < plane->height; y++)
        for (int x = 0; x < plane->width; x++)
            fr_row(plane, y)[x] = (int16_t)((fr_random(&state) >> 56) * FR_LEVEL);
}

static fractile_status stretch_planes(fractile_context *context, const fr_picture *source,
                                      const fr_picture *target)
{
    for (int p = 0; p < fr_min(source->plane_count, target->plane_count); p++)
        FR_TRY(fr_resample_plane(context, &source->planes[p], &target->planes[p]));
    return FRACTILE_OK;
}

static fractile_status fill_with_image(fractile_context *context, const fr_container *container,
                                       const fractile_image *image, const fr_picture *picture)
{
    FR_TRY(fr_check_image(context, image));
    const fr_value_range whole = {0, fr_image_peak(image)};
    fr_picture source;
    FR_TRY(fr_picture_from_image(context, image,
                                 (int)image->depth == container->depth ? container->range : whole,
                                 false, &source));
    const fractile_status status = stretch_planes(context, &source, picture);
    fr_picture_free(&source);
    return status;
}

fractile_status fr_start_picture(fractile_context *context, const fr_container *container,
                                 const fractile_decode_settings *settings, int width, int height,
                                 fr_picture *picture)
{
    FR_TRY(fr_picture_create(context, width, height,
                             fr_colour_channels((uint32_t)container->channels), false, picture));
    for (int p = settings->start == FRACTILE_START_BLACK; p < picture->plane_count; p++)
        fr_plane_fill(&picture->planes[p], FR_SAMPLE_MIDDLE);
    if (settings->start == FRACTILE_START_NOISE)
        fill_with_noise(&picture->planes[0]);
    const fractile_status status =
        settings->start == FRACTILE_START_IMAGE
            ? fill_with_image(context, container, settings->start_image, picture)
            : FRACTILE_OK;
    if (status != FRACTILE_OK)
        fr_picture_free(picture);
    return status;
}

fractile_status fr_stretch_picture(fractile_context *context, const fr_picture *source, int width,
                                   int height, bool subsampled, fr_picture *picture)
{
    FR_TRY(fr_picture_create(context, width, height, source->plane_count, subsampled, picture));
    const fractile_status status = stretch_planes(context, source, picture);
    if (status != FRACTILE_OK)
        fr_picture_free(picture);
    return status;
}
