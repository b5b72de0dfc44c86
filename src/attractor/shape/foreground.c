#include "attractor/shape/foreground.h"

#include "core/arithmetic.h"
#include "core/image.h"

/* The threshold lies this far from the weakest pixel to the strongest: low, to keep faint parts. */
#define THRESHOLD_SHARE 0.2
#define LEAST_TRANSPARENT_SHARE 0.02 /* less is rounded corners or the like */
#define DECISIVE_BORDER_SHARE 0.5

/* How dark, light or opaque a pixel is. Its strongest channel counts for half, so that deep blue
 * stands out from black, and yellow from white. */
static int strength(const fractile_image *image, fractile_foreground kind, int x, int y)
{
    const int colours = fr_colour_channels(image->channels), peak = fr_image_peak(image);
    if (kind == FRACTILE_FOREGROUND_OPAQUE)
        return fr_has_alpha(image->channels) ? fr_image_get(image, x, y, colours) : peak;
    int strongest = 0, total = 0;
    for (int channel = 0; channel < colours; channel++) {
        const int value = fr_image_get(image, x, y, channel);
        const int shown = kind == FRACTILE_FOREGROUND_LIGHT ? value : peak - value;
        strongest = fr_max(strongest, shown);
        total += shown;
    }
    return (strongest + total / colours) / 2;
}

bool fr_in_foreground(const fr_foreground *foreground, int x, int y)
{
    return !fr_is_hidden(foreground->image, x, y) &&
           strength(foreground->image, foreground->kind, x, y) > foreground->threshold;
}

static fr_foreground of_kind(const fractile_image *image, fractile_foreground kind)
{
    int low = fr_image_peak(image), high = 0;
    for (int y = 0; y < (int)image->height; y++) {
        for (int x = 0; x < (int)image->width; x++) {
            /* The colour under an alpha of 0 is arbitrary, and often black. */
            if (kind != FRACTILE_FOREGROUND_OPAQUE && fr_is_hidden(image, x, y))
                continue;
            const int value = strength(image, kind, x, y);
            low = fr_min(low, value);
            high = fr_max(high, value);
        }
    }
    return (fr_foreground){image, kind, low + (int)(THRESHOLD_SHARE * (high - low))};
}

static double share_of_picture(const fr_foreground *foreground)
{
    const int width = (int)foreground->image->width, height = (int)foreground->image->height;
    double count = 0;
    for (int y = 0; y < height; y++)
        for (int x = 0; x < width; x++)
            count += fr_in_foreground(foreground, x, y);
    return count / width / height;
}

static double share_of_border(const fr_foreground *foreground)
{
    const int width = (int)foreground->image->width, height = (int)foreground->image->height;
    double count = 0;
    for (int x = 0; x < width; x++)
        count += fr_in_foreground(foreground, x, 0) + fr_in_foreground(foreground, x, height - 1);
    for (int y = 0; y < height; y++)
        count += fr_in_foreground(foreground, 0, y) + fr_in_foreground(foreground, width - 1, y);
    return count / (2.0 * (width + height));
}

/* The background is whichever holds the border or, if a close crop shares that out, more pixels. */
static fr_foreground dark_or_light(const fractile_image *image)
{
    const fr_foreground dark = of_kind(image, FRACTILE_FOREGROUND_DARK);
    const fr_foreground light = of_kind(image, FRACTILE_FOREGROUND_LIGHT);
    double darkness = share_of_border(&dark) - share_of_border(&light);
    if (darkness > -DECISIVE_BORDER_SHARE && darkness < DECISIVE_BORDER_SHARE)
        darkness = share_of_picture(&dark) - share_of_picture(&light);
    return darkness > 0 ? light : dark;
}

fr_foreground fr_find_foreground(const fractile_image *image, fractile_foreground kind)
{
    if (kind != FRACTILE_FOREGROUND_AUTO)
        return of_kind(image, kind);
    const fr_foreground opaque = of_kind(image, FRACTILE_FOREGROUND_OPAQUE);
    const double share = share_of_picture(&opaque);
    return share > 0 && share < 1 - LEAST_TRANSPARENT_SHARE ? opaque : dark_or_light(image);
}
