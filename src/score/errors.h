/* SSIMULACRA 2's three maps of error, summed over one tile of one scale. */
#ifndef FR_SCORE_ERRORS_H
#define FR_SCORE_ERRORS_H

#include <stdbool.h>

enum {
    FR_TILE_HALO = 4, /* the blur's reach */
    FR_TILE_WIDTH = 120,
    FR_TILE_HEIGHT = 64,
    FR_TILE_COLUMNS = FR_TILE_WIDTH + 2 * FR_TILE_HALO,
    FR_TILE_ROWS = FR_TILE_HEIGHT + 2 * FR_TILE_HALO
};

typedef enum fr_error_map {
    FR_DISSIMILARITY, /* 1 - SSIM */
    FR_RINGING,       /* an edge where the original is smooth */
    FR_BLURRING,      /* the reverse */
    FR_ERROR_MAPS
} fr_error_map;

enum { FR_NORM_1, FR_NORM_4, FR_NORMS };

/* Of the errors, and of their fourth powers. */
typedef struct fr_error_sums {
    double sums[FR_NORMS][FR_ERROR_MAPS];
} fr_error_sums;

/* One channel with its halo, which is zero beyond the picture. */
typedef float fr_tile_channel[FR_TILE_ROWS][FR_TILE_COLUMNS];

/* Turns `count` colours from linear sRGB into the metric's X, Y and B, in place. */
void fr_linear_to_xyb(float *restrict red, float *restrict green, float *restrict blue, int count);

/* Without `with_dissimilarity`, that map is left out, which halves the work. */
fr_error_sums fr_sum_errors(fr_tile_channel original, fr_tile_channel distorted, int width,
                            int height, bool with_dissimilarity);

#endif
