/* From a decoder's current iterate to the caller's pixels. */
#include "api/decoder.h"
#include "api/start.h"
#include "core/arithmetic.h"
#include "core/image.h"

/* A strip fits the second cache, unless it takes more to keep the threads busy. */
enum { STRIP_BYTES = 1 << 18, STRIP_ROWS_A_THREAD = 32 };

static bool is_at_start(const fractile_decoder *decoder)
{
    return decoder->start.plane_count > 0;
}

static bool needs_stretching(const fractile_decoder *decoder)
{
    return fr_zoomed(decoder->container.width, decoder->zoom) != decoder->size.width ||
           fr_zoomed(decoder->container.height, decoder->zoom) != decoder->size.height;
}

static bool device_converts(const fractile_decoder *decoder)
{
    return decoder->model->render && !is_at_start(decoder) && !needs_stretching(decoder);
}

/* Views the iterate at the output's size. Free `stretched` whatever the outcome. */
static fractile_status view_iterate(const fractile_decoder *decoder, fr_picture *stretched,
                                    const fr_picture **picture)
{
    *stretched = (fr_picture){0};
    *picture = &decoder->start;
    if (!is_at_start(decoder))
        FR_TRY(decoder->model->show(decoder->model, picture));
    if (!needs_stretching(decoder))
        return FRACTILE_OK;
    fr_picture visible = **picture;
    for (int p = 0; p < visible.plane_count; p++) {
        const int zoom = -(p > 0 && visible.subsampled);
        visible.planes[p].width =
            fr_zoomed(fr_zoomed(decoder->container.width, decoder->zoom), zoom);
        visible.planes[p].height =
            fr_zoomed(fr_zoomed(decoder->container.height, decoder->zoom), zoom);
    }
    *picture = stretched;
    return fr_stretch_picture(decoder->context, &visible, decoder->size.width, decoder->size.height,
                              false, stretched);
}

static void fill_alpha(const fractile_decoder *decoder, int top, const fractile_image *rows)
{
    if (!decoder->alpha.pixels || !fr_has_alpha(rows->channels)) {
        fr_make_opaque(rows);
        return;
    }
    fractile_image alpha = decoder->alpha;
    alpha.pixels = fr_image_row(&alpha, top);
    alpha.height = rows->height;
    fr_copy_alpha(&alpha, rows);
}

/* The rows have the file's depth and colours, with or without alpha. */
static fractile_status fill_rows(const fractile_decoder *decoder, const fr_picture *picture,
                                 int top, const fractile_image *rows)
{
    FR_TRY(fr_picture_to_rows(decoder->context, picture, decoder->container.range, top,
                              decoder->size.height, rows));
    fill_alpha(decoder, top, rows);
    return FRACTILE_OK;
}

static fractile_status fill_image(const fractile_decoder *decoder, const fractile_image *image)
{
    if (device_converts(decoder)) {
        FR_TRY(decoder->model->render(decoder->model, decoder->container.range, image));
        fill_alpha(decoder, 0, image);
        return FRACTILE_OK;
    }
    fr_picture stretched;
    const fr_picture *picture;
    fractile_status status = view_iterate(decoder, &stretched, &picture);
    if (status == FRACTILE_OK)
        status = fill_rows(decoder, picture, 0, image);
    fr_picture_free(&stretched);
    return status;
}

static fractile_status create_rows(const fractile_decoder *decoder, int count, fractile_image *rows)
{
    const fractile_image layout = fractile_decoder_layout(decoder);
    return fractile_image_create(decoder->context, layout.width, (uint32_t)count, layout.channels,
                                 layout.depth, rows);
}

static fractile_status fill_other_layout(const fractile_decoder *decoder,
                                         const fractile_image *target)
{
    fractile_image own;
    FR_TRY(create_rows(decoder, decoder->size.height, &own));
    const fractile_status status = fill_image(decoder, &own);
    if (status == FRACTILE_OK)
        fr_convert_image(&own, target);
    fractile_image_free(&own);
    return status;
}

static fractile_status fill_target(const fractile_decoder *decoder, const fractile_image *target)
{
    const fractile_image own = fractile_decoder_layout(decoder);
    const bool alike = target->depth == own.depth &&
                       fr_colour_channels(target->channels) == fr_colour_channels(own.channels);
    FR_TRY(alike ? fill_image(decoder, target) : fill_other_layout(decoder, target));
    return fr_progress(decoder->context, 1);
}

fractile_status fractile_decoder_image(fractile_decoder *decoder, fractile_image *image)
{
    FR_TRY(create_rows(decoder, decoder->size.height, image));
    const fractile_status status = fractile_decoder_image_into(decoder, image);
    if (status != FRACTILE_OK)
        fractile_image_free(image);
    return status;
}

fractile_status fractile_decoder_image_into(fractile_decoder *decoder, const fractile_image *target)
{
    fractile_context *context = decoder->context;
    FR_TRY(fr_check_image(context, target));
    if ((int)target->width != decoder->size.width || (int)target->height != decoder->size.height)
        return FR_FAIL(context, FRACTILE_ERROR_ARGUMENT, "the target is %ux%u, not %dx%d",
                       target->width, target->height, decoder->size.width, decoder->size.height);
    FR_TRY_PHASE(context, 0, 1, fill_target(decoder, target));
    return FRACTILE_OK;
}

/* ---- In strips ---- */

static fractile_status offer(const fractile_decoder *decoder, fr_row_taker to, int top,
                             const fractile_image *rows)
{
    if (!to.take(to.user, (uint32_t)top, rows))
        return FR_FAIL(decoder->context, FRACTILE_CANCELLED, "cancelled");
    return fr_progress(decoder->context, (double)(top + (int)rows->height) / decoder->size.height);
}

static fractile_status offer_strips(const fractile_decoder *decoder, const fr_picture *picture,
                                    fr_row_taker to, fractile_image *strip)
{
    const int height = decoder->size.height;
    const int fitting = (int)(STRIP_BYTES / fractile_decoder_layout(decoder).stride);
    const int count =
        fr_max(fitting, STRIP_ROWS_A_THREAD * fr_thread_count(decoder->context->threads));
    FR_TRY(create_rows(decoder, fr_min(count, height), strip));
    for (int top = 0; top < height; top += count) {
        strip->height = (uint32_t)fr_min(count, height - top);
        FR_TRY(fill_rows(decoder, picture, top, strip));
        FR_TRY(offer(decoder, to, top, strip));
    }
    return FRACTILE_OK;
}

static fractile_status offer_rows(fractile_decoder *decoder, fr_row_taker to, fr_picture *stretched,
                                  fractile_image *rows)
{
    static const double finishing_share = 0.5;
    fractile_context *context = decoder->context;
    if (device_converts(decoder)) {
        FR_TRY_PHASE(context, 0, finishing_share, fractile_decoder_image(decoder, rows));
        return offer(decoder, to, 0, rows);
    }
    const fr_picture *picture;
    FR_TRY_PHASE(context, 0, finishing_share, view_iterate(decoder, stretched, &picture));
    FR_TRY_PHASE(context, finishing_share, 1, offer_strips(decoder, picture, to, rows));
    return FRACTILE_OK;
}

fractile_status fr_hand_over_rows(fractile_decoder *decoder, fr_row_taker to)
{
    fr_picture stretched = {0};
    fractile_image rows = {0};
    const fractile_status status = offer_rows(decoder, to, &stretched, &rows);
    fr_picture_free(&stretched);
    fractile_image_free(&rows);
    return status;
}
