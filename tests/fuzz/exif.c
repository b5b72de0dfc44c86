/* Every edit of EXIF, of Photoshop's resources and of a profile, and the items that hold them. */
#include <stdlib.h>

#include "metadata/exif.h"
#include "metadata/list.h"
#include "metadata/photoshop.h"
#include "metadata/profile.h"
#include "parsers.h"

static span copy_of(span bytes)
{
    span copy = {0};
    require(append_span(&copy, bytes));
    return copy;
}

static void edit_exif(span tiff)
{
    int orientation = exif_orientation(tiff);
    require(orientation >= ORIENTATION_UNKNOWN && orientation <= ORIENTATION_LAST);
    exif_mark_upright(tiff, orientation, 70000, 3);
    exif_scale_resolution(tiff, 0.125, 16);
    exif_set_size(tiff, 1, 2);
    (void)exif_thumbnail_is_outside(tiff);
    exif_drop_thumbnail(&tiff);
    free(tiff.data);

    uint8_t minimal[MINIMAL_EXIF_SIZE];
    make_minimal_exif(minimal, orientation);
    require(exif_orientation(span_of(minimal, sizeof minimal)) == orientation);
}

static void edit_resources(span resources)
{
    photoshop_drop_thumbnails(&resources);
    free(resources.data);
}

static void edit_profile(span profile)
{
    bool was_sound = !profile_fault(profile, 3);
    require(repair_profile(&profile));
    require(!was_sound || !profile_fault(profile, 3));
    free(profile.data);
}

static void read_as(fractile_context *context, const char *tag, span bytes)
{
    const fractile_metadata item = {{tag[0], tag[1], tag[2], tag[3]}, bytes.data, bytes.size};
    for (int kind = 0; kind <= FRACTILE_METADATA_IPTC; kind++) {
        fractile_metadata plain;
        require(fractile_metadata_get(context, &item, 1, kind, &plain) == FRACTILE_OK ||
                !plain.data);
        fractile_metadata_free(&plain);
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static const char *const tags[] = {"eXIf", "zEXF", "iCCP", "tEXt", "zTXt", "iTXt", "zITX"};
    span bytes = span_of(data, size);
    edit_exif(copy_of(bytes));
    edit_resources(copy_of(bytes));
    edit_profile(copy_of(bytes));
    fractile_context *context = fuzz_context();
    for (size_t i = 0; i < COUNT_OF(tags); i++)
        read_as(context, tags[i], bytes);
    fractile_context_destroy(context);
    return 0;
}
