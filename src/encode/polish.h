/* Choosing the leaves' maps again, once the partition and the means are final. The work's pool is
 * then the code's own attractor, and its mosaic the code's own. */
#ifndef FR_ENCODE_POLISH_H
#define FR_ENCODE_POLISH_H

#include "encode/matcher.h"

/* Fills in a range for each leaf, with its present map among the candidates. */
fractile_status fr_search_again(fr_matcher *matcher, const fr_plane_work *work,
                                const fr_plane_code *code, fr_range *ranges);

void fr_choose_again(const fr_plane_work *work, fr_range *ranges, fr_plane_code *code);

#endif
