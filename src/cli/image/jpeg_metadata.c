#include "image/jpeg_metadata.h"

#include <ctype.h>
#include <stdlib.h>

#include "metadata/exif.h"
#include "metadata/photoshop.h"
#include "metadata/profile.h"
#include "metadata/xmp.h"

enum { MAX_NAME_SHOWN = 32 };

static int first_orientation(segment_range rest, segment_kind kind, int (*orientation_in)(span))
{
    int orientation = ORIENTATION_UNKNOWN;
    for (span payload; orientation == ORIENTATION_UNKNOWN && next_segment(&rest, kind, &payload);)
        orientation = orientation_in(payload);
    return orientation;
}

int find_jpeg_orientation(segment_range header)
{
    int orientation = first_orientation(header, SEGMENT_EXIF, exif_orientation);
    if (orientation == ORIENTATION_UNKNOWN)
        orientation = first_orientation(header, SEGMENT_XMP, xmp_orientation);
    return orientation == ORIENTATION_UNKNOWN ? ORIENTATION_UPRIGHT : orientation;
}

static segment_range all_segments(const jpeg_notes *notes)
{
    return (segment_range){notes->header.first, NULL};
}

/* One that is beyond repair is still kept, for the readers that can make something of it. */
static bool add_profile(span profile, picture *loaded, problem *why)
{
    if (profile.size == 0)
        return true;
    if (!profile_suits(profile, loaded->image.channels)) {
        leave_out(&loaded->omissions, OMITTED_PROFILE,
                  "the colour profile is damaged or for another colour space, and is left out; "
                  "colours may shift");
        return true;
    }
    const char *fault = profile_fault(profile, loaded->image.channels);
    if (fault)
        leave_out(&loaded->omissions, OMITTED_PROFILE,
                  "the colour profile %s, so readers of PNG will ignore it; colours may shift",
                  fault);
    return add_plain(&loaded->metadata, FRACTILE_METADATA_PROFILE, profile, why);
}

static bool keep_profile(const jpeg_notes *notes, picture *loaded, problem *why)
{
    span profile = {0};
    bool done = gather_profile(notes->header, &profile) && repair_profile(&profile)
                    ? add_profile(profile, loaded, why)
                    : OUT_OF_MEMORY(why);
    free(profile.data);
    return done;
}

/* EXIF that is too large for one segment goes on in the next ones, without a new TIFF header. */
static bool gather_exif(segment_range rest, span *tiff, omission_list *omissions)
{
    for (span part; next_segment(&rest, SEGMENT_EXIF, &part);) {
        if (!is_exif(*tiff) && is_exif(part))
            tiff->size = 0;
        if (tiff->size > 0 && is_exif(part)) {
            if (starts_with(*tiff, part))
                continue;
            leave_out(omissions, OMITTED_METADATA, "a second set of EXIF is left out");
            break;
        }
        if (!append_span(tiff, part))
            return false;
    }
    return true;
}

/* The bound leaves room for the hexadecimal form that IPTC takes. */
static bool add_if_it_fits(fractile_metadata_kind kind, const char *name, span bytes,
                           picture *loaded, problem *why)
{
    if (bytes.size <= FRACTILE_MAX_METADATA_SIZE / 4)
        return add_plain(&loaded->metadata, kind, bytes, why);
    leave_out(&loaded->omissions, OMITTED_METADATA,
              "%zu bytes of %s are too many, and are left out", bytes.size, name);
    return true;
}

static bool keep_exif(const jpeg_notes *notes, picture *loaded, problem *why)
{
    span tiff = {0};
    bool done = gather_exif(notes->header, &tiff, &loaded->omissions) || OUT_OF_MEMORY(why);
    if (exif_thumbnail_is_outside(tiff)) /* whatever holds it is reported by itself */
        exif_drop_thumbnail(&tiff);
    if (notes->orientation != ORIENTATION_UPRIGHT) {
        exif_mark_upright(tiff, notes->orientation, loaded->image.width, loaded->image.height);
        if (exif_drop_thumbnail(&tiff))
            leave_out_turned_thumbnail(&loaded->omissions);
    }
    done = done && add_if_it_fits(FRACTILE_METADATA_EXIF, "EXIF", tiff, loaded, why);
    free(tiff.data);
    return done;
}

static bool keep_iptc(const jpeg_notes *notes, picture *loaded, problem *why)
{
    span resources = {0};
    segment_range rest = all_segments(notes);
    bool done = true;
    for (span part; done && next_segment(&rest, SEGMENT_PHOTOSHOP, &part);)
        done = append_span(&resources, part) || OUT_OF_MEMORY(why);
    if (notes->orientation != ORIENTATION_UPRIGHT && photoshop_drop_thumbnails(&resources))
        leave_out_turned_thumbnail(&loaded->omissions);
    done = done && add_if_it_fits(FRACTILE_METADATA_IPTC, "IPTC", resources, loaded, why);
    free(resources.data);
    return done;
}

static bool keep_comments(const jpeg_notes *notes, picture *loaded, problem *why)
{
    segment_range rest = all_segments(notes);
    for (span comment; next_segment(&rest, SEGMENT_COMMENT, &comment);) {
        span text = {comment.data, span_find(comment, TEXT("\0"))};
        if (!is_padding(span_after(comment, text.size)))
            leave_out(&loaded->omissions, OMITTED_METADATA,
                      "what is not text in a comment is left out");
        if (!add_comment(&loaded->metadata, text, why))
            return false;
    }
    return true;
}

static void leave_out_segment(jpeg_saved_marker_ptr segment, const char *reason, picture *loaded)
{
    int length = 0;
    while (length < MAX_NAME_SHOWN && (unsigned)length < segment->data_length &&
           isprint(segment->data[length]))
        length++;
    leave_out(&loaded->omissions, OMITTED_METADATA, "an APP%d segment ('%.*s')%s is left out",
              segment->marker - JPEG_APP0, length, (const char *)segment->data, reason);
}

/* Viewers ignore EXIF, XMP and profiles that follow the pixels. Kept, they would take effect. */
static void leave_out_the_rest(const jpeg_notes *notes, picture *loaded)
{
    bool late = false;
    for (jpeg_saved_marker_ptr segment = notes->header.first; segment; segment = segment->next) {
        span payload;
        segment_kind kind = identify_segment(segment, &payload);
        late |= segment == notes->header.end;
        if (kind == SEGMENT_UNKNOWN)
            leave_out_segment(segment, "", loaded);
        else if (kind == SEGMENT_THUMBNAIL)
            leave_out(&loaded->omissions, OMITTED_THUMBNAIL, "the JFIF thumbnail is left out");
        else if (late && kind != SEGMENT_CODING && kind != SEGMENT_COMMENT &&
                 kind != SEGMENT_PHOTOSHOP)
            leave_out_segment(segment, " after the pixels", loaded);
    }
}

bool keep_jpeg_metadata(const jpeg_notes *notes, picture *loaded, problem *why)
{
    leave_out_the_rest(notes, loaded);
    return (notes->was_cmyk || keep_profile(notes, loaded, why)) && keep_exif(notes, loaded, why) &&
           keep_comments(notes, loaded, why) && keep_jpeg_xmp(notes, loaded, why) &&
           keep_iptc(notes, loaded, why);
}
