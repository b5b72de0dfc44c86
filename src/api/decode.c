#include <math.h>
#include <stdlib.h>

#include "api/decoder.h"
#include "api/models.h"
#include "api/start.h"
#include "core/arithmetic.h"
#include "core/image.h"
#include "core/resample.h"
#include "format/alpha.h"

void fractile_decode_defaults(fractile_decode_settings *settings)
{
    *settings = (fractile_decode_settings){
        .iterations = FRACTILE_STORED_ITERATIONS, .scale = 1, .filter = true};
}

static fractile_status choose_size(fractile_decoder *decoder,
                                   const fractile_decode_settings *settings)
{
    fractile_context *context = decoder->context;
    const fr_container *container = &decoder->container;
    fr_output_size *size = &decoder->size;
    FR_TRY(fr_choose_size(context, container, settings, size));
    FR_TRY(fr_check_size(context, (uint64_t)size->width, (uint64_t)size->height));
    int zoom = FR_MIN_ZOOM;
    while (fr_zoomed(container->width, zoom) < size->width ||
           fr_zoomed(container->height, zoom) < size->height)
        if (++zoom > FR_MAX_ZOOM)
            return FR_FAIL(context, FRACTILE_ERROR_ARGUMENT,
                           "%dx%d is more than 16 times the coded %dx%d", size->width, size->height,
                           container->width, container->height);
    fr_model_report report = {0};
    if (zoom < 0)
        FR_TRY(fr_report_headers(context, container, &report));
    decoder->zoom = report.needs_full_size ? 0 : zoom;
    /* The model's grid may be up to twice the output each way, but a stretch in one direction alone
     * must not get round the limit. */
    return fr_check_size(context, (uint64_t)fr_zoomed(container->width, zoom - 1),
                         (uint64_t)fr_zoomed(container->height, zoom - 1));
}

/* Replaces the image with one of the output's size. */
static fractile_status fit_to_output(const fractile_decoder *decoder, fractile_image *image)
{
    if ((int)image->width == decoder->size.width && (int)image->height == decoder->size.height)
        return FRACTILE_OK;
    fractile_image fitted;
    FR_TRY(fractile_image_create(decoder->context, (uint32_t)decoder->size.width,
                                 (uint32_t)decoder->size.height, image->channels, image->depth,
                                 &fitted));
    const fractile_status status = fr_resample_image(decoder->context, image, &fitted);
    fractile_image_free(image);
    *image = fitted;
    return status;
}

static fractile_status read_alpha(fractile_decoder *decoder)
{
    const fr_container *container = &decoder->container;
    FR_TRY(fractile_image_create(decoder->context, (uint32_t)container->width,
                                 (uint32_t)container->height, 1, (uint32_t)container->depth,
                                 &decoder->alpha));
    FR_TRY(fr_alpha_read(decoder->context, container->alpha.data, container->alpha.size,
                         &decoder->alpha));
    return fit_to_output(decoder, &decoder->alpha);
}

static fractile_status open_model(fractile_decoder *decoder,
                                  const fractile_decode_settings *settings, bool stepped)
{
    const fr_container *container = &decoder->container;
    const int width = fr_zoomed(container->width, decoder->zoom),
              height = fr_zoomed(container->height, decoder->zoom);
    fr_decode_request request = {
        .zoom = decoder->zoom, .filter = settings->filter, .shows_once = !stepped};
    fr_picture start = {0};
    if (stepped || settings->iterations == 0 || settings->start != FRACTILE_START_GREY) {
        FR_TRY(fr_start_picture(decoder->context, container, settings, width, height,
                                &decoder->start));
        FR_TRY(fr_stretch_picture(decoder->context, &decoder->start, width, height,
                                  container->subsampled, &start));
        request.start = &start;
    }
    const fr_payload payload = fr_container_payload(container);
    const fractile_status status =
        fr_find_model(container->model)
            ->open_decoder(decoder->context, &payload, &request, &decoder->model);
    fr_picture_free(&start);
    return status;
}

static fractile_status set_up(fractile_decoder *decoder, const uint8_t *data, size_t size,
                              const fractile_decode_settings *settings, bool stepped)
{
    fractile_context *context = decoder->context;
    if ((unsigned)settings->start > FRACTILE_START_IMAGE)
        return FR_FAIL(context, FRACTILE_ERROR_ARGUMENT, "there is no such start image");
    FR_TRY(fr_container_read(context, data, size, &decoder->container));
    FR_TRY(choose_size(decoder, settings));
    FR_TRY(fr_check_bounds(context, &decoder->container, decoder->zoom, settings,
                           stepped ? 0 : settings->iterations, &decoder->budget));
    const bool has_alpha = fr_has_alpha((uint32_t)decoder->container.channels);
    const double model_share = has_alpha ? 0.6 : 1;
    FR_TRY_PHASE(context, 0, model_share, open_model(decoder, settings, stepped));
    if (has_alpha)
        FR_TRY_PHASE(context, model_share, 1, read_alpha(decoder));
    return FRACTILE_OK;
}

