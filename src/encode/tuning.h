/* What the encoder takes for an error: one that shows, or any. */
#ifndef FR_ENCODE_TUNING_H
#define FR_ENCODE_TUNING_H

#include <fractile/fractile.h>

#include "compute/stages/plan.h"

typedef struct fr_plane_tuning {
    float bands[FR_BANDS]; /* their weights; see stages/plan.h */
    fr_masking fine, coarse;
    float own_masking, luma_masking;
} fr_plane_tuning;

typedef struct fr_tuning {
    fr_plane_tuning luma, chroma;
    float halved_chroma_bands[FR_BANDS];
    /* For full chroma in a drawn picture, where letters may differ from their paper in hue alone.
     */
    float drawn_chroma_bands[FR_BANDS];
    /* Where the weight is 1, the quantisers' step is factor * step^power, of the rate control's
     * step. That keeps a quality's file about as large under every tuning. */
    double step_factor, step_power;
    double lambda_per_squared_step;
    float leaf_bits;
    int seam_strength;
} fr_tuning;

/* The settings' tune is not automatic. */
fr_tuning fr_tuning_for(const fractile_encode_settings *settings);

#endif
