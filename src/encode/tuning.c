#include "encode/tuning.h"

/* Chosen by SSIMULACRA 2 and Butteraugli together; docs/performance.md names the pictures. */
static const fr_tuning perceptual = {
    .luma = {.bands = {1, 2, 9, 6},
             .fine = {.threshold = 40, .typical = 140, .power = 0.28F},
             .coarse = {.threshold = 40, .typical = 140, .power = 0.65F}},
    .chroma = {.bands = {0.1F, 0.35F, 1.5F, 2.25F},
               .coarse = {.threshold = 40, .typical = 140, .power = 0.15F},
               .own_masking = 4,
               .luma_masking = 0.25F},
    .halved_chroma_bands = {1.8F, 6, 6, 6},
    .drawn_chroma_bands = {1.1F, 1.5F, 2, 2.25F},
    .step_factor = 0.95,
    .step_power = 1.16,
    .lambda_per_squared_step = 0.13,
    .leaf_bits = 7,
    .seam_strength = 4,
};

static const fr_tuning psnr = {
    .luma = {.bands = {1}},
    .chroma = {.bands = {1.9F}},
    .halved_chroma_bands = {4 * 1.9F},
    .drawn_chroma_bands = {1.9F},
    .step_factor = 1.14,
    .step_power = 1,
    .lambda_per_squared_step = 0.11,
    .leaf_bits = 5,
    .seam_strength = 4,
};

fr_tuning fr_tuning_for(const fractile_encode_settings *settings)
{
    return settings->tune == FRACTILE_TUNE_PSNR ? psnr : perceptual;
}
