/* A patch cut out of its surface, with what it should look like, for trying rules on. */
#ifndef FR_PROJECTED_SPECIMEN_H
#define FR_PROJECTED_SPECIMEN_H

#include "projected/points.h"
#include "projected/window.h"

enum { FR_SPECIMEN_SIDE = 4 * FR_PATCH_SIDE };

/* Where a patch of the quadtree is. Its plane's gradient must be freshly measured. */
typedef struct fr_place {
    const fr_plane_search *search;
    int level, column, row;
} fr_place;

/* A leaf is followed for two subdivisions, after which its rule changes little. A split patch is
 * followed for one, after which its children's rules take over. */
typedef struct fr_specimen {
    fr_window control;
    int depth;
    int width, height; /* of the part inside the picture, after `depth` subdivisions */
    float wanted[FR_SPECIMEN_SIDE][FR_SPECIMEN_SIDE];
    float weight; /* turns squared misses into bits */
} fr_specimen;

/* How far each point falls short of what is wanted; zero outside the picture. */
typedef struct fr_misses {
    float points[FR_SPECIMEN_SIDE][FR_SPECIMEN_SIDE];
} fr_misses;

static inline fr_patch *fr_patch_in(const fr_place *place)
{
    return fr_patch_at(&place->search->surface->levels[place->level], place->column, place->row);
}

void fr_take_specimen(const fr_place *place, fr_specimen *specimen);

/* Takes a split patch's offsets out of what is wanted, which leaves the rule's own share. */
void fr_discount_offsets(const fr_place *place, fr_specimen *specimen);

void fr_find_misses(const fr_specimen *specimen, const fr_real_rule *rule, fr_misses *misses);

#endif
