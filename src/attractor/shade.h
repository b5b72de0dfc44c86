/* From what the methods find to the colours of an RGB image of the scene's size. */
#ifndef FR_ATTRACTOR_SHADE_H
#define FR_ATTRACTOR_SHADE_H

#include "attractor/methods.h"

/* Black where there are no hits, and the brighter the more there are. */
void fr_shade_hits(const uint32_t *hits, const fractile_image *image);

/* The attractor takes its hue from the address, and in space is lit. The rest glows by its escape
 * time, and is black where that is 0. */
void fr_shade_spots(const fr_scene *scene, const fr_spot *spots, const fractile_image *image);

#endif
