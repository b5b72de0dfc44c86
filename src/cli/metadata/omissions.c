#include "metadata/omissions.h"

#include <stdarg.h>
#include <zlib.h>

#include "console.h"
#include "span.h"

enum { APPENDED_BYTES_EXAMINED = 16 << 20 };

static bool was_said(const omission_list *list, omission kind, uint32_t checksum)
{
    for (size_t i = 0; i < list->counts[kind] && i < MAX_WARNINGS_A_KIND; i++)
        if (list->said[kind][i] == checksum)
            return true;
    return false;
}

void leave_out(omission_list *list, omission kind, const char *format, ...)
{
    char message[256];
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    span text = span_of_string(message);
    uint32_t checksum = (uint32_t)crc32(0, text.data, (uInt)text.size);
    if (was_said(list, kind, checksum))
        return;
    size_t index = list->counts[kind]++;
    if (index < MAX_WARNINGS_A_KIND) {
        list->said[kind][index] = checksum;
        print_warning(list->file, "%s", message);
    } else if (index == MAX_WARNINGS_A_KIND) {
        print_warning(list->file, "more of that kind is left out");
    }
}

void leave_out_turned_thumbnail(omission_list *list)
{
    leave_out(list, OMITTED_THUMBNAIL, "the picture is turned upright, and its thumbnail left out");
}

/* By the names that Adobe, Apple and ISO give it. */
static bool holds_gain_map(span appended)
{
    return span_contains(appended, TEXT("hdr-gain-map")) ||
           span_contains(appended, TEXT("hdrgainmap")) ||
           span_contains(appended, TEXT("iso:ts:21496"));
}

static bool is_picture(span appended)
{
    while (appended.size > 0 && appended.data[0] <= ' ')
        appended = span_after(appended, 1);
    bool is_pnm = appended.size > 1 && appended.data[0] == 'P' && appended.data[1] >= '1' &&
                  appended.data[1] <= '7';
    return is_pnm || starts_with(appended, TEXT("\xFF\xD8\xFF")) ||
           starts_with(appended, TEXT("\x89PNG"));
}

static void name_appended(omission_list *list, span appended, bool whole)
{
    bool gain_map = holds_gain_map(appended);
    bool video = span_contains(appended, TEXT("ftyp"));
    if (gain_map)
        leave_out(list, OMITTED_GAIN_MAP, "the HDR gain map is left out");
    else if (is_picture(appended))
        leave_out(list, OMITTED_PICTURES, "more pictures follow: only the first is read");
    else if (!video)
        leave_out(list, OMITTED_DATA, "%s%zu bytes appended to the picture are left out",
                  whole ? "" : "at least ", appended.size);
    if (video)
        leave_out(list, OMITTED_VIDEO, "an appended video is left out");
}

bool leave_out_appended(omission_list *list, input *in, problem *why)
{
    size_t size = input_peek(in, APPENDED_BYTES_EXAMINED);
    if (in->error != 0)
        return input_ended(in, why);
    span appended = span_of(in->next, size);
    bool whole = size < APPENDED_BYTES_EXAMINED;
    if (!whole || !is_padding(appended))
        name_appended(list, appended, whole);
    return true;
}

bool has_omissions(const omission_list *list)
{
    for (int kind = 0; kind < OMISSION_KINDS; kind++)
        if (list->counts[kind] > 0)
            return true;
    return false;
}

const char *name_of_omission(omission kind)
{
    static const char *const names[OMISSION_KINDS] = {
        [OMITTED_GAIN_MAP] = "gain_map",   [OMITTED_VIDEO] = "video",
        [OMITTED_PICTURES] = "pictures",   [OMITTED_THUMBNAIL] = "thumbnail",
        [OMITTED_ANIMATION] = "animation", [OMITTED_DATA] = "data",
        [OMITTED_PROFILE] = "profile",     [OMITTED_METADATA] = "metadata",
    };
    return names[kind];
}
