/* What travels with a picture. Each item is the payload of the PNG chunk that its tag names. */
#ifndef CLI_IMAGE_METADATA_H
#define CLI_IMAGE_METADATA_H

#include "problem.h"

/* No deflate stream inflates to more than this many times its size. */
enum { MAX_DEFLATE_RATIO = 1032 };

/* Starts zeroed, and owns its items' bytes. */
typedef struct metadata_list {
    fractile_metadata *items;
    size_t count, capacity;
} metadata_list;

void free_metadata(metadata_list *list);

/* Copies the bytes. Passes over an unknown tag, a wrong size, and a second item of a kind that
 * allows only one. Returns false if out of memory, as the next three do. */
bool add_metadata(metadata_list *list, const char tag[4], const uint8_t *data, size_t size);

/* An item of `prefix` and then the bytes, deflated or as they are. */
bool add_deflated(metadata_list *list, const char tag[4], const void *prefix, size_t prefix_size,
                  const uint8_t *data, size_t size);
bool add_prefixed(metadata_list *list, const char tag[4], const void *prefix, size_t prefix_size,
                  const uint8_t *data, size_t size);

/* Pixels a metre, or, unless `metric`, only their proportion. */
bool add_resolution(metadata_list *list, double across, double down, bool metric);

/* Leaves what changes how the picture looks. */
void strip_metadata(metadata_list *list);

/* To the form that a .fic file holds, in which EXIF and text may be deflated, and back. */
bool pack_metadata(metadata_list *list, problem *why);
bool unpack_metadata(const fractile_info *info, metadata_list *list, problem *why);

/* The items' bytes together. */
size_t metadata_size(const metadata_list *list);

/* Keeps the size in print when a picture of `info`'s size is decoded as `image`. */
void rescale_metadata(metadata_list *list, const fractile_info *info, const fractile_image *image);

#endif
