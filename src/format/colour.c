#include "format/colour.h"

#include <string.h>

#include "core/image.h"
#include "format/pixels.h"

enum { BAND_ROWS = 16, TO_IMAGE_ROWS = 4 };

typedef struct conversion {
    const fractile_image *image;
    const fr_picture *picture;
    fr_value_range range;
    int top, height;  /* the image is the rows from `top` on, of a whole one that is so high */
    fr_plane scratch; /* TO_IMAGE_ROWS rows for each worker */
} conversion;

static size_t band_count(int height)
{
    return (size_t)fr_divide_up(height, BAND_ROWS);
}

static int band_end(size_t band, int height)
{
    return fr_min(((int)band + 1) * BAND_ROWS, height);
}

fr_value_range fr_image_value_range(const fractile_image *image)
{
    if (image->depth == 8)
        return (fr_value_range){0, UINT8_MAX};
    fr_value_range range = {UINT16_MAX, 0};
    for (int y = 0; y < (int)image->height; y++) {
        for (int x = 0; x < (int)image->width; x++) {
            for (int channel = 0; channel < fr_colour_channels(image->channels); channel++) {
                const int value = fr_image_get(image, x, y, channel);
                range = (fr_value_range){fr_min(range.low, value), fr_max(range.high, value)};
            }
        }
    }
    return range;
}

/* ---- From an image ---- */

FR_VECTORISED static void read_rgb(const uint8_t *restrict pixels, int16_t *restrict red,
                                   int16_t *restrict green, int16_t *restrict blue, int width)
{
    for (int x = 0; x < width; x++, pixels += 3) {
        red[x] = (int16_t)(pixels[0] * FR_LEVEL);
        green[x] = (int16_t)(pixels[1] * FR_LEVEL);
        blue[x] = (int16_t)(pixels[2] * FR_LEVEL);
    }
}

static void read_channel(const conversion *job, int y, int channel, int16_t *row)
{
    const int span = fr_max(job->range.high - job->range.low, 1);
    for (int x = 0; x < (int)job->image->width; x++) {
        const int value =
            fr_clamp(fr_image_get(job->image, x, y, channel) - job->range.low, 0, span);
        row[x] = (int16_t)(span == UINT8_MAX ? value * FR_LEVEL
                                             : (value * FR_SAMPLE_WHITE + span / 2) / span);
    }
}

FR_VECTORISED static void rgb_to_ycbcr(int16_t *restrict first, int16_t *restrict second,
                                       int16_t *restrict third, int width)
{
    for (int x = 0; x < width; x++) {
        const int red = first[x], green = second[x], blue = third[x];
        first[x] = (int16_t)fr_round_shift(9798 * red + 19235 * green + 3735 * blue, 15);
        second[x] = (int16_t)(FR_SAMPLE_MIDDLE +
                              fr_round_shift(-5529 * red - 10855 * green + 16384 * blue, 15));
        third[x] = (int16_t)(FR_SAMPLE_MIDDLE +
                             fr_round_shift(16384 * red - 13720 * green - 2664 * blue, 15));
    }
}

static void read_band(void *argument, size_t band, int worker)
{
    (void)worker;
    const conversion *job = argument;
    const fractile_image *image = job->image;
    const fr_plane *planes = job->picture->planes;
    for (int y = (int)band * BAND_ROWS; y < band_end(band, planes->height); y++) {
        if (image->channels == 3 && image->depth == 8)
            read_rgb(fr_image_row(image, y), fr_row(&planes[0], y), fr_row(&planes[1], y),
                     fr_row(&planes[2], y), planes->width);
        else
            for (int p = 0; p < job->picture->plane_count; p++)
                read_channel(job, y, p, fr_row(&planes[p], y));
        if (job->picture->plane_count == 3)
            rgb_to_ycbcr(fr_row(&planes[0], y), fr_row(&planes[1], y), fr_row(&planes[2], y),
                         planes->width);
    }
}

/* Near the least-squares inverse of the bilinear upsampling below; a plain average would blur.
 * The taps apply on both sides of the new sample, and add up to 64. */
enum { HALVING_TAPS = 5, HALVING_SHIFT = 6 };
static const int halving_taps[HALVING_TAPS] = {41, 0, -12, 0, 3};

typedef struct halving {
    const fr_plane *source, *target;
    fr_plane scratch; /* a row for each worker */
} halving;

