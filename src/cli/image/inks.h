/* CMYK to RGB. The inks come inverted, as libjpeg gives them: 255 is none. */
#ifndef CLI_IMAGE_INKS_H
#define CLI_IMAGE_INKS_H

#include "span.h"

typedef struct ink_transform ink_transform;

/* To sRGB, through the inks' profile. Returns NULL if it cannot be, and then sets `obstacle`. */
ink_transform *open_ink_transform(span profile, const char **obstacle);
void close_ink_transform(ink_transform *transform);

/* Without a transform, each ink simply takes its share of the light. */
void convert_inks(ink_transform *transform, const uint8_t *inks, uint8_t *rgb, uint32_t count);

#endif
