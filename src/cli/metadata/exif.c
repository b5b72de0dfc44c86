#include "metadata/exif.h"

#include <math.h>
#include <string.h>

enum {
    TAG_IMAGE_WIDTH = 0x0100,
    TAG_IMAGE_HEIGHT = 0x0101,
    TAG_STRIP_OFFSET = 0x0111,
    TAG_ORIENTATION = 0x0112,
    TAG_STRIP_SIZE = 0x0117,
    TAG_X_RESOLUTION = 0x011A,
    TAG_Y_RESOLUTION = 0x011B,
    TAG_JPEG_OFFSET = 0x0201,
    TAG_JPEG_SIZE = 0x0202,
    TAG_EXIF_DIRECTORY = 0x8769,
    TAG_PIXEL_WIDTH = 0xA002,
    TAG_PIXEL_HEIGHT = 0xA003
};
enum {
    TYPE_BYTE = 1,
    TYPE_SHORT = 3,
    TYPE_LONG = 4,
    TYPE_RATIONAL = 5,
    TYPE_SIGNED_SHORT = 8,
    TYPE_SIGNED_LONG = 9
};
enum { HEADER_SIZE = 8, COUNT_SIZE = 2, ENTRY_SIZE = 12, RATIONAL_SIZE = 8 };

/* Where a number lies. One of size 0 is missing: it reads as 0 and ignores writes. */
typedef struct field {
    uint64_t offset;
    unsigned size;
} field;

static const field main_link = {4, 4};

/* A directory's entry: a tag, then `count` values of a type, or their offset if they do not fit. */
typedef struct entry {
    field tag, type, count, value;
} entry;

static entry entry_at(uint64_t offset)
{
    return (entry){{offset, 2}, {offset + 2, 2}, {offset + 4, 4}, {offset + 8, 4}};
}

static bool lies_inside(span tiff, field number)
{
    return number.offset + number.size <= tiff.size;
}

static unsigned shift_of_byte(span tiff, field number, unsigned index)
{
    return 8 * (tiff.data[0] == 'I' ? index : number.size - 1 - index);
}

static uint32_t get(span tiff, field number)
{
    uint32_t value = 0;
    for (unsigned i = 0; i < number.size && lies_inside(tiff, number); i++)
        value |= (uint32_t)tiff.data[number.offset + i] << shift_of_byte(tiff, number, i);
    return value;
}

static void put(span tiff, field number, uint32_t value)
{
    if (!lies_inside(tiff, number) || (uint64_t)value >> 8 * number.size != 0)
        return;
    for (unsigned i = 0; i < number.size; i++)
        tiff.data[number.offset + i] = (uint8_t)(value >> shift_of_byte(tiff, number, i));
}

bool is_exif(span tiff)
{
    return starts_with(tiff, TEXT("II*\0")) || starts_with(tiff, TEXT("MM\0*"));
}

/* The offset of the first directory, or 0. */
static uint32_t main_directory(span tiff)
{
    return is_exif(tiff) ? get(tiff, main_link) : 0;
}

static uint64_t end_of_entries(span tiff, uint64_t directory)
{
    uint32_t count = directory >= HEADER_SIZE ? get(tiff, (field){directory, COUNT_SIZE}) : 0;
    return directory + COUNT_SIZE + (uint64_t)count * ENTRY_SIZE;
}

static entry find(span tiff, uint64_t directory, unsigned tag)
{
    uint64_t end = end_of_entries(tiff, directory);
    for (uint64_t at = directory + COUNT_SIZE; at < end && at + ENTRY_SIZE <= tiff.size;
         at += ENTRY_SIZE)
        if (get(tiff, entry_at(at).tag) == tag)
            return entry_at(at);
    return (entry){0};
}

static unsigned size_of_integer(uint32_t type)
{
    if (type == TYPE_SHORT || type == TYPE_SIGNED_SHORT)
        return 2;
    return type == TYPE_LONG || type == TYPE_SIGNED_LONG ? 4 : type == TYPE_BYTE;
}

/* The first value, if the entry holds them itself. */
static field find_integer(span tiff, uint32_t directory, unsigned tag)
{
    entry found = find(tiff, directory, tag);
    unsigned size = size_of_integer(get(tiff, found.type));
    uint64_t total = (uint64_t)size * get(tiff, found.count);
    return total > 0 && total <= found.value.size ? (field){found.value.offset, size} : (field){0};
}

/* The offset of a numerator and its denominator, or 0. */
static uint64_t find_resolution(span tiff, unsigned tag)
{
    entry found = find(tiff, main_directory(tiff), tag);
    field rational = {get(tiff, found.value), RATIONAL_SIZE};
    bool sound = get(tiff, found.type) == TYPE_RATIONAL && get(tiff, found.count) == 1 &&
                 rational.offset >= HEADER_SIZE && lies_inside(tiff, rational);
    return sound ? rational.offset : 0;
}

int exif_orientation(span tiff)
{
    return valid_orientation(get(tiff, find_integer(tiff, main_directory(tiff), TAG_ORIENTATION)));
}

