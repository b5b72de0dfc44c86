#include <math.h>
#include <stdlib.h>

#include "api/encode_settings.h"
#include "api/models.h"
#include "compute/compute.h"
#include "core/image.h"
#include "core/psnr.h"
#include "encode/block_encoder.h"
#include "encode/content.h"
#include "encode/hidden.h"
#include "encode/rate_control.h"
#include "format/alpha.h"
#include "format/container.h"
#include "score/score.h"

/* Where the parts of an encode end, in its progress. Few pictures are coded twice. */
static const double usual_alpha_share = 0.05, coded_once = 0.9, coded_twice = 0.95;

typedef struct encoding {
    fractile_context *context;
    const fractile_image *image;
    fractile_encode_settings settings;
    fr_container container;
    fr_bytes chunks, alpha, payload;
    fr_outcome outcome;
} encoding;

/* It may overwrite the image's alpha. */
static fractile_status render_iterate(fractile_context *context, fr_model_decoder *decoder,
                                      fr_value_range range, const fractile_image *image)
{
    if (decoder->render)
        return decoder->render(decoder, range, image);
    const fr_picture *picture;
    FR_TRY(decoder->show(decoder, &picture));
    return fr_picture_to_image(context, picture, range, image);
}

static fractile_status show_payload(const encoding *job, const fr_bytes *payload,
                                    const fractile_image *decoded)
{
    fr_container container = job->container;
    container.payload = (fr_span){payload->data, payload->size};
    const fr_payload coded = fr_container_payload(&container);
    const fr_decode_request request = {.filter = true, .shows_once = true};
    fr_model_decoder *decoder;
    FR_TRY(fr_find_model(container.model)->open_decoder(job->context, &coded, &request, &decoder));
    fractile_status status = decoder->advance(decoder, decoder->stored_iterations, NULL);
    if (status == FRACTILE_OK)
        status = render_iterate(job->context, decoder, container.range, decoded);
    decoder->close(decoder);
    return status;
}

/* What a user will find who decodes this payload. Either result may be NULL. */
static fractile_status measure_payload(const encoding *job, const fr_bytes *payload, double *psnr,
                                       double *score)
{
    const fractile_image *image = job->image;
    fractile_image decoded;
    FR_TRY(fractile_image_create(job->context, image->width, image->height, image->channels,
                                 image->depth, &decoded));
    fractile_status status = show_payload(job, payload, &decoded);
    if (fr_has_alpha(image->channels))
        fr_copy_alpha(image, &decoded);
    if (status == FRACTILE_OK && psnr)
        *psnr = fr_image_psnr(image, &decoded);
    if (status == FRACTILE_OK && score)
        status = fr_score(job->context, image, &decoded, score);
    fractile_image_free(&decoded);
    return status;
}

static fractile_status measure_target(void *user, const fr_bytes *payload, double *value)
{
    const encoding *job = user;
    const bool is_psnr = job->settings.target == FRACTILE_TARGET_PSNR;
    return measure_payload(job, payload, is_psnr ? value : NULL, is_psnr ? NULL : value);
}

static fractile_status measure_result(const encoding *job, fractile_encoded *encoded)
{
    const fractile_encode_settings *settings = &job->settings;
    double *psnr = settings->measure ? &encoded->psnr : NULL;
    double *score = settings->measure_score ? &encoded->ssimulacra2 : NULL;
    if (settings->target == FRACTILE_TARGET_SCORE) {
        encoded->ssimulacra2 = job->outcome.measured;
        score = NULL;
    } else if (settings->target == FRACTILE_TARGET_PSNR && psnr) {
        *psnr = job->outcome.measured;
        psnr = NULL;
    }
    return psnr || score ? measure_payload(job, &job->payload, psnr, score) : FRACTILE_OK;
}

static size_t file_size(void *user, size_t payload_size)
{
    fr_container container = ((const encoding *)user)->container;
    container.payload.size = payload_size;
    return fr_container_size(&container);
}

static fr_goal goal_of(encoding *job)
{
    const fractile_encode_settings *settings = &job->settings;
    const double pixels = (double)job->image->width * job->image->height;
    const bool per_pixel = settings->target == FRACTILE_TARGET_BPP;
    const fr_value_range range = job->container.range;
    return (fr_goal){
        .target = per_pixel ? FRACTILE_TARGET_BYTES : settings->target,
        .value = per_pixel ? settings->target_value * pixels / 8 : settings->target_value,
        .pixels = pixels,
        .used_range = (double)fr_max(range.high - range.low, 1) / fr_image_peak(job->image),
        .could_add_residual = settings->model == FRACTILE_MODEL_BLOCKS && !settings->residual,
        .file_size = file_size,
        .measure = measure_target,
        .user = job,
    };
}

static bool hides_colours(const encoding *job)
{
    return fr_has_alpha(job->image->channels) && !job->settings.keep_hidden;
}

static fractile_status prepare_picture(const encoding *job, const fr_goal *goal,
                                       fractile_chroma chroma, fr_picture *picture)
{
    FR_TRY(fr_picture_from_image(job->context, job->image, job->container.range, false, picture));
    if (hides_colours(job))
        FR_TRY(fr_fill_hidden(job->context, job->image, picture));
    const bool full =
        chroma == FRACTILE_CHROMA_AUTO
            ? picture->plane_count == 1 || fr_needs_full_chroma(picture, fr_typical_step(goal))
            : chroma == FRACTILE_CHROMA_444;
    return full ? FRACTILE_OK : fr_subsample_chroma(job->context, picture);
}

