#include "image/exif.h"

#include <math.h>
#include <stdbool.h>
#include <string.h>

enum {
    TAG_ORIENTATION = 0x0112,
    TAG_X_RESOLUTION = 0x011A,
    TAG_Y_RESOLUTION = 0x011B,
    TAG_EXIF_DIRECTORY = 0x8769,
    TAG_WIDTH = 0xA002,
    TAG_HEIGHT = 0xA003
};
enum { TYPE_SHORT = 3, TYPE_LONG = 4, TYPE_RATIONAL = 5 };
enum { HEADER_SIZE = 8, ENTRY_SIZE = 12, RATIONAL_SIZE = 8 };

/* Where a number lies. One of size 0 is missing: it reads as 0 and ignores writes. */
typedef struct field {
    uint64_t offset;
    unsigned size;
} field;

static bool lies_inside(exif tiff, field number)
{
    return number.offset + number.size <= tiff.size;
}

static unsigned shift_of_byte(exif tiff, field number, unsigned index)
{
    return 8 * (tiff.data[0] == 'I' ? index : number.size - 1 - index);
}

static uint32_t get(exif tiff, field number)
{
    uint32_t value = 0;
    for (unsigned i = 0; i < number.size && lies_inside(tiff, number); i++)
        value |= (uint32_t)tiff.data[number.offset + i] << shift_of_byte(tiff, number, i);
    return value;
}

static void put(exif tiff, field number, uint32_t value)
{
    if (!lies_inside(tiff, number) || (number.size == 2 && value > UINT16_MAX))
        return;
    for (unsigned i = 0; i < number.size; i++)
        tiff.data[number.offset + i] = (uint8_t)(value >> shift_of_byte(tiff, number, i));
}

/* The offset of the first directory, or 0. */
static uint32_t main_directory(exif tiff)
{
    bool valid = tiff.size >= HEADER_SIZE &&
                 (memcmp(tiff.data, "II*\0", 4) == 0 || memcmp(tiff.data, "MM\0*", 4) == 0);
    return valid ? get(tiff, (field){4, 4}) : 0;
}

/* The single value of a tag. */
static field find(exif tiff, uint64_t directory, unsigned tag)
{
    uint32_t count = directory >= HEADER_SIZE ? get(tiff, (field){directory, 2}) : 0;
    for (uint64_t entry = directory + 2; count > 0 && entry + ENTRY_SIZE <= tiff.size;
         count--, entry += ENTRY_SIZE) {
        if (get(tiff, (field){entry, 2}) != tag || get(tiff, (field){entry + 4, 4}) != 1)
            continue;
        uint32_t type = get(tiff, (field){entry + 2, 2});
        if (type == TYPE_SHORT || type == TYPE_LONG)
            return (field){entry + 8, type == TYPE_SHORT ? 2 : 4};
        field rational = {get(tiff, (field){entry + 8, 4}), RATIONAL_SIZE};
        if (type == TYPE_RATIONAL && rational.offset >= HEADER_SIZE && lies_inside(tiff, rational))
            return rational;
    }
    return (field){0};
}

static field find_integer(exif tiff, uint32_t directory, unsigned tag)
{
    field found = find(tiff, directory, tag);
    return found.size == RATIONAL_SIZE ? (field){0} : found;
}

/* The offset of a numerator and its denominator, or 0. */
static uint64_t find_resolution(exif tiff, unsigned tag)
{
    field found = find(tiff, main_directory(tiff), tag);
    return found.size == RATIONAL_SIZE ? found.offset : 0;
}

int exif_orientation(exif tiff)
{
    uint32_t value = get(tiff, find_integer(tiff, main_directory(tiff), TAG_ORIENTATION));
    return value >= 1 && value <= ORIENTATION_LAST ? (int)value : ORIENTATION_UPRIGHT;
}

void exif_set_size(exif tiff, uint32_t width, uint32_t height)
{
    uint32_t directory = get(tiff, find_integer(tiff, main_directory(tiff), TAG_EXIF_DIRECTORY));
    put(tiff, find_integer(tiff, directory, TAG_WIDTH), width);
    put(tiff, find_integer(tiff, directory, TAG_HEIGHT), height);
}

static void swap_resolutions(exif tiff)
{
    uint64_t across = find_resolution(tiff, TAG_X_RESOLUTION);
    uint64_t down = find_resolution(tiff, TAG_Y_RESOLUTION);
    for (unsigned i = 0; across && down && i < RATIONAL_SIZE; i++) {
        uint8_t byte = tiff.data[across + i];
        tiff.data[across + i] = tiff.data[down + i];
        tiff.data[down + i] = byte;
    }
}

void exif_mark_upright(exif tiff, uint32_t width, uint32_t height)
{
    int orientation = exif_orientation(tiff);
    if (orientation >= ORIENTATION_FIRST_TRANSPOSED) {
        swap_resolutions(tiff);
        exif_set_size(tiff, width, height);
    }
    if (orientation != ORIENTATION_UPRIGHT)
        put(tiff, find_integer(tiff, main_directory(tiff), TAG_ORIENTATION), ORIENTATION_UPRIGHT);
}

static void scale_rational(exif tiff, uint64_t offset, double factor)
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

void exif_scale_resolution(exif tiff, double across, double down)
{
    uint64_t x = find_resolution(tiff, TAG_X_RESOLUTION);
    uint64_t y = find_resolution(tiff, TAG_Y_RESOLUTION);
    scale_rational(tiff, x, across);
    if (y != x) /* both tags may point to one value */
        scale_rational(tiff, y, down);
}

size_t exif_keep_only_orientation(exif tiff)
{
    const uint8_t minimal[] = {
        'M',
        'M',
        0,
        '*',
        0,
        0,
        0,
        HEADER_SIZE,
        0,
        1, /* a directory of one entry */
        TAG_ORIENTATION >> 8,
        TAG_ORIENTATION & 0xFF,
        0,
        TYPE_SHORT,
        0,
        0,
        0,
        1, /* one value */
        0,
        (uint8_t)exif_orientation(tiff),
        0,
        0,
        0,
        0,
        0,
        0, /* and no next directory */
    };
    if (tiff.size < sizeof minimal)
        return tiff.size;
    memcpy(tiff.data, minimal, sizeof minimal);
    return sizeof minimal;
}
