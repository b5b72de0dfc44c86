#include <math.h>
#include <stdlib.h>

#include "api/models.h"
#include "compute/compute.h"
#include "core/arithmetic.h"
#include "core/image.h"
#include "core/psnr.h"
#include "encode/rate_control.h"
#include "format/alpha.h"
#include "format/container.h"

typedef struct encoding {
    fractile_context *context;
    const fractile_image *image;
    const fractile_encode_settings *settings;
    fr_container container;
    fr_bytes chunks, alpha, payload;
    fr_outcome outcome;
} encoding;

void fractile_encode_defaults(fractile_encode_settings *settings)
{
    *settings = (fractile_encode_settings){
        .target_value = 60,
        .effort = 5,
        .isometries = FR_ISOMETRIES,
        .classic_block = 8,
        .classic_step = 16,
        .measure = true,
    };
}

static const char *fault_of_classic(const fractile_encode_settings *settings)
{
    const int block = settings->classic_block;
    if (block < 2 || block > 64 || (block & (block - 1)) != 0)
        return "the classic block must be 2, 4, 8, 16, 32 or 64";
    if (settings->classic_step < 1 || settings->classic_step > 255)
        return "the domain step must be from 1 to 255";
    if (settings->target != FRACTILE_TARGET_QUALITY || settings->residual || settings->no_maps ||
        settings->model != FRACTILE_MODEL_BLOCKS)
        return "the classic coder has fixed blocks with maps, and no target, residual or other "
               "model";
    return NULL;
}

static const char *fault_of(const fractile_encode_settings *settings)
{
    const double value = settings->target_value;
    if ((unsigned)settings->target > FRACTILE_TARGET_PSNR || !fr_find_model(settings->model) ||
        (unsigned)settings->pool > FRACTILE_POOL_WHOLE ||
        (unsigned)settings->chroma > FRACTILE_CHROMA_444)
        return "there is no such target, model, pool or chroma";
    if (settings->target == FRACTILE_TARGET_QUALITY && !(value >= 0 && value <= 100))
        return "the quality must be from 0 to 100";
    if (settings->target != FRACTILE_TARGET_QUALITY && !(value > 0 && isfinite(value)))
        return "the target must be a positive number";
    if (settings->effort < 1 || settings->effort > 9)
        return "the effort must be from 1 to 9";
    if (settings->isometries != 1 && settings->isometries != FR_ISOMETRIES)
        return "the isometries must be 1 or 8";
    if (settings->residual && settings->model != FRACTILE_MODEL_BLOCKS)
        return "only the block model has a residual";
    for (size_t i = 0; i < settings->metadata_count; i++)
        if (!settings->metadata || (settings->metadata[i].size > 0 && !settings->metadata[i].data))
            return "the metadata is missing";
    return settings->classic ? fault_of_classic(settings) : NULL;
}

/* The PSNR that a user will find who decodes this payload. */
static fractile_status measure_psnr(void *user, const fr_bytes *payload, double *psnr)
{
    const encoding *job = user;
    const fractile_image *image = job->image;
    fr_container container = job->container;
    container.payload = (fr_span){payload->data, payload->size};
    const fr_payload coded = fr_container_payload(&container);
    const fr_decode_request request = {.filter = true, .shows_once = true};
    fr_model_decoder *decoder;
    FR_TRY(fr_find_model(container.model)->open_decoder(job->context, &coded, &request, &decoder));
    const fr_picture *picture = NULL;
    fractile_image decoded = {0};
    fractile_status status = decoder->advance(decoder, decoder->stored_iterations, NULL);
    if (status == FRACTILE_OK)
        status = decoder->show(decoder, &picture);
    if (status == FRACTILE_OK)
        status = fractile_image_create(job->context, image->width, image->height, image->channels,
                                       image->depth, &decoded);
    if (status == FRACTILE_OK)
        status = fr_picture_to_image(job->context, picture, container.range, &decoded);
    if (status == FRACTILE_OK)
        *psnr = fr_image_psnr(image, &decoded);
    fractile_image_free(&decoded);
    decoder->close(decoder);
    return status;
}

static size_t file_size(void *user, size_t payload_size)
{
    fr_container container = ((const encoding *)user)->container;
    container.payload.size = payload_size;
    return fr_container_size(&container);
}

static fr_goal goal_of(encoding *job)
{
    const fractile_encode_settings *settings = job->settings;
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
        .measure_psnr = measure_psnr,
        .user = job,
    };
}

static fractile_status make_payload(encoding *job, const fr_goal *goal, bool subsampled)
{
    fr_picture picture;
    FR_TRY(fr_picture_from_image(job->context, job->image, job->container.range, subsampled,
                                 &picture));
    job->container.subsampled = picture.subsampled;
    fr_model_encoder *encoder = NULL;
    fractile_status status = fr_find_model(job->settings->model)
                                 ->open_encoder(job->context, &picture, job->settings, &encoder);
    if (status == FRACTILE_OK) {
        status = fr_reach_goal(job->context, encoder, goal, &job->payload, &job->outcome);
        encoder->close(encoder);
    }
    fr_picture_free(&picture);
    return status;
}

static fractile_status choose_chroma_and_code(encoding *job)
{
    const fr_goal goal = goal_of(job);
    const fractile_chroma chroma = job->settings->chroma;
    const bool automatic = chroma == FRACTILE_CHROMA_AUTO;
    const fractile_status status = make_payload(
        job, &goal, automatic ? !fr_goal_is_fine(&goal) : chroma == FRACTILE_CHROMA_420);
    const bool needs_chroma = automatic && job->container.subsampled && job->outcome.exhausted;
    return needs_chroma ? make_payload(job, &goal, false) : status;
}

static fractile_status encode(encoding *job, fractile_encoded *encoded)
{
    fractile_context *context = job->context;
    const fractile_image *image = job->image;
    for (size_t i = 0; i < job->settings->metadata_count; i++)
        fr_put_chunk(&job->chunks, &job->settings->metadata[i]);
    if (fr_has_alpha(image->channels))
        FR_TRY(fr_alpha_write(context, image, &job->alpha));
    if (job->chunks.failed || job->alpha.failed)
        return fr_out_of_memory(context);
    job->container = (fr_container){
        .width = (int)image->width,
        .height = (int)image->height,
        .channels = (int)image->channels,
        .depth = (int)image->depth,
        .range = fr_image_value_range(image),
        .model = job->settings->model,
        .chunks = {job->chunks.data, job->chunks.size},
        .alpha = {job->alpha.data, job->alpha.size},
    };
    FR_TRY(choose_chroma_and_code(job));
    encoded->below_target = job->outcome.below_target;
    if (job->settings->measure)
        FR_TRY(measure_psnr(job, &job->payload, &encoded->psnr));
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
    fractile_encode_settings defaults;
    fractile_encode_defaults(&defaults);
    encoding job = {
        .context = context, .image = image, .settings = settings ? settings : &defaults};
    const char *fault = fault_of(job.settings);
    if (fault)
        return FR_FAIL(context, FRACTILE_ERROR_ARGUMENT, "%s", fault);
    FR_TRY(fr_check_image(context, image));
    FR_TRY(fr_compute_prepare(context, 0));
    fractile_encoded *result = malloc(sizeof *result);
    if (!result)
        return fr_out_of_memory(context);
    *result = (fractile_encoded){.psnr = NAN};

    const fr_search_totals before = fr_compute_totals(context);
    const fractile_status status = encode(&job, result);
    result->comparisons = fr_compute_totals(context).comparisons - before.comparisons;
    result->search_seconds = fr_compute_totals(context).seconds - before.seconds;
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
