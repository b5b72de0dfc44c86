#include "api/encode_settings.h"

#include <math.h>

#include "api/models.h"
#include "api/reserved.h"
#include "core/image.h"
#include "format/constants.h"

enum { DEFAULT_QUALITY = 72 };

void fractile_encode_defaults(fractile_encode_settings *settings)
{
    *settings = (fractile_encode_settings){
        .target_value = DEFAULT_QUALITY,
        .effort = 5,
        .isometries = FR_ISOMETRIES,
        .classic_block = 8,
        .classic_step = 16,
        .measure = true,
    };
}

static bool weighs_errors(const fractile_encode_settings *settings)
{
    return settings->model == FRACTILE_MODEL_BLOCKS && !settings->classic;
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

const char *fr_fault_of_settings(const fractile_encode_settings *settings)
{
    const double value = settings->target_value;
    if ((unsigned)settings->target > FRACTILE_TARGET_SCORE || !fr_find_model(settings->model) ||
        (unsigned)settings->pool > FRACTILE_POOL_WHOLE ||
        (unsigned)settings->chroma > FRACTILE_CHROMA_444 ||
        (unsigned)settings->tune > FRACTILE_TUNE_PSNR)
        return "there is no such target, model, pool, chroma or tune";
    if (!FR_IS_ZERO(settings->reserved) || !FR_IS_ZERO(settings->reserved_bytes))
        return FR_RESERVED_FAULT;
    if (settings->target == FRACTILE_TARGET_QUALITY && !(value >= 0 && value <= 100))
        return "the quality must be from 0 to 100";
    if (settings->target != FRACTILE_TARGET_QUALITY && !(value > 0 && isfinite(value)))
        return "the target must be a positive number";
    if (settings->target == FRACTILE_TARGET_SCORE && value > 100)
        return "the score must be at most 100";
    if (settings->tune == FRACTILE_TUNE_PERCEPTUAL && !weighs_errors(settings))
        return "the projected model and the classic coder count all errors alike";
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

fractile_tune fr_tune_for(const fractile_encode_settings *settings, const fractile_image *image)
{
    if (settings->tune != FRACTILE_TUNE_AUTO)
        return settings->tune;
    /* Deep grey is usually a measurement. */
    const bool is_data = image->depth == 16 && fr_colour_channels(image->channels) == 1 &&
                         settings->target != FRACTILE_TARGET_SCORE;
    return is_data || settings->target == FRACTILE_TARGET_PSNR || !weighs_errors(settings)
               ? FRACTILE_TUNE_PSNR
               : FRACTILE_TUNE_PERCEPTUAL;
}
