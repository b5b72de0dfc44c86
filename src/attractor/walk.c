#include "attractor/walk.h"

#include <math.h>

void fr_dice_prepare(fr_dice *dice, const fr_system *system)
{
    dice->system = system;
    double total = 0;
    int last = 0;
    for (int i = 0; i < system->count; i++) {
        total += system->probabilities[i];
        dice->limits[i] = (uint64_t)ldexp(total, 63);
        if (system->probabilities[i] > 0)
            last = i;
    }
    dice->limits[last] = UINT64_MAX; /* whatever rounding did to the total */

    uint16_t map = 0;
    for (uint64_t top = 0; top < FR_COUNT_OF(dice->guide); top++) {
        while (top << (63 - FR_GUIDE_BITS) >= dice->limits[map])
            map++;
        dice->guide[top] = map;
    }
}

fr_walk fr_walk_start(const fr_dice *dice, uint64_t seed)
{
    fr_walk walk = {.random = seed};
    for (int steps = (int)fr_steps_to_shrink(dice->system, 1e18); steps > 0; steps--)
        fr_walk_step(&walk, dice);
    return walk;
}
