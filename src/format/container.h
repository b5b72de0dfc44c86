/* The .fic container: a header, tagged chunks, a model's payload and a checksum. */
#ifndef FR_FORMAT_CONTAINER_H
#define FR_FORMAT_CONTAINER_H

#include "format/colour.h"
#include "format/constants.h"
#include "format/model.h"
#include "format/span.h"

/* Everything points into memory that belongs to someone else. */
typedef struct fr_container {
    int version;
    int width, height, channels, depth;
    fr_value_range range;
    fractile_model model;
    bool subsampled;
    fr_span chunks; /* the metadata, as stored */
    fr_span alpha;
    fr_span payload;
} fr_container;

fractile_status fr_container_read(fractile_context *context, const uint8_t *data, size_t size,
                                  fr_container *container);
/* Only the size, channels and depth, from a file's first bytes. The limits are not applied. */
fractile_status fr_container_probe(fractile_context *context, const uint8_t *data, size_t size,
                                   fr_container *container);
fractile_status fr_container_write(fractile_context *context, const fr_container *container,
                                   fr_bytes *file);

/* The size of the file that fr_container_write() would make. */
size_t fr_container_size(const fr_container *container);

fr_payload fr_container_payload(const fr_container *container);

void fr_put_chunk(fr_bytes *chunks, const fractile_metadata *metadata);

/* Takes the first chunk off `chunks`. False if there is no whole one. */
bool fr_take_chunk(fr_span *chunks, fractile_metadata *metadata);

/* CRC-32, as in PNG. A file ends with that of all the bytes before, lowest byte first. */
uint32_t fr_checksum(const uint8_t *data, size_t size);

#endif
