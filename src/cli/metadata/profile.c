#include "metadata/profile.h"

#include <string.h>

enum {
    VERSION_AT = 8,
    CLASS_AT = 12,
    SPACE_AT = 16,
    CONNECTION_SPACE_AT = 20,
    SIGNATURE_AT = 36,
    INTENT_AT = 64,
    CHECKSUM_AT = 84,
    TAG_COUNT_AT = 128,
    TAGS_AT = 132
};
enum {
    TAG_SIZE = 12,
    CHECKSUM_SIZE = 16,
    LAST_INTENT = 3,
    FIRST_ALIGNED_VERSION = 4,
    ALIGNMENT = 4
};
enum { LIBPNG_INTENT_LIMIT = 0xFFFF, LIBPNG_SIZE_LIMIT = 8000000 };

static bool field_is(span profile, size_t offset, const char *value)
{
    return starts_with(span_after(profile, offset), span_of_string(value));
}

/* Where the last tag's data ends, which may be past the profile's end. */
static uint64_t used_size(span profile)
{
    if (profile.size < TAGS_AT)
        return TAGS_AT;
    uint64_t table_end = TAGS_AT + (uint64_t)TAG_SIZE * get_be32(profile.data + TAG_COUNT_AT);
    uint64_t used = table_end;
    for (size_t at = TAGS_AT; at < table_end && table_end <= profile.size; at += TAG_SIZE) {
        uint64_t end = (uint64_t)get_be32(profile.data + at + 4) + get_be32(profile.data + at + 8);
        used = end > used ? end : used;
    }
    return used;
}

static size_t missing_padding(span profile)
{
    return profile.data[VERSION_AT] >= FIRST_ALIGNED_VERSION ? -profile.size % ALIGNMENT : 0;
}

bool profile_suits(span profile, uint32_t channels)
{
    return field_is(profile, SPACE_AT, channels < 3 ? "GRAY" : "RGB ");
}

static const char *irreparable_fault(span profile)
{
    if (used_size(profile) > profile.size)
        return "is cut short";
    if (!field_is(profile, SIGNATURE_AT, "acsp"))
        return "is damaged";
    if (field_is(profile, CLASS_AT, "abst") || field_is(profile, CLASS_AT, "link") ||
        (!field_is(profile, CONNECTION_SPACE_AT, "XYZ ") &&
         !field_is(profile, CONNECTION_SPACE_AT, "Lab ")))
        return "is not one for pictures";
    return NULL;
}

const char *profile_fault(span profile, uint32_t channels)
{
    if (irreparable_fault(profile))
        return irreparable_fault(profile);
    if (!profile_suits(profile, channels))
        return "is for another colour space";
    if (get_be32(profile.data) != profile.size || missing_padding(profile) > 0)
        return "has a wrong size";
    if (get_be32(profile.data + INTENT_AT) >= LIBPNG_INTENT_LIMIT)
        return "has an invalid rendering intent";
    return profile.size > LIBPNG_SIZE_LIMIT ? "is over 8 MB" : NULL;
}

/* The usual mistake is the wrong byte order. */
static void repair_intent(uint8_t *intent)
{
    if (get_be32(intent) > LAST_INTENT)
        put_be32(intent, intent[0] <= LAST_INTENT ? intent[0] : 0);
}

bool repair_profile(span *profile)
{
    static const uint8_t zeros[ALIGNMENT];
    if (irreparable_fault(*profile))
        return true;
    repair_intent(profile->data + INTENT_AT);
    uint32_t stated = get_be32(profile->data);
    if (stated >= used_size(*profile) && stated < profile->size)
        profile->size = stated;
    if (!append_span(profile, span_of(zeros, missing_padding(*profile))))
        return false;
    if (stated != profile->size) {
        put_be32(profile->data, (uint32_t)profile->size);
        memset(profile->data + CHECKSUM_AT, 0, CHECKSUM_SIZE); /* zero means that there is none */
    }
    return true;
}
