/* Denoising: the multi-parent transform, twice on each plane. */
#include <fractile/analysis.h>
#include <string.h>

#include "analysis/halve.h"
#include "analysis/noise.h"
#include "analysis/parents.h"
#include "api/reserved.h"
#include "core/arithmetic.h"
#include "core/image.h"
#include "format/colour.h"

#define LEAST_SIGMA 1.0 /* in a plane's units; less is lost in rounding */

/* How much of equal, independent noise in R, G and B reaches Y, Cb and Cr. */
static const double colour_gains[FR_MAX_PLANES] = {0.6686, 0.6231, 0.6572};

typedef struct scratch {
    fr_plane noisy_half, guide, guide_half;
} scratch;

void fractile_denoise_defaults(fractile_denoise_settings *settings)
{
    *settings = (fractile_denoise_settings){.sigma = FRACTILE_ESTIMATE_SIGMA};
}

/* Noise misleads the search, so the first result serves only to guide a second one. */
static fractile_status transform_twice(fractile_context *context, const fr_plane *noisy,
                                       double sigma, scratch *planes, const fr_plane *result,
                                       double from, double to)
{
    const double halfway = 0.5 * (from + to);
    FR_TRY(fr_halve_plane(context, noisy, &planes->noisy_half));
    FR_TRY(fr_plane_create(context, noisy->width, noisy->height, &planes->guide));
    fr_transform transform = {.noisy = {noisy, &planes->noisy_half},
                              .guide = {noisy, &planes->noisy_half},
                              .sigma = sigma,
                              .result = &planes->guide};
    FR_TRY(fr_average_parents(context, &transform, from, halfway));

    FR_TRY(fr_halve_plane(context, &planes->guide, &planes->guide_half));
    transform.guide[FR_SAME_SCALE] = &planes->guide;
    transform.guide[FR_HALF_SCALE] = &planes->guide_half;
    transform.result = result;
    return fr_average_parents(context, &transform, halfway, to);
}

static fractile_status denoise_plane(fractile_context *context, fr_plane *plane, double sigma,
                                     double from, double to)
{
    fr_plane noisy;
    FR_TRY(fr_plane_clone(context, plane, &noisy));
    scratch planes = {0};
    const fractile_status status =
        transform_twice(context, &noisy, sigma, &planes, plane, from, to);
    fr_plane_free(&planes.noisy_half);
    fr_plane_free(&planes.guide);
    fr_plane_free(&planes.guide_half);
    fr_plane_free(&noisy);
    return status;
}

/* Each plane gets an estimate of its own: a camera's noise is seldom alike in luma and chroma.
 * The one that is reported is luma's. `clean` is left alone if there is no noise to remove. */
static fractile_status denoise_picture(fractile_context *context, fr_picture *picture,
                                       fr_value_range range, double *sigma,
                                       const fractile_image *clean)
{
    const double given = *sigma, count = picture->plane_count;
    const double stretch = (double)FR_SAMPLE_WHITE / fr_max(range.high - range.low, 1);
    bool changed = false;
    for (int p = 0; p < picture->plane_count; p++) {
        const double gain = stretch * (picture->plane_count == 3 ? colour_gains[p] : 1);
        const double noise = given < 0 ? fr_estimate_noise(&picture->planes[p]) : gain * given;
        if (given < 0 && p == 0)
            *sigma = noise / gain;
        if (noise < LEAST_SIGMA)
            continue;
        FR_TRY(denoise_plane(context, &picture->planes[p], noise, p / count, (p + 1) / count));
        changed = true;
    }
    return changed ? fr_picture_to_image(context, picture, range, clean) : FRACTILE_OK;
}

static fractile_status denoise_in_place(fractile_context *context, const fractile_image *image,
                                        double *sigma)
{
    const fr_value_range range = fr_image_value_range(image);
    fr_picture picture;
    FR_TRY(fr_picture_from_image(context, image, range, false, &picture));
    const fractile_status status = denoise_picture(context, &picture, range, sigma, image);
    fr_picture_free(&picture);
    return status;
}

fractile_status fractile_denoise(fractile_context *context, const fractile_image *noisy,
                                 const fractile_denoise_settings *settings, fractile_image *clean,
                                 double *sigma)
{
    *clean = (fractile_image){0};
    if (sigma)
        *sigma = 0;
    FR_TRY(fr_check_image(context, noisy));
    if (settings)
        FR_TRY(FR_CHECK_RESERVED(context, settings->reserved));
    double used = settings ? settings->sigma : FRACTILE_ESTIMATE_SIGMA;
    if (used != FRACTILE_ESTIMATE_SIGMA && !(used >= 0 && used <= fr_image_peak(noisy)))
        return FR_FAIL(context, FRACTILE_ERROR_ARGUMENT,
                       "sigma is from 0 to %d for a picture of %u bits, not %g",
                       fr_image_peak(noisy), noisy->depth, used);

    FR_TRY(fractile_image_create(context, noisy->width, noisy->height, noisy->channels,
                                 noisy->depth, clean));
    for (int y = 0; y < (int)noisy->height; y++)
        memcpy(fr_image_row(clean, y), fr_image_row(noisy, y), clean->stride);
    const fractile_status status = denoise_in_place(context, clean, &used);
    if (status != FRACTILE_OK)
        fractile_image_free(clean);
    else if (sigma)
        *sigma = used;
    return status;
}
