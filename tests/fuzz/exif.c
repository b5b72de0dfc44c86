/* Every EXIF edit, and the form that EXIF takes in a .fic file. */
#include <stdlib.h>
#include <string.h>

#include "fuzz.h"
#include "image/exif.h"
#include "image/metadata.h"

static void require(bool holds)
{
    if (!holds)
        abort();
}

static void edit(const uint8_t *data, size_t size)
{
    exif tiff = {malloc(size), size};
    require(tiff.data != NULL);
    memcpy(tiff.data, data, size);
    int orientation = exif_orientation(tiff);
    require(orientation >= ORIENTATION_UPRIGHT && orientation <= ORIENTATION_LAST);
    exif_mark_upright(tiff, 70000, 3);
    exif_scale_resolution(tiff, 0.125, 16);
    exif_set_size(tiff, 1, 2);

    memcpy(tiff.data, data, size);
    tiff.size = exif_keep_only_orientation(tiff);
    require(tiff.size <= size && exif_orientation(tiff) == orientation);
    free(tiff.data);
}

static void unpack_as_packed(const uint8_t *data, size_t size)
{
    const fractile_metadata item = {{'z', 'E', 'X', 'F'}, data, size};
    const fractile_info info = {.metadata = &item, .metadata_count = 1};
    metadata_list list = {0};
    problem why;
    require(unpack_metadata(&info, &list, &why) || list.count == 0);
    free_metadata(&list);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    if (size > 0)
        edit(data, size);
    unpack_as_packed(data, size);
    return 0;
}
