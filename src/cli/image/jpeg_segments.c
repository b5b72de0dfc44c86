#include "image/jpeg_segments.h"

#include "problem.h"

#define WITH_ZERO(text) text, sizeof(text)
#define WITHOUT_ZERO(text) text, sizeof(text) - 1

static const struct signature {
    int marker;
    segment_kind kind;
    const char *text;
    size_t size;
    size_t filler; /* bytes after it that may be anything */
} signatures[] = {
    {JPEG_APP0, SEGMENT_CODING, WITH_ZERO("JFIF"), 0},
    {JPEG_APP0, SEGMENT_THUMBNAIL, WITH_ZERO("JFXX"), 0},
    {JPEG_APP0, SEGMENT_CODING, WITHOUT_ZERO("AVI1"), 0},
    {JPEG_APP0 + 1, SEGMENT_EXIF, WITH_ZERO("Exif"), 1},
    {JPEG_APP0 + 1, SEGMENT_XMP, WITH_ZERO("http://ns.adobe.com/xap/1.0/"), 0},
    {JPEG_APP0 + 1, SEGMENT_XMP_EXTENSION, WITH_ZERO("http://ns.adobe.com/xmp/extension/"), 0},
    {JPEG_APP0 + 2, SEGMENT_PROFILE, WITH_ZERO("ICC_PROFILE"), 0},
    {JPEG_APP0 + 2, SEGMENT_CODING, WITH_ZERO("MPF"), 0}, /* an index of what is appended */
    {JPEG_APP0 + 13, SEGMENT_PHOTOSHOP, WITH_ZERO("Photoshop 3.0"), 0},
    {JPEG_APP0 + 14, SEGMENT_CODING, WITHOUT_ZERO("Adobe"), 0},
    {JPEG_COM, SEGMENT_COMMENT, WITHOUT_ZERO(""), 0},
};

/* JFIF's header ends with the size of a thumbnail, whose pixels follow. */
static bool is_jfif_with_thumbnail(int marker, span bytes)
{
    enum { WIDTH_AT = 12, HEIGHT_AT, PIXELS_AT };
    return marker == JPEG_APP0 && starts_with(bytes, SIGNATURE("JFIF")) && bytes.size > PIXELS_AT &&
           bytes.data[WIDTH_AT] > 0 && bytes.data[HEIGHT_AT] > 0;
}

segment_kind identify_segment(jpeg_saved_marker_ptr segment, span *payload)
{
    *payload = (span){segment->data, segment->data_length};
    if (is_jfif_with_thumbnail(segment->marker, *payload))
        return SEGMENT_THUMBNAIL;
    for (const struct signature *known = signatures; known < signatures + COUNT_OF(signatures);
         known++) {
        if (known->marker == segment->marker &&
            skip_prefix(payload, span_of(known->text, known->size))) {
            *payload = span_after(*payload, known->filler);
            return known->kind;
        }
    }
    return is_padding(*payload) ? SEGMENT_CODING : SEGMENT_UNKNOWN;
}

bool next_segment(segment_range *rest, segment_kind kind, span *payload)
{
    while (rest->first != rest->end) {
        jpeg_saved_marker_ptr segment = rest->first;
        rest->first = segment->next;
        if (identify_segment(segment, payload) == kind && payload->size > 0)
            return true;
    }
    return false;
}

/* A part begins with its number and the count of parts. Some programs get either wrong, so the
 * count is ignored, and parts whose numbers repeat are taken as they come. */
bool gather_profile(segment_range segments, span *profile)
{
    enum { PART_HEADER_SIZE = 2 };
    span by_number[UINT8_MAX + 1] = {0};
    bool numbered = true;
    span part;
    for (segment_range rest = segments; next_segment(&rest, SEGMENT_PROFILE, &part);) {
        numbered &= by_number[part.data[0]].size == 0;
        by_number[part.data[0]] = part;
    }
    bool done = true;
    for (size_t i = 0; numbered && done && i < COUNT_OF(by_number); i++)
        done = append_span(profile, span_after(by_number[i], PART_HEADER_SIZE));
    while (!numbered && done && next_segment(&segments, SEGMENT_PROFILE, &part))
        done = append_span(profile, span_after(part, PART_HEADER_SIZE));
    return done;
}
