#include "metadata/revise.h"

#include <math.h>

#include "metadata/exif.h"
#include "metadata/xmp.h"

static int noted_orientation(const fractile_metadata *item)
{
    span text = bytes_of(item);
    if (is_tag(item->tag, "orNT"))
        return valid_orientation(text.data[0]);
    if (is_tag(item->tag, "tEXt") && skip_prefix(&text, SIGNATURE("exif:Orientation")) &&
        text.size == 1)
        return valid_orientation(text.data[0] - (uint32_t)'0');
    return ORIENTATION_UNKNOWN;
}

/* Asks item by item, since a file may hold several of a kind, of which only one knows. */
static bool seek_orientation(const metadata_list *list, fractile_metadata_kind kind,
                             int (*orientation_in)(span), int *orientation, problem *why)
{
    for (size_t i = 0; i < list->count && *orientation == ORIENTATION_UNKNOWN; i++) {
        fractile_metadata plain;
        if (!get_plain(list->context, &list->items[i], 1, kind, &plain, why))
            return false;
        *orientation = orientation_in(bytes_of(&plain));
        fractile_metadata_free(&plain);
    }
    return true;
}

bool find_orientation(const metadata_list *list, int *orientation, problem *why)
{
    const fractile_metadata *standard = find_item(list, "eXIf");
    *orientation = standard ? exif_orientation(bytes_of(standard)) : ORIENTATION_UNKNOWN;
    if (!seek_orientation(list, FRACTILE_METADATA_EXIF, exif_orientation, orientation, why) ||
        !seek_orientation(list, FRACTILE_METADATA_XMP, xmp_orientation, orientation, why))
        return false;
    for (size_t i = 0; i < list->count && *orientation == ORIENTATION_UNKNOWN; i++)
        *orientation = noted_orientation(&list->items[i]);
    return true;
}

static bool affects_appearance(const fractile_metadata *item)
{
    if (is_tag(item->tag, "pHYs")) /* only if the pixels are not square */
        return get_be32(item->data) != get_be32(item->data + RESOLUTION_DOWN_AT);
    return role_of_chunk(item->tag) == CHUNK_COLOUR;
}

bool strip_metadata(metadata_list *list, problem *why)
{
    int orientation = ORIENTATION_UNKNOWN;
    if (!find_orientation(list, &orientation, why))
        return false;
    size_t kept = 0;
    bool after_pixels = false;
    for (size_t i = 0; i < list->count; i++) {
        after_pixels |= is_tag(list->items[i].tag, PIXELS_TAG);
        if (!after_pixels && affects_appearance(&list->items[i]))
            list->items[kept++] = list->items[i];
        else
            fractile_metadata_free(&list->items[i]);
    }
    list->count = kept;
    uint8_t tiff[MINIMAL_EXIF_SIZE];
    make_minimal_exif(tiff, orientation);
    return orientation <= ORIENTATION_UPRIGHT ||
           add_chunk(list, "eXIf", span_of(tiff, sizeof tiff), why);
}

static bool replace_xmp(metadata_list *list, size_t index, span packet, problem *why)
{
    if (!add_plain(list, FRACTILE_METADATA_XMP, packet, why))
        return false;
    fractile_metadata_free(&list->items[index]);
    list->items[index] = list->items[--list->count];
    return true;
}

bool forget_attachments(metadata_list *list, problem *why)
{
    bool done = true;
    for (size_t i = 0; done && i < list->count; i++) {
        fractile_metadata xmp;
        done =
            get_plain(list->context, &list->items[i], 1, FRACTILE_METADATA_XMP, &xmp, why) &&
            (!xmp_forget_attachments(bytes_of(&xmp)) || replace_xmp(list, i, bytes_of(&xmp), why));
        fractile_metadata_free(&xmp);
    }
    return done;
}

static void scale_density(uint8_t *density, double factor)
{
    put_density(density, get_be32(density) * factor);
}

void rescale_metadata(metadata_list *list, const fractile_info *info, const fractile_image *image)
{
    if (image->width == info->width && image->height == info->height)
        return;
    double across = (double)image->width / info->width;
    double down = (double)image->height / info->height;
    /* Sides rounded to whole pixels must not make square pixels oblong. */
    if (fabs(across - down) <= 0.5 / info->width + 0.5 / info->height)
        across = down = info->width > info->height ? across : down;

    const fractile_metadata *item = find_item(list, "pHYs");
    if (item && item->data[RESOLUTION_UNIT_AT] != 0) {
        scale_density(bytes_of(item).data, across);
        scale_density(bytes_of(item).data + RESOLUTION_DOWN_AT, down);
    }
    item = find_item(list, "eXIf");
    if (item) {
        exif_scale_resolution(bytes_of(item), across, down);
        exif_set_size(bytes_of(item), image->width, image->height);
    }
}
