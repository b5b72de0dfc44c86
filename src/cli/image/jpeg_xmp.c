#include <stdlib.h>

#include "image/jpeg_metadata.h"
#include "metadata/exif.h"
#include "metadata/xmp.h"

/* A part of an extension begins with the name of the whole, its size, and the part's offset. */
enum { NAME_SIZE = 32, TOTAL_AT = 32, OFFSET_AT = 36, PART_HEADER_SIZE = 40 };
enum { MAX_PARTS = 2048 }; /* twice what the largest packet needs */

typedef struct extension_parts {
    span parts[MAX_PARTS];
    size_t count;
    bool strays; /* segments that are no part of it */
} extension_parts;

static int by_offset(const void *first, const void *second)
{
    uint32_t a = get_be32(((const span *)first)->data + OFFSET_AT);
    uint32_t b = get_be32(((const span *)second)->data + OFFSET_AT);
    return (a > b) - (a < b);
}

/* If the packet names none, the first extension will do. */
static void find_parts(segment_range rest, span name, extension_parts *found)
{
    for (span part; next_segment(&rest, SEGMENT_XMP_EXTENSION, &part);) {
        bool sound = part.size > PART_HEADER_SIZE && found->count < MAX_PARTS;
        if (sound && name.size == 0)
            name = (span){part.data, NAME_SIZE};
        if (sound && starts_with(part, name))
            found->parts[found->count++] = part;
        else
            found->strays = true;
    }
    qsort(found->parts, found->count, sizeof *found->parts, by_offset);
}

/* Leaves it empty unless it is complete. Returns false if out of memory. */
static bool join_parts(const extension_parts *found, span *extension)
{
    for (size_t i = 0; i < found->count; i++)
        if (get_be32(found->parts[i].data + OFFSET_AT) == extension->size &&
            !append_span(extension, span_after(found->parts[i], PART_HEADER_SIZE)))
            return false;
    if (found->count > 0 && (get_be32(found->parts[0].data + TOTAL_AT) != extension->size ||
                             extension->size > FRACTILE_MAX_METADATA_SIZE))
        extension->size = 0;
    return true;
}

static bool gather_extension(segment_range header, span name, span *extension,
                             omission_list *omissions)
{
    extension_parts *found = calloc(1, sizeof *found);
    if (!found)
        return false;
    find_parts(header, name, found);
    bool done = join_parts(found, extension);
    if (done && (found->strays || (found->count > 0 && extension->size == 0)))
        leave_out(omissions, OMITTED_METADATA,
                  "extended XMP that is incomplete, too large or of another packet is left out");
    free(found);
    return done;
}

static bool add_packet(const jpeg_notes *notes, span packet, picture *loaded, problem *why)
{
    xmp_forget_extension(packet);
    if (notes->orientation != ORIENTATION_UPRIGHT) {
        xmp_mark_upright(packet);
        if (xmp_drop_thumbnails(packet))
            leave_out_turned_thumbnail(&loaded->omissions);
    }
    if (notes->was_cmyk)
        xmp_forget_inks(packet);
    return add_plain(&loaded->metadata, FRACTILE_METADATA_XMP, packet, why);
}

static bool add_extended(const jpeg_notes *notes, span packet, span extension, picture *loaded,
                         problem *why)
{
    span merged = xmp_merge(packet, extension);
    bool done = merged.size > 0 ? add_packet(notes, merged, loaded, why)
                                : add_packet(notes, packet, loaded, why) &&
                                      add_packet(notes, extension, loaded, why);
    free(merged.data);
    return done;
}

bool keep_jpeg_xmp(const jpeg_notes *notes, picture *loaded, problem *why)
{
    segment_range rest = notes->header;
    span packet;
    if (!next_segment(&rest, SEGMENT_XMP, &packet))
        packet = (span){0};
    span extension = {0};
    bool done =
        gather_extension(notes->header, xmp_extension_name(packet), &extension, &loaded->omissions)
            ? add_extended(notes, packet, extension, loaded, why)
            : OUT_OF_MEMORY(why);
    free(extension.data);
    while (done && next_segment(&rest, SEGMENT_XMP, &packet))
        done = add_packet(notes, packet, loaded, why);
    return done;
}