FR_VECTORISED static void halve_row(const halving *job, int y, int16_t *restrict line)
{
    const fr_plane *source = job->source;
    const int16_t *above[HALVING_TAPS], *below[HALVING_TAPS];
    for (int i = 0; i < HALVING_TAPS; i++) {
        above[i] = fr_row(source, fr_max(2 * y - i, 0));
        below[i] = fr_row(source, fr_min(2 * y + 1 + i, source->height - 1));
    }
    const int width = source->width, target_width = job->target->width;
    for (int x = 0; x < width; x++) {
        int sum = 0;
        for (int i = 0; i < HALVING_TAPS; i++)
            sum += halving_taps[i] * (int16_t)(above[i][x] + below[i][x]);
        line[x] = (int16_t)fr_round_shift(sum, HALVING_SHIFT);
    }
    for (int i = 0; i < HALVING_TAPS; i++) {
        line[-1 - i] = line[0];
        line[width + i] = line[width - 1];
    }
    int16_t *restrict row = fr_row(job->target, y);
    for (int x = 0; x < target_width; x++) {
        int sum = 0;
        for (int i = 0; i < HALVING_TAPS; i++)
            sum += halving_taps[i] * (int16_t)(line[2 * x - i] + line[2 * x + 1 + i]);
        row[x] = (int16_t)fr_clamp(fr_round_shift(sum, HALVING_SHIFT), 0, FR_SAMPLE_MAX);
    }
}

static void halve_band(void *argument, size_t band, int worker)
{
    const halving *job = argument;
    for (int y = (int)band * BAND_ROWS; y < band_end(band, job->target->height); y++)
        halve_row(job, y, fr_row(&job->scratch, worker) + HALVING_TAPS);
}

static fractile_status halve_plane(fractile_context *context, fr_plane *plane)
{
    fr_plane half;
    halving job = {.source = plane, .target = &half};
    FR_TRY(fr_plane_create(context, (plane->width + 1) / 2, (plane->height + 1) / 2, &half));
    const fractile_status status = fr_plane_create(context, plane->width + 2 * HALVING_TAPS,
                                                   fr_thread_count(context->threads), &job.scratch);
    if (status == FRACTILE_OK)
        fr_parallel_for(context->threads, band_count(half.height), halve_band, &job);
    fr_plane_free(&job.scratch);
    fr_plane_free(plane);
    *plane = half;
    return status;
}

fractile_status fr_picture_from_image(fractile_context *context, const fractile_image *image,
                                      fr_value_range range, bool subsampled, fr_picture *picture)
{
    FR_TRY(fr_picture_create(context, (int)image->width, (int)image->height,
                             fr_colour_channels(image->channels), false, picture));
    conversion job = {.image = image, .picture = picture, .range = range};
    fr_parallel_for(context->threads, band_count((int)image->height), read_band, &job);
    return subsampled ? fr_subsample_chroma(context, picture) : FRACTILE_OK;
}

fractile_status fr_subsample_chroma(fractile_context *context, fr_picture *picture)
{
    fractile_status status = FRACTILE_OK;
    picture->subsampled = picture->plane_count == 3;
    for (int p = 1; picture->subsampled && p < 3 && status == FRACTILE_OK; p++)
        status = halve_plane(context, &picture->planes[p]);
    if (status != FRACTILE_OK)
        fr_picture_free(picture);
    return status;
}

/* ---- To an image ---- */

/* Bilinear. `line` has room for a sample before its start. */
FR_VECTORISED static void double_row(const fr_plane *plane, int y, int width, int height,
                                     int16_t *restrict line, int16_t *restrict row)
{
    const int count = (width + 1) / 2;
    const int16_t *near = fr_row(plane, y / 2);
    const int16_t *far = fr_row(plane, fr_clamp(y / 2 + (y % 2 ? 1 : -1), 0, (height - 1) / 2));
    for (int x = 0; x < count; x++)
        line[x] = (int16_t)(3 * near[x] + far[x]);
    line[-1] = line[0];
    line[count] = line[count - 1];
    for (ptrdiff_t x = 0; x < count; x++) {
        row[2 * x] = (int16_t)((uint16_t)(3 * line[x] + line[x - 1] + 8) >> 4);
        row[2 * x + 1] = (int16_t)((uint16_t)(3 * line[x] + line[x + 1] + 8) >> 4);
    }
}

