#include "image/png_chunks.h"

#include "console.h"
#include "metadata/profile.h"

enum { GREY_BACKGROUND_SIZE = 2, COLOUR_BACKGROUND_SIZE = 6 };

static bool all_bits_are_significant(const png_place *place, span bits)
{
    for (size_t i = 0; i < bits.size; i++)
        if (bits.data[i] != (place->indexed ? 8 : place->depth))
            return false;
    return true;
}

/* iDOT is Apple's index into the compressed rows. */
static bool says_nothing(const png_place *place, const char tag[4], span bytes)
{
    return is_tag(tag, "iDOT") || (is_tag(tag, "sBIT") && all_bits_are_significant(place, bytes));
}

static void leave_out_unknown(omission_list *omissions, const char tag[4])
{
    if (is_tag(tag, "acTL") || is_tag(tag, "fcTL") || is_tag(tag, "fdAT"))
        leave_out(omissions, OMITTED_ANIMATION, "an animated PNG: only its still picture is read");
    else if (is_tag(tag, "gmAP") || is_tag(tag, "gdAT"))
        leave_out(omissions, OMITTED_GAIN_MAP, "the HDR gain map is left out");
    else
        leave_out(omissions, OMITTED_METADATA, "the %.4s chunk is left out", tag);
}

/* For the samples that a palette or a low depth has become. Empty if it is malformed. */
static span expand_background(const png_place *place, span stored,
                              uint8_t expanded[COLOUR_BACKGROUND_SIZE])
{
    if (place->indexed) {
        if (stored.size != 1 || 3U * stored.data[0] >= place->palette.size)
            return (span){0};
        for (size_t channel = 0; channel < 3; channel++)
            expanded[2 * channel + 1] = place->palette.data[3U * stored.data[0] + channel];
        return (span){expanded, COLOUR_BACKGROUND_SIZE};
    }
    if (stored.size != (place->colour ? COLOUR_BACKGROUND_SIZE : GREY_BACKGROUND_SIZE))
        return (span){0};
    if (place->depth >= 8)
        return stored;
    expanded[1] = (uint8_t)(stored.data[1] * UINT8_MAX / ((1 << place->depth) - 1));
    return (span){expanded, GREY_BACKGROUND_SIZE};
}

/* Why a chunk of a kind that is kept has no effect; NULL if it has. */
static const char *fault_of(const png_place *place, const metadata_list *list, const char tag[4],
                            span bytes)
{
    if (role_of_chunk(tag) == CHUNK_COLOUR && (place->after_pixels || place->palette.size > 0))
        return "out of place";
    if (takes_chunk(list, tag, bytes.size))
        return NULL;
    return bytes.size > 0 && find_item(list, tag) ? "repeated" : "malformed";
}

bool take_png_chunk(const png_place *place, const char tag[4], span bytes, picture *loaded,
                    problem *why)
{
    metadata_list *list = &loaded->metadata;
    if (role_of_chunk(tag) == CHUNK_NOT_KEPT) {
        if (!says_nothing(place, tag, bytes))
            leave_out_unknown(&loaded->omissions, tag);
        return true;
    }
    uint8_t background[COLOUR_BACKGROUND_SIZE] = {0};
    if (is_tag(tag, "bKGD"))
        bytes = expand_background(place, bytes, background);
    const char *fault = fault_of(place, list, tag, bytes);
    if (fault) {
        leave_out(&loaded->omissions, is_tag(tag, "iCCP") ? OMITTED_PROFILE : OMITTED_METADATA,
                  "the %.4s chunk is %s, so readers ignore it, and it is left out", tag, fault);
        return true;
    }
    bool stays_late = place->after_pixels && role_of_chunk(tag) == CHUNK_LAYOUT;
    return (!stays_late || add_chunk(list, PIXELS_TAG, (span){0}, why)) &&
           add_chunk(list, tag, bytes, why);
}

bool check_png_profile(picture *loaded, problem *why)
{
    const fractile_metadata *item = find_item(&loaded->metadata, "iCCP");
    if (!item)
        return true;
    fractile_metadata profile;
    if (!get_plain(loaded->metadata.context, item, 1, FRACTILE_METADATA_PROFILE, &profile, why))
        return false;
    const char *fault = profile_fault(bytes_of(&profile), loaded->image.channels);
    if (fault)
        print_warning(loaded->omissions.file,
                      "the colour profile %s, so readers of PNG ignore it; it is kept as it is",
                      fault);
    fractile_metadata_free(&profile);
    return true;
}
