#include "image/sniff.h"

#include "text.h"

enum { HEAD_SIZE = 32 };

/* In a pattern, '?' stands for any byte. */
#define PATTERN(bytes) bytes, sizeof(bytes) - 1
#define MAGICK "convert IN OUT.png"

static const struct signature {
    const char *pattern;
    size_t size;
    file_type type;
} signatures[] = {
    /* Loose, so that libpng can say what happened to a damaged signature. */
    {PATTERN("\x89PNG"), {KIND_PNG, "PNG", NULL}},
    {PATTERN("????\r\n\x1A\n????IHDR"), {KIND_PNG, "PNG", NULL}},
    {PATTERN("\xFF\xD8"), {KIND_JPEG, "JPEG", NULL}},
    {PATTERN("RIFF????WEBP"), {KIND_FOREIGN, "WebP", "dwebp IN -o OUT.png"}},
    {PATTERN("II*\0"), {KIND_FOREIGN, "TIFF", MAGICK}},
    {PATTERN("MM\0*"), {KIND_FOREIGN, "TIFF", MAGICK}},
    {PATTERN("II+\0"), {KIND_FOREIGN, "TIFF", MAGICK}},
    {PATTERN("MM\0+"), {KIND_FOREIGN, "TIFF", MAGICK}},
    {PATTERN("GIF8?a"), {KIND_FOREIGN, "GIF", MAGICK}},
    {PATTERN("BM????\0\0\0\0"), {KIND_FOREIGN, "BMP", MAGICK}},
    {PATTERN("BM?????????????\0\0\0"), {KIND_FOREIGN, "BMP", MAGICK}},
    {PATTERN("????ftypavi"), {KIND_FOREIGN, "AVIF", "avifdec IN OUT.png"}},
    {PATTERN("????ftyphei"), {KIND_FOREIGN, "HEIC", "heif-convert IN OUT.png"}},
    {PATTERN("????ftyphev"), {KIND_FOREIGN, "HEIC", "heif-convert IN OUT.png"}},
    {PATTERN("????ftypm?f1"), {KIND_FOREIGN, "HEIC/HEIF", "heif-convert IN OUT.png"}},
    {PATTERN("\0\0\0\x0CjP  "), {KIND_FOREIGN, "JPEG 2000", "opj_decompress -i IN -o OUT.png"}},
    {PATTERN("\xFF\x4F\xFF\x51"), {KIND_FOREIGN, "JPEG 2000", "opj_decompress -i IN -o OUT.png"}},
    {PATTERN("\0\0\0\x0CJXL "), {KIND_FOREIGN, "JPEG XL", "djxl IN OUT.png"}},
    {PATTERN("\xFF\x0A"), {KIND_FOREIGN, "JPEG XL", "djxl IN OUT.png"}},
    {PATTERN("8BPS\0"), {KIND_FOREIGN, "Photoshop", MAGICK}},
    {PATTERN("v/1\x01"), {KIND_FOREIGN, "OpenEXR", MAGICK}},
    {PATTERN("qoif"), {KIND_FOREIGN, "QOI", "qoiconv IN OUT.png"}},
    {PATTERN("\0\x05\x16\x07"), {KIND_SIDECAR, "AppleDouble", NULL}},
};

static bool matches(const struct signature *signature, const uint8_t *head, size_t size)
{
    if (size < signature->size)
        return false;
    for (size_t i = 0; i < signature->size; i++)
        if (signature->pattern[i] != '?' && (uint8_t)signature->pattern[i] != head[i])
            return false;
    return true;
}

/* Two letters alone would also match a note that begins "P1 is urgent". */
static bool is_pnm(const uint8_t *head, size_t size)
{
    if (size < 3 || head[0] != 'P' || head[1] < '1' || head[1] > '7')
        return false;
    size_t at = 2;
    while (at < size && (head[at] == ' ' || (head[at] >= '\t' && head[at] <= '\r')))
        at++;
    if (at == size || head[at] == '#')
        return true;
    return at > 2 && (head[1] == '7' ? head[2] == '\n' : head[at] >= '-' && head[at] <= '9');
}

file_type sniff(input *in)
{
    size_t size = input_peek(in, HEAD_SIZE);
    if (size > 0 && fractile_has_signature(in->next, size))
        return (file_type){KIND_FIC, ".fic", NULL};
    if (is_pnm(in->next, size))
        return (file_type){KIND_PNM, "PNM", NULL};
    for (size_t i = 0; i < COUNT_OF(signatures); i++)
        if (matches(&signatures[i], in->next, size))
            return signatures[i].type;
    return (file_type){KIND_UNKNOWN, NULL, NULL};
}

file_kind kind_by_name(const char *path)
{
    static const struct {
        const char *extension;
        file_kind kind;
    } names[] = {{".png", KIND_PNG}, {".jpg", KIND_JPEG}, {".jpeg", KIND_JPEG},
                 {".pbm", KIND_PNM}, {".pgm", KIND_PNM},  {".ppm", KIND_PNM},
                 {".pnm", KIND_PNM}, {".pam", KIND_PNM},  {".fic", KIND_FIC}};
    for (size_t i = 0; i < COUNT_OF(names); i++)
        if (has_extension(path, names[i].extension))
            return names[i].kind;
    return KIND_UNKNOWN;
}

bool refuse_type(input *in, file_type type, const char *wanted, problem *why)
{
    if (in->error != 0)
        return input_ended(in, why);
    if (input_peek(in, 1) == 0)
        return FAIL(why, "the file is empty");
    if (type.kind == KIND_FOREIGN)
        return FAIL(why,
                    "%s is not supported; convert it to PNG first, as with `%s`. In Python, "
                    "`import fractile.pillow` lets Pillow save all that it reads as .fic",
                    type.name, type.converter);
    if (type.kind == KIND_UNKNOWN)
        return FAIL(why, "not %s, or its signature is damaged", wanted);
    return FAIL(why, "not %s, but %s data", wanted, type.name);
}

bool peek_code(input *in, size_t *size, problem *why)
{
    file_type type = sniff(in);
    if (type.kind == KIND_FIC)
        return input_peek_all(in, size, why);
    if (type.kind == KIND_FOREIGN)
        return FAIL(why, "not a .fic file, but %s data", type.name);
    return refuse_type(in, type, "a .fic file", why);
}
