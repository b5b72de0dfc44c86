/* Choosing each patch's rule, and which fits are worth storing. */
#ifndef FR_PROJECTED_TYPES_H
#define FR_PROJECTED_TYPES_H

#include "projected/points.h"

/* Fits matrices to the patches, then gives each patch the rule that suits it, and updates `rules`.
 * With `afresh`, the patches are first grouped by the direction of their edges instead of by the
 * rules that they have. `searches` has one entry for each of the code's surfaces. */
fractile_status fr_improve_types(fractile_context *context, fr_projected_code *code,
                                 fr_plane_search *searches, bool afresh,
                                 fr_rule rules[FR_MAX_RULES]);

#endif
