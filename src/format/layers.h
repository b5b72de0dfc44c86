/* One plane of one tile on its way through the coder, in layers: the mosaic, then the maps with
 * their residuals. Writing also measures, if that is the coder's mode. */
#ifndef FR_FORMAT_LAYERS_H
#define FR_FORMAT_LAYERS_H

#include "format/neighbourhood.h"

/* Both paint the syntax's mosaic. Reading appends the leaves' corners, which with the mosaic say
 * all about them in a twelfth of the room. It explains no error. */
fractile_status fr_read_root(fr_coder *shared, const fr_syntax *syntax, size_t root,
                             fr_bytes *corners);
void fr_write_mosaic(fr_coder *coder, const fr_syntax *syntax, const fr_leaf *leaves);

size_t fr_corner_count(const fr_bytes *corners);

/* Makes flat leaves of the corners of all the syntax's roots. */
void fr_list_leaves(const fr_syntax *syntax, const fr_bytes *corners, fr_leaf *leaves);

typedef enum fr_map_layer {
    FR_LARGE_MAPS = 1,
    FR_SMALL_MAPS = 2,
    FR_ALL_MAPS = FR_LARGE_MAPS | FR_SMALL_MAPS
} fr_map_layer;

/* A pass over consecutive leaves, which skips those of other layers. */
typedef struct fr_map_run {
    fr_leaf *next;
    fr_map_layer layer;
    fr_history history; /* starts zeroed */
} fr_map_run;

/* Both go on for `count` leaves, and need the whole mosaic. False if the stream is damaged. */
bool fr_read_maps(fr_coder *coder, const fr_syntax *syntax, fr_map_run *run, size_t count);
void fr_write_maps(fr_coder *coder, const fr_syntax *syntax, fr_map_run *run, size_t count);

#endif
