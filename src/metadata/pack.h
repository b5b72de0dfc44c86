#ifndef FR_METADATA_PACK_H
#define FR_METADATA_PACK_H

#include "metadata/item.h"

/* Appends a zlib stream. */
void fr_append_deflated(fr_bytes *bytes, const uint8_t *data, size_t size);

#endif
