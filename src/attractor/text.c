#include "attractor/text.h"

#include <locale.h>
#include <string.h>
#include <wctype.h>

#include "core/bytes.h"

enum { CONTROL_Z = 0x1A, MINUS_SIGN = 0x2212, BYTE_ORDER_MARK = 0xFEFF, REPLACEMENT = 0xFFFD };

typedef struct reader {
    const uint8_t *next, *end;
    bool utf16, big_endian;
} reader;

/* Without a mark, UTF-16 shows by the zero byte of its first character, which is ASCII. */
static reader open_reader(const uint8_t *data, size_t size)
{
    reader in = {.next = data, .end = size > 0 ? data + size : data};
    if (size >= 2) {
        in.big_endian = data[0] == 0 || (data[0] == 0xFE && data[1] == 0xFF);
        in.utf16 = in.big_endian || data[1] == 0 || (data[0] == 0xFF && data[1] == 0xFE);
    }
    return in;
}

static bool is_surrogate(uint32_t character)
{
    return character >= 0xD800 && character < 0xE000;
}

/* A byte that begins no well-formed sequence is taken as Latin-1. */
static uint32_t read_utf8(reader *in)
{
    static const uint32_t smallest[] = {0, 0x80, 0x800, 0x10000};
    const uint32_t lead = *in->next++;
    const int following = (lead >= 0xC0) + (lead >= 0xE0) + (lead >= 0xF0);
    if (following == 0 || lead >= 0xF8 || in->end - in->next < following)
        return lead;
    uint32_t character = lead & (0x3FU >> following);
    for (int i = 0; i < following; i++) {
        if ((in->next[i] & 0xC0) != 0x80)
            return lead;
        character = character << 6 | (in->next[i] & 0x3F);
    }
    if (character < smallest[following] || character > 0x10FFFF || is_surrogate(character))
        return lead;
    in->next += following;
    return character;
}

/* An odd last byte, such as a Ctrl-Z that was appended, stands for itself. */
static uint32_t read_utf16_unit(reader *in)
{
    const uint32_t first = *in->next++;
    if (in->next == in->end)
        return first;
    const uint32_t second = *in->next++;
    return in->big_endian ? first << 8 | second : second << 8 | first;
}

static uint32_t read_utf16(reader *in)
{
    const uint32_t high = read_utf16_unit(in);
    if (!is_surrogate(high))
        return high;
    if (high >= 0xDC00 || in->next == in->end)
        return REPLACEMENT;
    reader ahead = *in;
    const uint32_t low = read_utf16_unit(&ahead);
    if (!is_surrogate(low) || low < 0xDC00)
        return REPLACEMENT;
    *in = ahead;
    return 0x10000 + ((high & 0x3FF) << 10 | (low & 0x3FF));
}

static void put_utf8(fr_bytes *out, uint32_t character)
{
    static const uint8_t leads[] = {0, 0xC0, 0xE0, 0xF0};
    const int following = (character >= 0x80) + (character >= 0x800) + (character >= 0x10000);
    fr_bytes_put(out, (uint8_t)(leads[following] | character >> (6 * following)));
    for (int i = following - 1; i >= 0; i--)
        fr_bytes_put(out, (uint8_t)(0x80 | (character >> (6 * i) & 0x3F)));
}

/* What text that was pasted from a page or a word processor means. */
static uint32_t plain_character(uint32_t character)
{
    if (character == '\n' || character == '\r')
        return '\n';
    if (character == '\t' || character == '\f' || character == '\v' || character == 0xA0 ||
        (character >= 0x2000 && character <= 0x200B) || character == 0x202F ||
        character == 0x3000 || character == BYTE_ORDER_MARK)
        return ' ';
    if (character == MINUS_SIGN)
        return '-';
    return character < ' ' || (character >= 0x7F && character < 0xA0) ? REPLACEMENT : character;
}

fractile_status fr_clean_text(fractile_context *context, const uint8_t *data, size_t size,
                              char **text)
{
    reader in = open_reader(data, size);
    fr_bytes out = {0};
    size_t line = 1;
    for (uint32_t previous = 0; in.next != in.end;) {
        const uint32_t character = in.utf16 ? read_utf16(&in) : read_utf8(&in);
        if (character == CONTROL_Z)
            break;
        if (character == 0) {
            fr_bytes_free(&out);
            return FR_FAIL(context, FRACTILE_ERROR_DAMAGED,
                           "line %zu: a zero byte; this is not text in UTF-8 or UTF-16", line);
        }
        if (character != '\n' || previous != '\r') {
            put_utf8(&out, plain_character(character));
            line += plain_character(character) == '\n';
        }
        previous = character;
    }
    fr_bytes_put(&out, 0);
    if (out.failed) {
        fr_bytes_free(&out);
        return fr_out_of_memory(context);
    }
    *text = (char *)out.data;
    return FRACTILE_OK;
}

char *fr_take_line(char **text)
{
    char *line = *text, *end = line + strcspn(line, "\n");
    *text = *end ? end + 1 : end;
    *end = '\0';
    return line;
}

static uint32_t folded(uint32_t character, locale_t unicode)
{
    if (character >= 0x80 && unicode)
        return towupper_l(character, unicode);
    return character >= 'a' && character <= 'z' ? character - 'a' + 'A' : character;
}

static reader string_reader(const char *text)
{
    return (reader){.next = (const uint8_t *)text, .end = (const uint8_t *)text + strlen(text)};
}

bool fr_equal_ignoring_case(const char *first, const char *second)
{
    /* Not the caller's locale, in which 'i' and 'I' might differ. Without it, only ASCII folds. */
    locale_t unicode = NULL;
    reader a = string_reader(first), b = string_reader(second);
    bool equal = true;
    while (equal && a.next != a.end && b.next != b.end) {
        const uint32_t left = read_utf8(&a), right = read_utf8(&b);
        if (!unicode && left != right && left >= 0x80 && right >= 0x80)
            unicode = newlocale(LC_CTYPE_MASK, "C.UTF-8", NULL);
        equal = folded(left, unicode) == folded(right, unicode);
    }
    if (unicode)
        freelocale(unicode);
    return equal && a.next == a.end && b.next == b.end;
}
