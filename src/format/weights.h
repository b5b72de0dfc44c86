/* The block model's contexts. A decision adds up one weight from each of a few tables, which are
 * named for what picks the weight. Their order is that of the priors, and so part of the format.
 * Also compiled as OpenCL C. */
#ifndef FR_FORMAT_WEIGHTS_H
#define FR_FORMAT_WEIGHTS_H

#include "core/language.h"
#include "format/constants.h"

enum {
    FR_SHAPES = 42,
    FR_AREAS = 11,
    FR_GRADES = 16,        /* of a magnitude, in half octaves */
    FR_SIGNED_GRADES = 15, /* of a signed one, in octaves */
    FR_ORIGINS = 9,
    FR_FINENESS = 6,
    FR_TEXTURES = 96,
    FR_SIZE_CLASSES = 8,
    FR_REACHES = FR_NEAR_RINGS + 1, /* the near rings, and far */
    FR_PREVIOUS_KINDS = 3 + FR_REACHES,
    FR_SLANTS = 8,
    FR_DIAGONAL_GRADES = 12,
    FR_COEFFICIENT_CLASSES = 6,
    FR_DENSITIES = 12,
    FR_SIGNED_FREQUENCIES = 5
};

typedef struct fr_cut_weights {
    int16_t shape[FR_SHAPES][FR_ORIGINS], neighbours[FR_FINENESS][FR_FINENESS];
    int16_t texture[FR_TEXTURES];
} fr_cut_weights;

typedef struct fr_number_weights {
    int16_t area[FR_AREAS][FR_SIZE_CLASSES], activity[FR_GRADES][FR_SIZE_CLASSES];
    int16_t mismatch[FR_GRADES][FR_SIZE_CLASSES];
    int16_t trend[FR_SIGNED_GRADES][3], drift[FR_SIGNED_GRADES][3];
} fr_number_weights;

typedef struct fr_kind_weights {
    int16_t shape[FR_SHAPES], slope[FR_GRADES][FR_GRADES / 2], previous[FR_PREVIOUS_KINDS][2];
} fr_kind_weights;

typedef struct fr_coefficient_weights {
    int16_t nearby[FR_DENSITIES][4], diagonal[FR_DIAGONAL_GRADES][FR_AREAS / 2 + 1][2];
    int16_t density[FR_DENSITIES][4];
} fr_coefficient_weights;

typedef struct fr_weights {
    fr_cut_weights cut, direction;

    fr_number_weights mean, detail;

    int16_t singles_roughness[FR_GRADES], singles_previous[FR_PREVIOUS_KINDS];
    fr_kind_weights mapped, luma, reach[FR_REACHES - 1];
    int16_t transposed[FR_REACHES][FR_AREAS];
    int16_t sideways[FR_REACHES - 2][FR_SLANTS], sideways_shape[FR_SHAPES];

    int16_t minor[FR_NEAR_RADIUS + 1][FR_NEAR_RADIUS], minor_slant[FR_SLANTS][FR_NEAR_RADIUS];
    int16_t falling[2][FR_SLANTS];
    int16_t negative[FR_REACHES][2][FR_SIGNED_GRADES], negative_area[FR_AREAS];
    int16_t flip[FR_REACHES][2][2][3], flip_agreement[FR_SIGNED_GRADES][FR_GRADES / 4];
    int16_t level[FR_SCALE_LEVELS - 1][FR_REACHES][FR_AREAS];
    int16_t level_ratio[FR_SCALE_LEVELS - 1][2][FR_GRADES];

    int16_t classic_level[FR_CLASSIC_LEVELS + 1];
    int16_t luma_sign[FR_SIGNED_GRADES], luma_sign_previous[3];
    int16_t luma_level[FR_LUMA_LEVELS][FR_GRADES / 2], luma_level_area[FR_LUMA_LEVELS][FR_AREAS];
    int16_t luma_level_contrast[FR_LUMA_LEVELS][FR_GRADES / 2], luma_between[FR_GRADES];

    int16_t residual[FR_AREAS][3], residual_roughness[FR_GRADES][2], residual_density[FR_GRADES];
    int16_t more[FR_DIAGONAL_GRADES][FR_AREAS], more_found[FR_DENSITIES][4];
    int16_t more_density[FR_GRADES];
    fr_coefficient_weights coefficient[FR_COEFFICIENT_CLASSES];
    int16_t coefficient_sign[2][FR_SIGNED_FREQUENCIES][FR_SIGNED_GRADES];

    /* Format 1 has none of these. */
    fr_kind_weights copy;
    int16_t recent_distance[3][FR_RECENT_DISTANCES], copy_level[FR_SCALE_LEVELS - 1];
} fr_weights;

/* Luma has one set, and the chroma planes share the other. */
enum { FR_WEIGHT_SETS = 2, FR_WEIGHT_COUNT = sizeof(fr_weights) / sizeof(int16_t) };

typedef union fr_weight_set {
    fr_weights named;
    int16_t all[FR_WEIGHT_COUNT];
} fr_weight_set;

/* Weights are logits with FR_LOGIT_SHIFT fractional bits. Their sum picks one of the logits
 * (step - 128) / 16. */
enum { FR_LOGIT_SHIFT = 11, FR_LOGIT_STEPS = 256, FR_BIT = 1024 /* the cost of one bit */ };

#endif
