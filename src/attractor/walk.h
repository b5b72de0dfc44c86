/* Random iteration: the chaos game. */
#ifndef FR_ATTRACTOR_WALK_H
#define FR_ATTRACTOR_WALK_H

#include "attractor/system.h"
#include "core/arithmetic.h"

enum { FR_GUIDE_BITS = 12 };

/* Chooses maps with their probabilities. */
typedef struct fr_dice {
    const fr_system *system;
    uint64_t limits[FRACTILE_IFS_MAX_MAPS]; /* a 63-bit throw takes the first map it is below */
    uint16_t guide[1 << FR_GUIDE_BITS];     /* where to start looking, by the throw's top bits */
} fr_dice;

typedef struct fr_walk {
    fr_vector point;
    uint64_t random;
} fr_walk;

void fr_dice_prepare(fr_dice *dice, const fr_system *system);

/* A walk that has gone on until its start is forgotten. */
fr_walk fr_walk_start(const fr_dice *dice, uint64_t seed);

static inline void fr_walk_step(fr_walk *walk, const fr_dice *dice)
{
    const uint64_t thrown = fr_random(&walk->random) >> 1;
    int map = dice->guide[thrown >> (63 - FR_GUIDE_BITS)];
    while (thrown >= dice->limits[map])
        map++;
    walk->point = fr_apply(&dice->system->maps[map], walk->point);
}

#endif
