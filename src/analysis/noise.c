/* Noise adds the same variance to every block, so the histogram of the blocks' deviations peaks at
 * the noise's. Only the finest diagonal detail is counted, of which a picture has least. */
#include "analysis/noise.h"

#include <math.h>

#include "core/arithmetic.h"

enum {
    BLOCK = 16,
    BINS_PER_OCTAVE = 16,
    OCTAVES_BELOW_ONE = 4,
    BINS = BINS_PER_OCTAVE * (OCTAVES_BELOW_ONE + FR_SAMPLE_BITS + 1),
    PEAK_WIDTH = 9 /* bins: two deviations each way, for blocks of noise alone */
};

typedef struct histogram {
    double counts[BINS], variances[BINS]; /* the latter are sums */
    double without_detail;
} histogram;

static double diagonal_variance(const fr_plane *plane, int left, int top, int width, int height)
{
    int64_t sum = 0;
    for (int y = top; y < top + height; y += 2) {
        const int16_t *upper = fr_row(plane, y), *lower = fr_row(plane, y + 1);
        for (int x = left; x < left + width; x += 2) {
            const int64_t detail = upper[x] - upper[x + 1] - lower[x] + lower[x + 1];
            sum += detail * detail;
        }
    }
    return (double)sum / (width * height); /* each detail has the variance of four samples */
}

static void add_block(histogram *blocks, double variance)
{
    if (variance == 0) {
        blocks->without_detail++;
        return;
    }
    const double octave = 0.5 * log2(variance) + OCTAVES_BELOW_ONE;
    const int bin = fr_clamp((int)(octave * BINS_PER_OCTAVE), 0, BINS - 1);
    blocks->counts[bin]++;
    blocks->variances[bin] += variance;
}

/* Texture can make a peak too, but only above the noise's, so lower peaks weigh more. */
static double variance_at_peak(const histogram *blocks, double *at_peak)
{
    double best_score = 0, variance = 0;
    for (int first = 0; first + PEAK_WIDTH <= BINS; first++) {
        double count = 0, sum = 0;
        for (int bin = first; bin < first + PEAK_WIDTH; bin++) {
            count += blocks->counts[bin];
            sum += blocks->variances[bin];
        }
        const double score = count * exp2(-0.5 * first / BINS_PER_OCTAVE);
        if (score > best_score) {
            best_score = score;
            variance = sum / count;
            *at_peak = count;
        }
    }
    return variance;
}

double fr_estimate_noise(const fr_plane *plane)
{
    const int width = fr_min(BLOCK, plane->width & ~1), height = fr_min(BLOCK, plane->height & ~1);
    if (width * height < 16)
        return 0;
    histogram blocks = {0};
    for (int top = 0; top + height <= plane->height; top += height)
        for (int left = 0; left + width <= plane->width; left += width)
            add_block(&blocks, diagonal_variance(plane, left, top, width, height));

    /* Blank blocks may be a border or a burnt-out sky. If they outnumber the peak, though, this is
     * a drawing, and the peak is its lines. */
    double at_peak = 0;
    const double variance = variance_at_peak(&blocks, &at_peak);
    return blocks.without_detail > at_peak ? 0 : sqrt(variance);
}
