/* The self-similarity statistics of a picture. */
#include <math.h>

#include "analysis/distribution.h"
#include "analysis/halve.h"
#include "analysis/noise.h"
#include "analysis/pairs.h"
#include "api/reserved.h"
#include "core/image.h"
#include "format/colour.h"

void fractile_analyze_defaults(fractile_analyze_settings *settings)
{
    *settings =
        (fractile_analyze_settings){.similarity = FRACTILE_SIMILARITY_TWO_SCALE, .block = 8};
}

static fractile_status check_settings(fractile_context *context, const fractile_image *image,
                                      const fractile_analyze_settings *settings)
{
    FR_TRY(FR_CHECK_RESERVED(context, settings->reserved));
    if (settings->similarity < FRACTILE_SIMILARITY_TRANSLATION ||
        settings->similarity > FRACTILE_SIMILARITY_TWO_SCALE)
        return FR_FAIL(context, FRACTILE_ERROR_ARGUMENT, "the cases are 1 to 4, not %d",
                       (int)settings->similarity);
    if (settings->block < 2 || settings->block > FR_LARGEST_BLOCK)
        return FR_FAIL(context, FRACTILE_ERROR_ARGUMENT, "a block's side is 2 to %d, not %d",
                       FR_LARGEST_BLOCK, settings->block);
    if (settings->isometries != 0 && settings->isometries != 1 && settings->isometries != 8)
        return FR_FAIL(context, FRACTILE_ERROR_ARGUMENT, "there are 1 or 8 isometries, not %d",
                       settings->isometries);
    const uint32_t side =
        settings->block * (settings->similarity == FRACTILE_SIMILARITY_TWO_SCALE ? 2 : 1);
    if (image->width < side || image->height < side)
        return FR_FAIL(context, FRACTILE_ERROR_ARGUMENT,
                       "the picture is %ux%u, too small for one domain of %ux%u", image->width,
                       image->height, side, side);
    return FRACTILE_OK;
}

static uint64_t within(uint64_t wanted, uint64_t available)
{
    if (wanted > available)
        return available;
    return wanted > 0 ? wanted : 1;
}

/* The error depends far more on the range than on the domain, so domains are thinned first. */
static void sample_blocks(fr_pairs *pairs, uint64_t max_pairs)
{
    enum { RANGES_PER_DOMAIN = 64 };
    const int area = pairs->ranges.side * pairs->ranges.side;
    const uint64_t usual = ((uint64_t)1 << 33) / (uint64_t)fr_max(area, 64);
    const uint64_t budget = (max_pairs ? max_pairs : usual) / (uint64_t)pairs->isometries;
    const uint64_t fewest = (uint64_t)sqrt((double)budget / RANGES_PER_DOMAIN);
    const uint64_t for_all_ranges = budget / pairs->ranges.count;
    pairs->domains.used =
        within(for_all_ranges > fewest ? for_all_ranges : fewest, pairs->domains.count);
    pairs->ranges.used = within(budget / pairs->domains.used, pairs->ranges.count);
}

static void measure_blocks(const fr_tiling *blocks, double unit, fractile_distribution *deviations)
{
    float samples[FR_LARGEST_BLOCK * FR_LARGEST_BLOCK];
    fr_sums sums = {0};
    for (uint64_t i = 0; i < blocks->used; i++)
        fr_tally(unit * sqrt(fr_read_block(blocks, i, samples).variance), &sums,
                 deviations->histogram);
    fr_summarise(sums, deviations);
}

static fractile_status analyze_plane(fractile_context *context, const fr_plane *luma, double unit,
                                     const fractile_analyze_settings *settings,
                                     fractile_analysis *analysis)
{
    const bool two_scale = settings->similarity == FRACTILE_SIMILARITY_TWO_SCALE;
    const int usual_isometries = two_scale ? 8 : 1;
    fr_plane half = {0};
    if (two_scale)
        FR_TRY(fr_halve_plane(context, luma, &half));
    fr_pairs pairs = {.ranges = fr_tile(luma, settings->block),
                      .domains = fr_tile(two_scale ? &half : luma, settings->block),
                      .similarity = settings->similarity,
                      .isometries = settings->isometries ? settings->isometries : usual_isometries,
                      .unit = unit};
    measure_blocks(&pairs.ranges, unit, &analysis->block_sigma);
    sample_blocks(&pairs, settings->max_pairs);

    analysis->noise = unit * fr_estimate_noise(luma);
    analysis->isometries = pairs.isometries;
    analysis->ranges = pairs.ranges.count;
    analysis->domains = pairs.domains.count;
    analysis->ranges_used = pairs.ranges.used;
    analysis->domains_used = pairs.domains.used;
    const fractile_status status = fr_measure_pairs(context, &pairs, &analysis->collage_error);
    fr_plane_free(&half);
    return status;
}

fractile_status fractile_analyze(fractile_context *context, const fractile_image *image,
                                 const fractile_analyze_settings *settings,
                                 fractile_analysis *analysis)
{
    *analysis = (fractile_analysis){0};
    fractile_analyze_settings defaults;
    fractile_analyze_defaults(&defaults);
    settings = settings ? settings : &defaults;
    FR_TRY(fr_check_image(context, image));
    FR_TRY(check_settings(context, image, settings));

    const fr_value_range range = fr_image_value_range(image);
    const double unit = (double)(range.high - range.low) / fr_image_peak(image) / FR_SAMPLE_WHITE;
    fr_picture picture;
    FR_TRY(fr_picture_from_image(context, image, range, false, &picture));
    const fractile_status status = analyze_plane(context, picture.planes, unit, settings, analysis);
    fr_picture_free(&picture);
    if (status != FRACTILE_OK)
        *analysis = (fractile_analysis){0};
    return status;
}
