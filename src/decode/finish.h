/* What is done to an iterate at another size than the coded one, before it is shown. */
#ifndef FR_DECODE_FINISH_H
#define FR_DECODE_FINISH_H

#include "compute/operator.h"
#include "format/code.h"

/* In place. `map` has the leaves at that zoom. */
fractile_status fr_finish_zoomed(fractile_context *context, const fr_code *code,
                                 const fr_operator *map, int zoom, const fr_picture *picture);

#endif