static fractile_status code_picture(encoding *job, const fr_goal *goal, const fr_picture *picture)
{
    fractile_context *context = job->context;
    const fr_encode_request request = {picture, hides_colours(job) ? job->image : NULL,
                                       &job->settings};
    fr_model_encoder *encoder;
    job->container.subsampled = picture->subsampled;
    const fr_model *model = fr_find_model(job->settings.model);
    const double opened = model->encoder_opening_share;
    FR_TRY_PHASE(context, 0, opened, model->open_encoder(context, &request, &encoder));
    const fr_phase outer = fr_enter_phase(context, opened, 1);
    const fractile_status status =
        fr_reach_goal(context, encoder, goal, &job->payload, &job->outcome);
    encoder->close(encoder);
    return fr_leave_phase(context, outer, status);
}

static fractile_status make_payload(encoding *job, fractile_chroma chroma, double from, double to)
{
    const fr_goal goal = goal_of(job);
    const fr_phase outer = fr_enter_phase(job->context, from, to);
    fr_picture picture;
    fractile_status status = prepare_picture(job, &goal, chroma, &picture);
    if (status == FRACTILE_OK)
        status = code_picture(job, &goal, &picture);
    fr_picture_free(&picture);
    return fr_leave_phase(job->context, outer, status);
}

static fractile_status code_and_measure(encoding *job, fractile_encoded *encoded)
{
    const fractile_chroma chroma = job->settings.chroma;
    fractile_status status = make_payload(job, chroma, 0, coded_once);
    if (chroma == FRACTILE_CHROMA_AUTO && job->container.subsampled && job->outcome.exhausted)
        status = make_payload(job, FRACTILE_CHROMA_444, coded_once, coded_twice);
    FR_TRY(status);
    encoded->below_target = job->outcome.below_target;
    FR_TRY_PHASE(job->context, coded_twice, 1, measure_result(job, encoded));
    return FRACTILE_OK;
}

static fractile_status code_on_a_back_end(encoding *job, fractile_encoded *encoded)
{
    const double work = job->settings.model == FRACTILE_MODEL_BLOCKS
                            ? fr_block_encoder_work(job->image, &job->settings)
                            : 0;
    fractile_status status;
    do {
        FR_TRY(fr_begin_encode(job->context, work));
        status = code_and_measure(job, encoded);
    } while (fr_end_encode(job->context, status));
    return status;
}

static fractile_status encode(encoding *job, fractile_encoded *encoded)
{
    fractile_context *context = job->context;
    const fractile_image *image = job->image;
    for (size_t i = 0; i < job->settings.metadata_count; i++)
        fr_put_chunk(&job->chunks, &job->settings.metadata[i]);
    const double alpha_share = fr_has_alpha(image->channels) ? usual_alpha_share : 0;
    if (fr_has_alpha(image->channels))
        FR_TRY_PHASE(context, 0, alpha_share, fr_alpha_write(context, image, &job->alpha));
    if (job->chunks.failed || job->alpha.failed)
        return fr_out_of_memory(context);
    job->container = (fr_container){
        .version = FR_FORMAT_VERSION,
        .width = (int)image->width,
        .height = (int)image->height,
        .channels = (int)image->channels,
        .depth = (int)image->depth,
        .range = fr_image_value_range(image),
        .model = job->settings.model,
        .chunks = {job->chunks.data, job->chunks.size},
        .alpha = {job->alpha.data, job->alpha.size},
    };
    FR_TRY_PHASE(context, alpha_share, 1, code_on_a_back_end(job, encoded));
    FR_TRY(fr_progress(context, 1));

    job->container.payload = (fr_span){job->payload.data, job->payload.size};
    fr_bytes file = {0};
    const fractile_status status = fr_container_write(context, &job->container, &file);
    encoded->data = file.data;
    encoded->size = file.size;
    return status;
}

fractile_status fractile_encode(fractile_context *context, const fractile_image *image,
                                const fractile_encode_settings *settings,
                                fractile_encoded **encoded)
{
    *encoded = NULL;
    encoding job = {.context = context, .image = image};
    fractile_encode_defaults(&job.settings);
    if (settings)
        job.settings = *settings;
    const char *fault = fr_fault_of_settings(&job.settings);
    if (fault)
        return FR_FAIL(context, FRACTILE_ERROR_ARGUMENT, "%s", fault);
    FR_TRY(fr_check_image(context, image));
    job.settings.tune = fr_tune_for(&job.settings, image);
    fractile_encoded *result = malloc(sizeof *result);
    if (!result)
        return fr_out_of_memory(context);
    *result = (fractile_encoded){.psnr = NAN, .ssimulacra2 = NAN, .tune = job.settings.tune};

    const fr_compute_totals before = *fr_totals_of(context);
    const fr_phase outer = fr_enter_phase(context, 0, 1);
    const fractile_status status = fr_leave_phase(context, outer, encode(&job, result));
    result->comparisons = fr_totals_of(context)->comparisons - before.comparisons;
    result->search_seconds = fr_totals_of(context)->seconds - before.seconds;
    fr_bytes_free(&job.chunks);
    fr_bytes_free(&job.alpha);
    fr_bytes_free(&job.payload);
    if (status == FRACTILE_OK)
        *encoded = result;
    else
        fractile_encoded_free(result);
    return status;
}

void fractile_encoded_free(fractile_encoded *encoded)
{
    if (encoded)
        free(encoded->data);
    free(encoded);
}