void exif_set_size(span tiff, uint32_t width, uint32_t height)
{
    uint32_t directory = get(tiff, find_integer(tiff, main_directory(tiff), TAG_EXIF_DIRECTORY));
    put(tiff, find_integer(tiff, main_directory(tiff), TAG_IMAGE_WIDTH), width);
    put(tiff, find_integer(tiff, main_directory(tiff), TAG_IMAGE_HEIGHT), height);
    put(tiff, find_integer(tiff, directory, TAG_PIXEL_WIDTH), width);
    put(tiff, find_integer(tiff, directory, TAG_PIXEL_HEIGHT), height);
}

static void swap_resolutions(span tiff)
{
    uint64_t across = find_resolution(tiff, TAG_X_RESOLUTION);
    uint64_t down = find_resolution(tiff, TAG_Y_RESOLUTION);
    for (unsigned i = 0; across && down && i < RATIONAL_SIZE; i++) {
        uint8_t byte = tiff.data[across + i];
        tiff.data[across + i] = tiff.data[down + i];
        tiff.data[down + i] = byte;
    }
}

void exif_mark_upright(span tiff, int orientation, uint32_t width, uint32_t height)
{
    if (orientation >= ORIENTATION_FIRST_TRANSPOSED) {
        swap_resolutions(tiff);
        exif_set_size(tiff, width, height);
    }
    put(tiff, find_integer(tiff, main_directory(tiff), TAG_ORIENTATION), ORIENTATION_UPRIGHT);
}

static void scale_rational(span tiff, uint64_t offset, double factor)
{
    enum { DENOMINATOR = 1000 };
    field numerator = {offset, 4};
    field denominator = {offset + 4, 4};
    if (offset == 0 || get(tiff, denominator) == 0)
        return;
    double scaled = round(factor * DENOMINATOR * get(tiff, numerator) / get(tiff, denominator));
    if (scaled >= 1 && scaled <= UINT32_MAX) {
        put(tiff, numerator, (uint32_t)scaled);
        put(tiff, denominator, DENOMINATOR);
    }
}

void exif_scale_resolution(span tiff, double across, double down)
{
    uint64_t x = find_resolution(tiff, TAG_X_RESOLUTION);
    uint64_t y = find_resolution(tiff, TAG_Y_RESOLUTION);
    scale_rational(tiff, x, across);
    if (y != x) /* both tags may point to one value */
        scale_rational(tiff, y, down);
}

/* The directory that follows the main one describes the thumbnail. */
static field thumbnail_link(span tiff)
{
    uint32_t directory = main_directory(tiff);
    return directory >= HEADER_SIZE ? (field){end_of_entries(tiff, directory), 4} : (field){0};
}

/* Its bytes: a JPEG, or one strip of plain samples. */
static field find_thumbnail(span tiff)
{
    uint32_t directory = get(tiff, thumbnail_link(tiff));
    bool jpeg = find_integer(tiff, directory, TAG_JPEG_OFFSET).size > 0;
    field offset = find_integer(tiff, directory, jpeg ? TAG_JPEG_OFFSET : TAG_STRIP_OFFSET);
    field size = find_integer(tiff, directory, jpeg ? TAG_JPEG_SIZE : TAG_STRIP_SIZE);
    return (field){get(tiff, offset), get(tiff, size)};
}

bool exif_thumbnail_is_outside(span tiff)
{
    return !lies_inside(tiff, find_thumbnail(tiff));
}

bool exif_drop_thumbnail(span *tiff)
{
    field link = thumbnail_link(*tiff);
    field thumbnail = find_thumbnail(*tiff);
    bool has_strips = find(*tiff, get(*tiff, link), TAG_STRIP_OFFSET).tag.size > 0;
    /* Editors leave stale offsets. One that points before its own directory may be at anything. */
    bool erasable = thumbnail.offset > get(*tiff, link) && lies_inside(*tiff, thumbnail);
    put(*tiff, link, 0);
    if (erasable && thumbnail.offset + thumbnail.size == tiff->size)
        tiff->size = (size_t)thumbnail.offset;
    else if (erasable && starts_with(span_after(*tiff, thumbnail.offset), TEXT("\xFF\xD8")))
        memset(tiff->data + thumbnail.offset, 0, thumbnail.size);
    return thumbnail.size > 0 || has_strips;
}

void make_minimal_exif(uint8_t tiff[MINIMAL_EXIF_SIZE], int orientation)
{
    static const uint8_t empty[MINIMAL_EXIF_SIZE] = "MM\0*";
    const span bytes = {memcpy(tiff, empty, sizeof empty), sizeof empty};
    const entry only = entry_at(HEADER_SIZE + COUNT_SIZE);
    put(bytes, main_link, HEADER_SIZE);
    put(bytes, (field){HEADER_SIZE, COUNT_SIZE}, 1);
    put(bytes, only.tag, TAG_ORIENTATION);
    put(bytes, only.type, TYPE_SHORT);
    put(bytes, only.count, 1);
    put(bytes, find_integer(bytes, HEADER_SIZE, TAG_ORIENTATION), (uint32_t)orientation);
}
