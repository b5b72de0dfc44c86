/* How far an attractor reaches, found before it is drawn. */
#ifndef FR_ATTRACTOR_OUTLINE_H
#define FR_ATTRACTOR_OUTLINE_H

#include "attractor/system.h"

enum { FR_OUTLINE_CAPACITY = 4096 };

typedef struct fr_outline {
    fr_vector points[FR_OUTLINE_CAPACITY];
    int count;
} fr_outline;

/* Points of the attractor whose convex hull is very nearly its own, however improbable its tips
 * are. For an unbounded system, a sample of the measure. */
void fr_find_outline(const fr_system *system, fr_outline *outline);

#endif
