/* How large a decode comes out. */
#ifndef FR_API_OUTPUT_SIZE_H
#define FR_API_OUTPUT_SIZE_H

#include "format/container.h"

typedef struct fr_output_size {
    int width, height;
} fr_output_size;

/* Refuses settings that make no sense. The limit on pixels is not applied. */
fractile_status fr_choose_size(fractile_context *context, const fr_container *container,
                               const fractile_decode_settings *settings, fr_output_size *size);

#endif
