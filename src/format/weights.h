/* The block model's contexts. A decision adds up one weight from each of a few tables. Their
 * order is that of the priors, and so part of the format. */
#ifndef FR_FORMAT_WEIGHTS_H
#define FR_FORMAT_WEIGHTS_H

#include <stdint.h>

enum {
    FR_SHAPES = 42,
    FR_AREAS = 11,
    FR_GRADES = 16,        /* of a magnitude, in half octaves */
    FR_SIGNED_GRADES = 15, /* of a signed one, in octaves */
    FR_ORIGINS = 9,
    FR_FINENESS = 6,
    FR_MOODS = 96,
    FR_ECHOES = 16,
    FR_SIZE_CLASSES = 8,
    FR_REACHES = 5, /* the four near rings, and far */
    FR_HISTORIES = 3 + FR_REACHES,
    FR_SLANTS = 8,
    FR_LUMA_LEVELS = 12,
    FR_BANDS = 12,
    FR_COEFFICIENT_CLASSES = 6,
    FR_CROWDS = 12
};

typedef struct fr_cut_weights {
    int16_t shape[FR_SHAPES][FR_ORIGINS], neighbours[FR_FINENESS][FR_FINENESS], mood[FR_MOODS];
} fr_cut_weights;

typedef struct fr_number_weights {
    int16_t area[FR_AREAS][FR_SIZE_CLASSES], activity[FR_GRADES][FR_SIZE_CLASSES];
    int16_t echo[FR_ECHOES][FR_SIZE_CLASSES];
    int16_t trend[FR_SIGNED_GRADES][3], lead[FR_SIGNED_GRADES][3];
} fr_number_weights;

typedef struct fr_kind_weights {
    int16_t shape[FR_SHAPES], slope[FR_GRADES][FR_GRADES / 2], previous[FR_HISTORIES][2];
} fr_kind_weights;

typedef struct fr_weights {
    fr_cut_weights cut, direction;

    fr_number_weights mean, detail;

    int16_t singles_roughness[FR_GRADES], singles_previous[FR_HISTORIES];
    fr_kind_weights mapped, luma, reach[FR_REACHES - 1];
    int16_t transposed[FR_REACHES][FR_AREAS];
    int16_t sideways[FR_REACHES - 2][FR_SLANTS], sideways_shape[FR_SHAPES];

    int16_t minor[8][7], minor_slant[FR_SLANTS][7], falling[2][FR_SLANTS];
    int16_t negative[FR_REACHES][2][FR_SIGNED_GRADES], negative_area[FR_AREAS];
    int16_t flip[FR_REACHES][2][2][3], flip_agreement[FR_SIGNED_GRADES][FR_GRADES / 4];
    int16_t level[3][FR_REACHES][FR_AREAS], level_ratio[3][2][FR_GRADES];

    int16_t classic_level[32];
    int16_t luma_sign[FR_SIGNED_GRADES], luma_sign_previous[3];
    int16_t luma_level[FR_LUMA_LEVELS][FR_GRADES / 2], luma_level_area[FR_LUMA_LEVELS][FR_AREAS];
    int16_t luma_level_contrast[FR_LUMA_LEVELS][FR_GRADES / 2], luma_between[FR_GRADES];

    int16_t residual[FR_AREAS][3], residual_slope[FR_GRADES][2], residual_history[FR_GRADES];
    int16_t more[FR_BANDS][FR_AREAS], more_found[FR_CROWDS][4], more_history[FR_GRADES];
    struct fr_coefficient_weights {
        int16_t crowd[FR_CROWDS][4], band[FR_BANDS][FR_AREAS / 2 + 1][2], run[FR_CROWDS][4];
    } coefficient[FR_COEFFICIENT_CLASSES];
    int16_t coefficient_sign[2][5][FR_SIGNED_GRADES];
} fr_weights;

enum { FR_WEIGHT_SETS = 2, FR_WEIGHT_COUNT = sizeof(fr_weights) / sizeof(int16_t) };

/* Where the weights start, for luma and for chroma, in units of 1 << FR_PRIOR_SHIFT. */
enum { FR_PRIOR_SHIFT = 7 };
extern const int8_t fr_priors[FR_WEIGHT_SETS][FR_WEIGHT_COUNT];

typedef union fr_weight_set {
    fr_weights named;
    int16_t all[FR_WEIGHT_COUNT];
} fr_weight_set;

#endif
