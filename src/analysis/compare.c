/* How far two images are apart. */
#include <math.h>
#include <stdlib.h>

#include "analysis/luma.h"
#include "analysis/ssim.h"
#include "core/arithmetic.h"
#include "core/psnr.h"
#include "score/score.h"

enum { RED, GREEN, BLUE, ALPHA };

typedef struct error_sums {
    double colour;       /* squared errors of all grey or colour samples */
    double luma, cb, cr; /* and of each component */
    double pixels;       /* that show in either image */
    int peak, colours;   /* of the deeper and the more colourful image */
    int largest, largest_alpha;
} error_sums;

/* Any image read as RGBA with samples up to `peak`. */
static int sample(const fractile_image *image, int x, int y, int channel, int peak)
{
    if (channel == ALPHA && !fr_has_alpha(image->channels))
        return peak;
    const int colours = fr_colour_channels(image->channels);
    const int stored = channel == ALPHA ? colours : fr_min(channel, colours - 1);
    return fr_image_get(image, x, y, stored) * (peak > fr_image_peak(image) ? 257 : 1);
}

static void add_components(error_sums *sums, const int errors[3])
{
    const double luma = fr_luma(errors[RED], errors[GREEN], errors[BLUE]);
    const double cb = (errors[BLUE] - luma) / 1.772, cr = (errors[RED] - luma) / 1.402;
    sums->luma += luma * luma;
    sums->cb += cb * cb;
    sums->cr += cr * cr;
}

static error_sums sum_errors(const fractile_image *first, const fractile_image *second)
{
    const int peak = fr_max(fr_image_peak(first), fr_image_peak(second));
    const int colours =
        fr_max(fr_colour_channels(first->channels), fr_colour_channels(second->channels));
    error_sums sums = {.peak = peak, .colours = colours};
    for (int y = 0; y < (int)first->height; y++) {
        int64_t row_sum = 0;
        for (int x = 0; x < (int)first->width; x++) {
            int errors[4];
            for (int c = RED; c <= ALPHA; c++)
                errors[c] = sample(first, x, y, c, peak) - sample(second, x, y, c, peak);
            for (int c = 0; c < colours; c++)
                sums.largest = fr_max(sums.largest, abs(errors[c]));
            sums.largest_alpha = fr_max(sums.largest_alpha, abs(errors[ALPHA]));
            if (fr_is_hidden(first, x, y) && fr_is_hidden(second, x, y))
                continue;
            for (int c = 0; c < colours; c++)
                row_sum += (int64_t)errors[c] * errors[c];
            add_components(&sums, errors);
            sums.pixels++;
        }
        sums.colour += (double)row_sum;
    }
    return sums;
}

static double mean_squared_error(const error_sums *sums)
{
    return sums->colour / (fmax(sums->pixels, 1) * sums->colours);
}

static double weighted_psnr(const error_sums *sums)
{
    const double least = 1e-6; /* or one exact component would make the whole infinite */
    const double luma = fr_psnr(fmax(sums->luma / sums->pixels, least), sums->peak);
    const double cb = fr_psnr(fmax(sums->cb / sums->pixels, least), sums->peak);
    const double cr = fr_psnr(fmax(sums->cr / sums->pixels, least), sums->peak);
    return (6 * luma + cb + cr) / 8;
}

static fractile_status check_pair(fractile_context *context, const fractile_image *first,
                                  const fractile_image *second)
{
    FR_TRY(fr_check_image(context, first));
    FR_TRY(fr_check_image(context, second));
    if (first->width != second->width || first->height != second->height)
        return FR_FAIL(context, FRACTILE_ERROR_ARGUMENT,
                       "the pictures differ in size: %ux%u and %ux%u", first->width, first->height,
                       second->width, second->height);
    return FRACTILE_OK;
}

fractile_status fractile_psnr(fractile_context *context, const fractile_image *first,
                              const fractile_image *second, double *psnr)
{
    *psnr = 0;
    FR_TRY(check_pair(context, first, second));
    const error_sums sums = sum_errors(first, second);
    *psnr = fr_psnr(mean_squared_error(&sums), sums.peak);
    return FRACTILE_OK;
}

fractile_status fractile_compare(fractile_context *context, const fractile_image *first,
                                 const fractile_image *second, fractile_difference *difference)
{
    *difference = (fractile_difference){0};
    FR_TRY(check_pair(context, first, second));
    double ssim, score;
    FR_TRY_PHASE(context, 0, 0.5, fr_ssim(context, first, second, &ssim));
    FR_TRY_PHASE(context, 0.5, 1, fr_score(context, first, second, &score));
    const error_sums sums = sum_errors(first, second);
    FR_TRY(fr_progress(context, 1));

    difference->ssim = ssim;
    difference->ssimulacra2 = score;
    difference->psnr = fr_psnr(mean_squared_error(&sums), sums.peak);
    difference->psnr_ycbcr =
        sums.colours == 1 || sums.colour == 0 ? difference->psnr : weighted_psnr(&sums);
    difference->rms_error = sqrt(mean_squared_error(&sums));
    difference->max_error = (uint32_t)sums.largest;
    difference->max_alpha_error = (uint32_t)sums.largest_alpha;
    return FRACTILE_OK;
}
