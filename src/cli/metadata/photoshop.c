#include "metadata/photoshop.h"

#include <string.h>

/* A resource is a signature, an identifier, a name after its length, and data after its size. The
 * last two are padded to even sizes. */
enum { IDENTIFIER_AT = 4, NAME_AT = 6, SIZE_SIZE = 4 };
enum { OLD_THUMBNAIL = 0x0409, THUMBNAIL = 0x040C };

static uint64_t even(uint64_t size)
{
    return size + size % 2;
}

/* Of the first resource; 0 if it is malformed. */
static size_t resource_size(span rest)
{
    if (rest.size <= NAME_AT)
        return 0;
    uint64_t header = NAME_AT + even(1U + rest.data[NAME_AT]) + SIZE_SIZE;
    if (header > rest.size)
        return 0;
    uint64_t size = header + get_be32(rest.data + header - SIZE_SIZE);
    if (size > rest.size)
        return 0;
    return (size_t)(size == rest.size ? size : even(size));
}

static bool is_thumbnail(span resource)
{
    int identifier = resource.data[IDENTIFIER_AT] << 8 | resource.data[IDENTIFIER_AT + 1];
    return starts_with(resource, TEXT("8BIM")) &&
           (identifier == THUMBNAIL || identifier == OLD_THUMBNAIL);
}

bool photoshop_drop_thumbnails(span *resources)
{
    size_t kept = 0;
    for (span rest = *resources; rest.size > 0;) {
        size_t size = resource_size(rest);
        if (size == 0 || !is_thumbnail(rest)) {
            size = size > 0 ? size : rest.size;
            memmove(resources->data + kept, rest.data, size);
            kept += size;
        }
        rest = span_after(rest, size);
    }
    bool dropped = kept < resources->size;
    resources->size = kept;
    return dropped;
}
