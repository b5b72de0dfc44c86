/* The picture that the benchmark uses when it is given none. */
#ifndef FR_BENCH_SCENE_H
#define FR_BENCH_SCENE_H

#include "core/context.h"

/* RGB, and always the same. */
fractile_status fr_paint_scene(fractile_context *context, int side, fractile_image *image);

#endif
