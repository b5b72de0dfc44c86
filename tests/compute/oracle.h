/* The search and the operator by brute force, from their definitions in search.h and leaf.h.
 * No code is shared with any back end. */
#ifndef FR_TESTS_COMPUTE_ORACLE_H
#define FR_TESTS_COMPUTE_ORACLE_H

#include "compute/operator.h"
#include "compute/search.h"

void oracle_search(const fr_plane *plane, const fr_search *search, const fr_probe *probe,
                   fr_match *match);

void oracle_apply(const fr_operator *map, const fr_picture *before, const fr_picture *after);

#endif
