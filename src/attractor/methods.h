/* The three ways to find which pixels an attractor covers. Each fills a zeroed array that has an
 * entry for every pixel of the scene, row by row. */
#ifndef FR_ATTRACTOR_METHODS_H
#define FR_ATTRACTOR_METHODS_H

#include "attractor/scene.h"

enum { FR_ALL_QUARTERS = 15 };

/* What the set methods learn about a pixel. */
typedef struct fr_spot {
    float depth;   /* z of the nearest point of the attractor */
    float address; /* from 0 to 1: which copy of the attractor it is in, and which copy of that */
    float time;    /* from 0 to 1: how long a point outside took to escape */
    uint8_t quarters; /* a bit for each quarter of the pixel that the attractor meets */
} fr_spot;

/* Each copy gets the middle of its own stretch of addresses, so that neighbours stand apart. */
#define FR_ADDRESS_SPREAD 0.7

static inline double fr_address_under(int map, int map_count, double address)
{
    return (map + 0.5 + FR_ADDRESS_SPREAD * (address - 0.5)) / map_count;
}

/* Counts where a random orbit of `points` points lands. */
fractile_status fr_play_chaos(fractile_context *context, const fr_scene *scene, uint64_t seed,
                              uint64_t points, uint32_t *hits);

/* `iterations` is as in fractile_render_settings. */
fractile_status fr_iterate_sets(fractile_context *context, const fr_scene *scene, int iterations,
                                fr_spot *spots);

fractile_status fr_time_escapes(fractile_context *context, const fr_scene *scene, fr_spot *spots);

#endif
