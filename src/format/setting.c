/* Reading the mosaic round a leaf. */
#include "format/syntax.h"

enum { RING = 8 };

/* Two cells beyond each side: above, below, left, right. Where the plane ends, the block's own. */
FR_INLINE void sample_ring(const fr_mosaic *mosaic, fr_block block, int width, int height,
                           int means[RING])
{
    const int across = 1 << block.log_width, down = 1 << block.log_height;
    const int above = fr_max(block.y - 1, 0), below = fr_min(block.y + down, height - 1);
    const int left = fr_max(block.x - 1, 0), right = fr_min(block.x + across, width - 1);
    for (int i = 0; i < 2; i++) {
        const int x = block.x + (1 + 2 * i) * across / 4, y = block.y + (1 + 2 * i) * down / 4;
        means[i] = fr_cell_at(mosaic, x, above)->mean;
        means[2 + i] = fr_cell_at(mosaic, x, below)->mean;
        means[4 + i] = fr_cell_at(mosaic, left, y)->mean;
        means[6 + i] = fr_cell_at(mosaic, right, y)->mean;
    }
}

/* The least-squares slope of chroma against luma round the ring, over FR_SCALE_ONE. */
static void regress_on_luma(const fr_syntax *syntax, fr_block block, const int chroma[RING],
                            fr_setting *setting)
{
    const int up = syntax->subsampled;
    const fr_block there = {block.x << up, block.y << up, block.log_width + up,
                            block.log_height + up};
    int luma[RING];
    sample_ring(syntax->luma, there, syntax->geometry.width << up, syntax->geometry.height << up,
                luma);
    int luma_sum = 0, chroma_sum = 0;
    for (int i = 0; i < RING; i++) {
        luma_sum += luma[i];
        chroma_sum += chroma[i];
    }
    int covariance = 0, variance = 0, spread = 0;
    for (int i = 0; i < RING; i++) {
        const int deviation = luma[i] - luma_sum / RING;
        covariance += deviation * (chroma[i] - chroma_sum / RING);
        variance += deviation * deviation;
        spread += abs(deviation);
    }
    setting->luma_slope = covariance / (variance / FR_SCALE_ONE + 256);
    setting->luma_contrast = fr_grade(fr_in_steps(syntax, block, spread) / 32);
}

/* From 0, where the slope is all in x, to FR_SLANTS - 1, where it is all in y. */
static int slant_of(fr_slope slope, int doubt)
{
    return (2 * abs(slope.y) + doubt) * FR_SLANTS / (2 * (abs(slope.x) + abs(slope.y) + doubt) + 1);
}

fr_setting fr_read_setting(const fr_syntax *syntax, fr_block block, int mean)
{
    int ring[RING];
    sample_ring(syntax->mosaic, block, syntax->geometry.width, syntax->geometry.height, ring);
    const int above = ring[0] + ring[1], below = ring[2] + ring[3];
    const int left = ring[4] + ring[5], right = ring[6] + ring[7];
    fr_setting setting = {
        .slope = {right - left + (ring[1] - ring[0] + ring[3] - ring[2]) / 2,
                  below - above + (ring[5] - ring[4] + ring[7] - ring[6]) / 2},
        .bend = {left + right - 4 * mean, above + below - 4 * mean},
        .twist = ring[0] - ring[1] - ring[2] + ring[3] + ring[4] - ring[5] - ring[6] + ring[7],
    };
    int roughness = 0;
    for (int i = 0; i < RING; i++)
        roughness += abs(ring[i] - mean);
    setting.steepness =
        fr_grade(fr_in_steps(syntax, block, abs(setting.slope.x) + abs(setting.slope.y)) / 4);
    setting.roughness = fr_grade(fr_in_steps(syntax, block, roughness) / 8);
    setting.slant = slant_of(setting.slope, syntax->mean_steps[block.log_width + block.log_height]);
    if (syntax->luma)
        regress_on_luma(syntax, block, ring, &setting);
    return setting;
}
