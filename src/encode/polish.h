/* Choosing the leaves' maps again, for a partition that is final. */
#ifndef FR_ENCODE_POLISH_H
#define FR_ENCODE_POLISH_H

#include "encode/matcher.h"

/* The work's pool is the code's own attractor, and its mosaic the code's own. */
fractile_status fr_polish(fr_matcher *matcher, const fr_plane_work *work, fr_plane_code *code);

#endif
