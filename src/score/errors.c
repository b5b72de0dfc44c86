#include "score/errors.h"

#include <math.h>

#include "core/arithmetic.h"

enum { TAPS = 2 * FR_TILE_HALO + 1 };

/* What is blurred. The difference keeps small errors clear of the floats' rounding. */
enum { ORIGINAL, DIFFERENCE, SQUARES, SQUARED_DIFFERENCE, MOMENTS };

/* The response of the recursive Gaussian (sigma 1.5) that the metric is defined with. */
static const float taps[FR_TILE_HALO + 1] = {0.264621105F, 0.212928592F, 0.109335373F, 0.036011115F,
                                             0.009414368F};
static const float variance_floor = 0.0009F;
static const float cone_bias = 0.003793073F, root_of_cone_bias = 0.155954201F;

/* Newton's method on the reciprocal root, from a third of the exponent. */
FR_INLINE float cube_root(float value)
{
    union {
        float value;
        int32_t bits;
    } guess = {value};
    guess.bits = 0x54A21D2A - (int32_t)((float)guess.bits * (1.0F / 3));
    float inverse = guess.value;
    for (int i = 0; i < 3; i++)
        inverse += inverse * (1 - value * inverse * inverse * inverse) * (1.0F / 3);
    return value * inverse * inverse;
}

FR_VECTORISED void fr_linear_to_xyb(float *restrict red, float *restrict green,
                                    float *restrict blue, int count)
{
    for (int i = 0; i < count; i++) {
        const float r = red[i], g = green[i], b = blue[i];
        const float l = cube_root(0.30F * r + 0.622F * g + 0.078F * b + cone_bias);
        const float m = cube_root(0.23F * r + 0.692F * g + 0.078F * b + cone_bias);
        const float s = cube_root(0.24342269F * r + 0.20476744F * g + 0.55180987F * b + cone_bias);
        red[i] = 7 * (l - m) + 0.42F;
        green[i] = 0.5F * (l + m) - root_of_cone_bias + 0.01F;
        blue[i] = s - 0.5F * (l + m) + 0.55F;
    }
}

FR_INLINE void blur_across(const float *restrict row, float *restrict blurred)
{
    for (int x = 0; x < FR_TILE_WIDTH; x++) {
        const float *centre = row + x + FR_TILE_HALO;
        float sum = taps[0] * centre[0];
        for (int i = 1; i <= FR_TILE_HALO; i++)
            sum += taps[i] * (centre[-i] + centre[i]);
        blurred[x] = sum;
    }
}

/* `recent` is a ring of rows, of which `oldest` is the top one. */
FR_INLINE void blur_down(float recent[TAPS][FR_TILE_WIDTH], int oldest, float *restrict blurred)
{
    const float *rows[TAPS];
    for (int i = 0; i < TAPS; i++)
        rows[i] = recent[(oldest + i) % TAPS];
    for (int x = 0; x < FR_TILE_WIDTH; x++) {
        float sum = taps[0] * rows[FR_TILE_HALO][x];
        for (int i = 1; i <= FR_TILE_HALO; i++)
            sum += taps[i] * (rows[FR_TILE_HALO - i][x] + rows[FR_TILE_HALO + i][x]);
        blurred[x] = sum;
    }
}

FR_INLINE void take_moments(const float *restrict original, const float *restrict distorted,
                            float moments[restrict MOMENTS][FR_TILE_COLUMNS])
{
    for (int x = 0; x < FR_TILE_COLUMNS; x++) {
        const float a = original[x], b = distorted[x];
        moments[ORIGINAL][x] = a;
        moments[DIFFERENCE][x] = b - a;
        moments[SQUARES][x] = a * a + b * b;
        moments[SQUARED_DIFFERENCE][x] = (b - a) * (b - a);
    }
}

/* Each column has sums of its own, so that vectors of any length add in the same order. */
typedef float column_sums[FR_NORMS][FR_ERROR_MAPS][FR_TILE_WIDTH];

FR_INLINE void add_error(column_sums sums, fr_error_map map, int x, float error)
{
    /* Less would count for nothing, and its fourth power would be a slow denormal. */
    const float counted = error > 1e-8F ? error : 0;
    sums[FR_NORM_1][map][x] += counted;
    sums[FR_NORM_4][map][x] += counted * counted * (counted * counted);
}

FR_INLINE void add_dissimilarity(float local[MOMENTS][FR_TILE_WIDTH], column_sums sums)
{
    for (int x = 0; x < FR_TILE_WIDTH; x++) {
        const float mean = local[ORIGINAL][x], shift = local[DIFFERENCE][x];
        const float variances = local[SQUARES][x] - mean * mean - (mean + shift) * (mean + shift);
        const float structure =
            (local[SQUARED_DIFFERENCE][x] - shift * shift) / (variances + variance_floor);
        add_error(sums, FR_DISSIMILARITY, x, structure + shift * shift * (1 - structure));
    }
}

FR_INLINE void add_edge_errors(const float *original, const float *distorted,
                               float local[MOMENTS][FR_TILE_WIDTH], column_sums sums)
{
    for (int x = 0; x < FR_TILE_WIDTH; x++) {
        const float edge = original[x] - local[ORIGINAL][x];
        const float distorted_edge = distorted[x] - local[ORIGINAL][x] - local[DIFFERENCE][x];
        const float growth = (fabsf(distorted_edge) - fabsf(edge)) / (1 + fabsf(edge));
        add_error(sums, FR_RINGING, x, growth);
        add_error(sums, FR_BLURRING, x, -growth);
    }
}

FR_VECTORISED fr_error_sums fr_sum_errors(fr_tile_channel original, fr_tile_channel distorted,
                                          int width, int height, bool with_dissimilarity)
{
    const int count = with_dissimilarity ? MOMENTS : SQUARES;
    float moments[MOMENTS][FR_TILE_COLUMNS], recent[MOMENTS][TAPS][FR_TILE_WIDTH];
    float local[MOMENTS][FR_TILE_WIDTH];
    column_sums sums = {0};
    for (int row = 0; row < height + 2 * FR_TILE_HALO; row++) {
        take_moments(original[row], distorted[row], moments);
        for (int i = 0; i < count; i++)
            blur_across(moments[i], recent[i][row % TAPS]);
        if (row + 1 < TAPS)
            continue;
        for (int i = 0; i < count; i++)
            blur_down(recent[i], (row + 1) % TAPS, local[i]);
        if (with_dissimilarity)
            add_dissimilarity(local, sums);
        add_edge_errors(&original[row - FR_TILE_HALO][FR_TILE_HALO],
                        &distorted[row - FR_TILE_HALO][FR_TILE_HALO], local, sums);
    }
    fr_error_sums total = {0};
    for (int norm = 0; norm < FR_NORMS; norm++)
        for (int map = 0; map < FR_ERROR_MAPS; map++)
            for (int x = 0; x < width; x++)
                total.sums[norm][map] += sums[norm][map][x];
    return total;
}
