/* The sequence of pictures that a code's operator makes from a start picture. */
#ifndef FR_DECODE_ITERATES_H
#define FR_DECODE_ITERATES_H

#include "compute/workspace.h"

/* A code's operator on a grid 2^zoom times as fine. It points into the code. */
typedef struct fr_code_operator {
    fr_operator map;
    fr_leaf_list zoomed[FR_MAX_PLANES]; /* the leaves, unless the code's own will do */
} fr_code_operator;

/* Of the iterates at that zoom, which are padded like the code. */
fr_layout fr_code_layout(const fr_code *code, int zoom);

/* Replaces `made`, which starts zeroed, and makes it the workspace's. Free it whatever the outcome.
 */
fractile_status fr_use_code(fr_workspace *space, const fr_code *code, int zoom,
                            fr_code_operator *made);
void fr_code_operator_free(fr_code_operator *made);

/* Applies T `count` times to FR_ITERATE, and may overwrite FR_RIVAL. The iterates are in integers,
 * so sooner or later they repeat, and from then on whole cycles are skipped. */
fractile_status fr_iterate(fr_workspace *space, int count);

#endif
