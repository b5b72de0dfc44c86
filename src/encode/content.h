/* What the host can tell of a picture at a glance. */
#ifndef FR_ENCODE_CONTENT_H
#define FR_ENCODE_CONTENT_H

#include "core/plane.h"

/* Whether much of it is exactly flat, as in screenshots and diagrams. */
bool fr_looks_drawn(const fr_plane *luma);

/* Whether subsampling chroma would lose more than coding all of it costs, at the rate control's
 * step. The picture is not subsampled. */
bool fr_needs_full_chroma(const fr_picture *picture, double step);

/* The largest alpha of each 4x4 cell, from 0 to 255; with `all_or_nothing`, only those two. Cells
 * beyond the image repeat its edge. */
void fr_measure_opacity(const fractile_image *image, bool all_or_nothing, int columns, int rows,
                        uint8_t *opacity);

#endif