/* It takes `share` of the current phase. */
static fractile_status open_decoder(fractile_context *context, const uint8_t *data, size_t size,
                                    const fractile_decode_settings *settings, bool stepped,
                                    double share, fractile_decoder **decoder)
{
    fractile_decode_settings defaults;
    fractile_decode_defaults(&defaults);
    *decoder = calloc(1, sizeof **decoder);
    if (!*decoder)
        return fr_out_of_memory(context);
    (*decoder)->context = context;
    const fr_phase outer = fr_enter_phase(context, 0, share);
    const fractile_status status =
        set_up(*decoder, data, size, settings ? settings : &defaults, stepped);
    fr_leave_phase(context, outer, status);
    if (status != FRACTILE_OK) {
        fractile_decoder_close(*decoder);
        *decoder = NULL;
    }
    return status;
}

fractile_status fractile_decoder_open(fractile_context *context, const uint8_t *data, size_t size,
                                      const fractile_decode_settings *settings,
                                      fractile_decoder **decoder)
{
    return open_decoder(context, data, size, settings, true, 1, decoder);
}

fractile_image fractile_decoder_layout(const fractile_decoder *decoder)
{
    return fr_image_layout((uint32_t)decoder->size.width, (uint32_t)decoder->size.height,
                           (uint32_t)decoder->container.channels,
                           (uint32_t)decoder->container.depth);
}

int fractile_decoder_iterations(const fractile_decoder *decoder)
{
    return decoder->model->stored_iterations;
}

fractile_status fractile_decoder_step(fractile_decoder *decoder, int count, double *change)
{
    if (change)
        *change = 0;
    if (count < 0 || count > FRACTILE_MAX_ITERATIONS)
        return FR_FAIL(decoder->context, FRACTILE_ERROR_ARGUMENT,
                       "the iterations must be from 0 to %d", FRACTILE_MAX_ITERATIONS);
    if (count == 0)
        return FRACTILE_OK;
    FR_TRY(fr_spend_work(decoder->context, &decoder->budget, count));
    fr_picture_free(&decoder->start);
    FR_TRY_PHASE(decoder->context, 0, 1, decoder->model->advance(decoder->model, count, change));
    if (change)
        *change = sqrt(*change) / FR_LEVEL;
    return FRACTILE_OK;
}

void fractile_decoder_close(fractile_decoder *decoder)
{
    if (!decoder)
        return;
    if (decoder->model)
        decoder->model->close(decoder->model);
    fr_picture_free(&decoder->start);
    fractile_image_free(&decoder->alpha);
    free(decoder);
}

/* The pixels go into `image`, which is allocated if it has none. Without it, they go to `rows`. */
typedef struct destination {
    fractile_image *image;
    fr_row_taker rows;
} destination;

static fractile_status deliver(fractile_decoder *decoder, destination to)
{
    if (!to.image)
        return fr_hand_over_rows(decoder, to.rows);
    return to.image->pixels ? fractile_decoder_image_into(decoder, to.image)
                            : fractile_decoder_image(decoder, to.image);
}

/* Close the decoder whatever the outcome. */
static fractile_status run(fractile_context *context, const uint8_t *data, size_t size,
                           const fractile_decode_settings *settings, destination to,
                           fractile_decoder **decoder)
{
    static const double opened = 0.4, iterated = 0.85; /* in the progress */
    const int asked = settings ? settings->iterations : FRACTILE_STORED_ITERATIONS;
    FR_TRY(open_decoder(context, data, size, settings, false, opened, decoder));
    const int count =
        asked == FRACTILE_STORED_ITERATIONS ? fractile_decoder_iterations(*decoder) : asked;
    FR_TRY_PHASE(context, opened, iterated, fractile_decoder_step(*decoder, count, NULL));
    FR_TRY_PHASE(context, iterated, 1, deliver(*decoder, to));
    return FRACTILE_OK;
}

static fractile_status decode(fractile_context *context, const uint8_t *data, size_t size,
                              const fractile_decode_settings *settings, destination to)
{
    fractile_decoder *decoder;
    const fr_phase outer = fr_enter_phase(context, 0, 1);
    const fractile_status status = run(context, data, size, settings, to, &decoder);
    fractile_decoder_close(decoder);
    return fr_leave_phase(context, outer, status);
}

fractile_status fractile_decode(fractile_context *context, const uint8_t *data, size_t size,
                                const fractile_decode_settings *settings, fractile_image *image)
{
    *image = (fractile_image){0};
    return decode(context, data, size, settings, (destination){.image = image});
}

fractile_status fractile_decode_rows(fractile_context *context, const uint8_t *data, size_t size,
                                     const fractile_decode_settings *settings,
                                     fractile_rows_callback *take, void *user)
{
    if (!take)
        return FR_FAIL(context, FRACTILE_ERROR_ARGUMENT, "there is no function to take the rows");
    return decode(context, data, size, settings, (destination){.rows = {take, user}});
}

fractile_status fractile_decode_into(fractile_context *context, const uint8_t *data, size_t size,
                                     const fractile_decode_settings *settings,
                                     const fractile_image *target)
{
    FR_TRY(fr_check_image(context, target));
    fractile_decode_settings sized;
    fractile_decode_defaults(&sized);
    if (settings)
        sized = *settings;
    sized.scale = 1;
    sized.width = target->width;
    sized.height = target->height;
    fractile_image image = *target;
    return decode(context, data, size, &sized, (destination){.image = &image});
}