/* Cb and Cr become green and blue in place. */
FR_VECTORISED static void ycbcr_to_rgb(const int16_t *restrict luma, int16_t *restrict red,
                                       int16_t *restrict cb_green, int16_t *restrict cr_blue,
                                       int width)
{
    for (int x = 0; x < width; x++) {
        const fr_rgb colour = fr_rgb_of(luma[x], cb_green[x], cr_blue[x]);
        red[x] = colour.red;
        cb_green[x] = colour.green;
        cr_blue[x] = colour.blue;
    }
}

FR_INLINE uint8_t to_level(int16_t sample)
{
    const int16_t level = (int16_t)((int16_t)(sample + FR_LEVEL / 2) >> 4);
    const int16_t positive = level < 0 ? 0 : level;
    return (uint8_t)(positive > UINT8_MAX ? UINT8_MAX : positive);
}

FR_VECTORISED static void write_rgb(const int16_t *restrict red, const int16_t *restrict green,
                                    const int16_t *restrict blue, uint8_t *restrict pixels,
                                    int width)
{
    for (int x = 0; x < width; x++, pixels += 3) {
        pixels[0] = to_level(red[x]);
        pixels[1] = to_level(green[x]);
        pixels[2] = to_level(blue[x]);
    }
}

FR_VECTORISED static void write_channel(const conversion *job, int y, int channel,
                                        const int16_t *restrict row)
{
    const fractile_image image = *job->image;
    const int width = (int)image.width, low = job->range.low, span = job->range.high - low;
    if (image.channels == 1 && image.depth == 8) {
        uint8_t *restrict pixels = fr_image_row(&image, y);
        for (int x = 0; x < width; x++)
            pixels[x] = to_level(row[x]);
        return;
    }
    for (int x = 0; x < width; x++)
        fr_image_set(&image, x, y, channel, fr_pixel_value(row[x], low, span));
}

static void write_colour_row(const conversion *job, int y, int worker)
{
    const fractile_image *image = job->image;
    const fr_plane *planes = job->picture->planes;
    const int width = (int)image->width;
    int16_t *rows[TO_IMAGE_ROWS];
    for (int i = 0; i < TO_IMAGE_ROWS; i++)
        rows[i] = fr_row(&job->scratch, worker * TO_IMAGE_ROWS + i);
    for (int p = 1; p < 3; p++) {
        if (job->picture->subsampled)
            double_row(&planes[p], job->top + y, width, job->height, rows[3] + 1, rows[p]);
        else
            memcpy(rows[p], fr_row(&planes[p], job->top + y), (size_t)width * sizeof(int16_t));
    }
    ycbcr_to_rgb(fr_row(planes, job->top + y), rows[0], rows[1], rows[2], width);
    if (image->channels == 3 && image->depth == 8)
        write_rgb(rows[0], rows[1], rows[2], fr_image_row(image, y), width);
    else
        for (int channel = 0; channel < 3; channel++)
            write_channel(job, y, channel, rows[channel]);
}

static void write_band(void *argument, size_t band, int worker)
{
    const conversion *job = argument;
    for (int y = (int)band * BAND_ROWS; y < band_end(band, (int)job->image->height); y++) {
        if (job->picture->plane_count == 3)
            write_colour_row(job, y, worker);
        else
            write_channel(job, y, 0, fr_row(job->picture->planes, job->top + y));
    }
}

fractile_status fr_picture_to_rows(fractile_context *context, const fr_picture *picture,
                                   fr_value_range range, int top, int height,
                                   const fractile_image *rows)
{
    conversion job = {
        .image = rows, .picture = picture, .range = range, .top = top, .height = height};
    FR_TRY(fr_plane_create(context, (int)rows->width + 2,
                           TO_IMAGE_ROWS * fr_thread_count(context->threads), &job.scratch));
    fr_parallel_for(context->threads, band_count((int)rows->height), write_band, &job);
    fr_plane_free(&job.scratch);
    return FRACTILE_OK;
}

fractile_status fr_picture_to_image(fractile_context *context, const fr_picture *picture,
                                    fr_value_range range, const fractile_image *image)
{
    return fr_picture_to_rows(context, picture, range, 0, (int)image->height, image);
}
