/* A picture in linear light, at one of the score's scales. */
#ifndef FR_SCORE_LIGHT_H
#define FR_SCORE_LIGHT_H

#include <fractile/fractile.h>

enum { FR_LIGHT_CHANNELS = 3, FR_CURVE_STEPS = 4 * 255 };

/* The sRGB transfer curve. One more entry lets the last step be interpolated like the others. */
typedef struct fr_light_curve {
    float light[FR_CURVE_STEPS + 2];
} fr_light_curve;

void fr_light_curve_fill(fr_light_curve *curve);

/* The full size is read from `image`, whose last column and row repeat if it is smaller. The other
 * scales are held in `samples`: for each row, its red, its green and its blue. */
typedef struct fr_light {
    int width, height;
    const fractile_image *image;
    const fr_light_curve *curve;
    float background; /* the sRGB grey, from 0 to 1, that shows through the image's alpha */
    float *samples;
} fr_light;

static inline float *fr_light_row(const fr_light *light, int y, int channel)
{
    return light->samples + ((size_t)y * FR_LIGHT_CHANNELS + channel) * (size_t)light->width;
}

void fr_light_read(const fr_light *light, int x, int y, int count,
                   float *const channels[FR_LIGHT_CHANNELS]);

/* Makes the next scale, all black, for the caller to free. False if out of memory. */
bool fr_light_create_half(const fr_light *light, fr_light *half);

/* Adds the share of `count` samples, from the even column `x` on, to the next scale's row. An odd
 * last column or row counts twice. */
void fr_light_add_to_half(const fr_light *light, int x, int y, int count,
                          const float *restrict samples, float *restrict half_row);

#endif
