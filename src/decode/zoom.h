/* A code's leaves as T takes them: on a grid 2^zoom times as fine, and with singles apart. */
#ifndef FR_DECODE_ZOOM_H
#define FR_DECODE_ZOOM_H

#include "format/code.h"

/* Makes leaves that cover `target`, the zoomed size rounded up, for a zoom other than 0. The caller
 * frees `zoomed->leaves`, whatever the outcome. */
fractile_status fr_zoom_leaves(fractile_context *context, const fr_code *code, int plane, int zoom,
                               fr_box target, fr_leaf_list *zoomed);

#endif
