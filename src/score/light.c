#include "score/light.h"

#include <stdlib.h>
#include <string.h>

#include "core/arithmetic.h"
#include "core/image.h"
#include "core/portable_math.h"

void fr_light_curve_fill(fr_light_curve *curve)
{
    for (int i = 0; i < FR_CURVE_STEPS + 2; i++) {
        const double value = (double)i / FR_CURVE_STEPS;
        curve->light[i] =
            (float)(value <= 0.04045 ? value / 12.92
                                     : fr_portable_power((value + 0.055) / 1.055, 2.4));
    }
}

static float light_at(const fr_light *light, int x, int y, int channel)
{
    const fractile_image *image = light->image;
    const int colours = fr_colour_channels(image->channels);
    const float peak = (float)fr_image_peak(image);
    x = fr_min(x, (int)image->width - 1);
    y = fr_min(y, (int)image->height - 1);
    const float value = (float)fr_image_get(image, x, y, fr_min(channel, colours - 1)) / peak;
    const float alpha =
        fr_has_alpha(image->channels) ? (float)fr_image_get(image, x, y, colours) / peak : 1;
    const float place = (alpha * value + (1 - alpha) * light->background) * FR_CURVE_STEPS;
    const float *below = &light->curve->light[(int)place];
    return below[0] + (below[1] - below[0]) * (place - (float)(int)place);
}

static bool is_plain(const fr_light *light)
{
    const fractile_image *image = light->image;
    return image->depth == 8 && !fr_has_alpha(image->channels) &&
           (int)image->width == light->width && (int)image->height == light->height;
}

static void read_plain(const fr_light *light, int x, int y, int count, int channel, float *row)
{
    const ptrdiff_t pace = light->image->channels;
    const uint8_t *pixels = (const uint8_t *)fr_image_row(light->image, y) + x * pace;
    pixels += pace > 1 ? channel : 0;
    for (int i = 0; i < count; i++)
        row[i] = light->curve->light[pixels[i * pace] * (FR_CURVE_STEPS / UINT8_MAX)];
}

void fr_light_read(const fr_light *light, int x, int y, int count,
                   float *const channels[FR_LIGHT_CHANNELS])
{
    for (int c = 0; c < FR_LIGHT_CHANNELS; c++) {
        if (light->samples)
            memcpy(channels[c], fr_light_row(light, y, c) + x, (size_t)count * sizeof(float));
        else if (is_plain(light))
            read_plain(light, x, y, count, c, channels[c]);
        else
            for (int i = 0; i < count; i++)
                channels[c][i] = light_at(light, x + i, y, c);
    }
}

bool fr_light_create_half(const fr_light *light, fr_light *half)
{
    *half = (fr_light){.width = fr_divide_up(light->width, 2),
                       .height = fr_divide_up(light->height, 2)};
    half->samples =
        calloc((size_t)half->height, (size_t)half->width * FR_LIGHT_CHANNELS * sizeof(float));
    return half->samples != NULL;
}

FR_VECTORISED void fr_light_add_to_half(const fr_light *light, int x, int y, int count,
                                        const float *restrict samples, float *restrict half_row)
{
    const float share = y % 2 == 0 && y + 1 == light->height ? 0.5F : 0.25F;
    for (ptrdiff_t i = 0; i < count / 2; i++)
        half_row[x / 2 + i] += share * (samples[2 * i] + samples[2 * i + 1]);
    if (count % 2)
        half_row[(x + count) / 2] += 2 * share * samples[count - 1];
}
