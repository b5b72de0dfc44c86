#include "image/inks.h"

enum { BLACK = 3, INK_COUNT = 4 };

static void convert_plainly(const uint8_t *inks, uint8_t *rgb, uint32_t count)
{
    for (; count > 0; count--, inks += INK_COUNT)
        for (int ink = 0; ink < BLACK; ink++)
            *rgb++ = (uint8_t)((inks[ink] * inks[BLACK] + UINT8_MAX / 2) / UINT8_MAX);
}

#if HAVE_LCMS

#include <lcms2.h>

ink_transform *open_ink_transform(span profile, const char **obstacle)
{
    cmsHPROFILE inks = cmsOpenProfileFromMem(profile.data, (cmsUInt32Number)profile.size);
    cmsHPROFILE screen = cmsCreate_sRGBProfile();
    cmsHTRANSFORM transform = NULL;
    if (inks && screen)
        transform =
            cmsCreateTransform(inks, TYPE_CMYK_8_REV, screen, TYPE_RGB_8, INTENT_PERCEPTUAL, 0);
    if (inks)
        cmsCloseProfile(inks);
    if (screen)
        cmsCloseProfile(screen);
    *obstacle = "it is damaged or not for CMYK";
    return transform;
}

void close_ink_transform(ink_transform *transform)
{
    if (transform)
        cmsDeleteTransform(transform);
}

void convert_inks(ink_transform *transform, const uint8_t *inks, uint8_t *rgb, uint32_t count)
{
    if (transform)
        cmsDoTransform(transform, inks, rgb, count);
    else
        convert_plainly(inks, rgb, count);
}

#else

ink_transform *open_ink_transform(span profile, const char **obstacle)
{
    (void)profile;
    *obstacle = "this build lacks Little CMS";
    return NULL;
}

void close_ink_transform(ink_transform *transform)
{
    (void)transform;
}

void convert_inks(ink_transform *transform, const uint8_t *inks, uint8_t *rgb, uint32_t count)
{
    (void)transform;
    convert_plainly(inks, rgb, count);
}

#endif
