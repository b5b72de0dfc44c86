#include "api/models.h"

#include "core/arithmetic.h"
#include "decode/block_decoder.h"
#include "encode/block_encoder.h"
#include "projected/projected.h"

static const fr_model models[] = {
    [FRACTILE_MODEL_BLOCKS] = {.open_encoder = fr_block_encoder_open,
                               .open_decoder = fr_block_decoder_open,
                               .report = fr_block_report,
                               .decoding_bytes = 96,
                               .decoding_margin = 16,
                               .encoder_opening_share = 0.05},
    [FRACTILE_MODEL_PROJECTED] = {.open_encoder = fr_projected_encoder_open,
                                  .open_decoder = fr_projected_decoder_open,
                                  .report = fr_projected_report,
                                  .decoding_bytes = 40,
                                  .encoder_opening_share = 0.25},
};

const fr_model *fr_find_model(fractile_model model)
{
    return (size_t)model < FR_COUNT_OF(models) ? &models[model] : NULL;
}

fractile_status fr_report_headers(fractile_context *context, const fr_container *container,
                                  fr_model_report *report)
{
    const fr_payload payload = fr_container_payload(container);
    *report = (fr_model_report){0};
    return fr_find_model(container->model)->report(context, &payload, false, report);
}
