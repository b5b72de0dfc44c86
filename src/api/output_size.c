#include "api/output_size.h"

#include <math.h>

#include "api/reserved.h"
#include "core/image.h"

/* Powers of two keep every sample that the model makes. */
static uint64_t scaled_side(int side, double scale)
{
    int exponent;
    const double exact = side * scale;
    return (uint64_t)fmax(frexp(scale, &exponent) == 0.5 ? ceil(exact) : round(exact), 1);
}

fractile_status fr_choose_size(fractile_context *context, const fr_container *container,
                               const fractile_decode_settings *settings, fr_output_size *size)
{
    FR_TRY(FR_CHECK_RESERVED(context, settings->reserved));
    if (!(settings->scale >= 1.0 / (1 << -FR_MIN_ZOOM) && settings->scale <= 1 << FR_MAX_ZOOM))
        return FR_FAIL(context, FRACTILE_ERROR_ARGUMENT, "the scale must be from 1/8 to 16");
    const double scale = settings->width    ? (double)settings->width / container->width
                         : settings->height ? (double)settings->height / container->height
                                            : settings->scale;
    const uint64_t width = settings->width ? settings->width : scaled_side(container->width, scale);
    const uint64_t height =
        settings->height ? settings->height : scaled_side(container->height, scale);
    if (width > FRACTILE_MAX_SIDE || height > FRACTILE_MAX_SIDE)
        FR_TRY(fr_check_size(context, width, height));
    *size = (fr_output_size){.width = (int)width, .height = (int)height};
    return FRACTILE_OK;
}

fractile_status fractile_probe(fractile_context *context, const uint8_t *data, size_t size,
                               const fractile_decode_settings *settings, fractile_image *layout)
{
    *layout = (fractile_image){0};
    fractile_decode_settings defaults;
    fractile_decode_defaults(&defaults);
    fr_container container;
    FR_TRY(fr_container_probe(context, data, size, &container));
    fr_output_size output;
    FR_TRY(fr_choose_size(context, &container, settings ? settings : &defaults, &output));
    *layout = fr_image_layout((uint32_t)output.width, (uint32_t)output.height,
                              (uint32_t)container.channels, (uint32_t)container.depth);
    return FRACTILE_OK;
}
