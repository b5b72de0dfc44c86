/* A tile's stream: the mosaics of all planes, the maps of their large leaves, and then those of the
 * small ones. Tiles can be coded at the same time, but all mosaics must be done before any maps. */
#ifndef FR_FORMAT_TILE_H
#define FR_FORMAT_TILE_H

#include "format/layers.h"

/* Appends to each plane's corners. Explains no error. */
fractile_status fr_read_tile_mosaics(fr_coder *coder, const fr_code *code, size_t tile,
                                     fr_bytes corners[FR_MAX_PLANES]);

/* Fills in a leaf for each corner. `layers` include the large maps. False if the stream is damaged.
 */
bool fr_read_tile_maps(fr_coder *coder, const fr_code *code, size_t tile,
                       const fr_bytes corners[FR_MAX_PLANES], fr_leaf *const leaves[FR_MAX_PLANES],
                       fr_map_layer layers);

/* The decisions use `weights`, where an observer can tell them apart. */
void fr_write_tile_mosaics(fr_coder *coder, const fr_code *code, size_t tile,
                           fr_weight_set weights[FR_WEIGHT_SETS]);
void fr_write_tile_maps(fr_coder *coder, const fr_code *code, size_t tile,
                        fr_weight_set weights[FR_WEIGHT_SETS]);

#endif
