#include "options.h"

#include <fractile/metadata.h>

/* Of EXIF's TIFF structure. */
enum {
    DIRECTORY_POINTER_AT = 4,
    COUNT_SIZE = 2,
    ENTRY_SIZE = 12,
    ENTRY_VALUE_AT = 8,
    ORIENTATION_TAG = 274,
    LAST_ORIENTATION = 8
};

/* In the structure's byte order. What lies past its end reads as 0. */
static uint32_t number_at(const fractile_metadata *exif, uint64_t at, unsigned size)
{
    if (at + size > exif->size)
        return 0;
    const bool is_big_endian = exif->data[0] == 'M';
    uint32_t number = 0;
    for (unsigned i = 0; i < size; i++)
        number = number << 8 | exif->data[at + (is_big_endian ? i : size - 1 - i)];
    return number;
}

/* 0 if there is none. */
static uint32_t orientation_of(const fractile_metadata *exif)
{
    const uint64_t directory = number_at(exif, DIRECTORY_POINTER_AT, 4);
    uint64_t entry = directory + COUNT_SIZE;
    for (uint32_t left = number_at(exif, directory, COUNT_SIZE); left > 0; left--) {
        if (number_at(exif, entry, 2) == ORIENTATION_TAG)
            return number_at(exif, entry + ENTRY_VALUE_AT, 2);
        entry += ENTRY_SIZE;
    }
    return 0;
}

static bool find(fractile_context *context, const fractile_info *info, fractile_metadata_kind kind,
                 fractile_metadata *plain)
{
    return fractile_metadata_get(context, info->metadata, info->metadata_count, kind, plain) ==
               FRACTILE_OK &&
           plain->size > 0;
}

static void set_orientation(fractile_context *context, const fractile_info *info, GdkPixbuf *pixbuf)
{
    fractile_metadata exif;
    if (!find(context, info, FRACTILE_METADATA_EXIF, &exif))
        return;
    const uint32_t orientation = orientation_of(&exif);
    if (orientation >= 1 && orientation <= LAST_ORIENTATION)
        gdk_pixbuf_set_option(pixbuf, "orientation", (char[]){(char)('0' + orientation), '\0'});
    fractile_metadata_free(&exif);
}

static void set_profile(fractile_context *context, const fractile_info *info, GdkPixbuf *pixbuf)
{
    fractile_metadata profile;
    if (!find(context, info, FRACTILE_METADATA_PROFILE, &profile))
        return;
    g_autofree char *text = g_base64_encode(profile.data, profile.size);
    gdk_pixbuf_set_option(pixbuf, "icc-profile", text);
    fractile_metadata_free(&profile);
}

void set_options(fractile_context *context, const fractile_info *info, GdkPixbuf *pixbuf)
{
    set_orientation(context, info, pixbuf);
    /* A pixbuf is RGB, to which a grey picture's profile does not apply. */
    if (info->channels > 2)
        set_profile(context, info, pixbuf);
}
