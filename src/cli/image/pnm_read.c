/* PBM, PGM and PPM, in text (P1 to P3) or binary (P4 to P6), and PAM (P7). */
#include <inttypes.h>
#include <string.h>

#include "image/formats.h"

typedef struct pnm_header {
    uint32_t width, height, channels, maxval;
    bool text, bitmap;
} pnm_header;

enum { MAX_COMMENTS_SIZE = 16384 };

typedef struct pnm_stream {
    input *in;
    uint8_t comments[MAX_COMMENTS_SIZE]; /* a line each */
    size_t comments_size;
    bool comments_cut;
} pnm_stream;

static bool is_space(int byte)
{
    return byte == ' ' || (byte >= '\t' && byte <= '\r');
}

static void note_character(pnm_stream *stream, int byte)
{
    if (byte != 0 && stream->comments_size < MAX_COMMENTS_SIZE)
        stream->comments[stream->comments_size++] = (uint8_t)byte;
    else
        stream->comments_cut = true;
}

/* Returns the line end that closes it. */
static int read_comment(pnm_stream *stream)
{
    if (stream->comments_size > 0)
        note_character(stream, '\n');
    int byte = input_byte(stream->in);
    if (byte == ' ')
        byte = input_byte(stream->in);
    for (; byte >= 0 && byte != '\n' && byte != '\r'; byte = input_byte(stream->in))
        note_character(stream, byte);
    return byte;
}

static int next_character(pnm_stream *stream)
{
    int byte = input_byte(stream->in);
    return byte == '#' ? read_comment(stream) : byte;
}

static int next_visible(pnm_stream *stream)
{
    int byte = next_character(stream);
    while (is_space(byte))
        byte = next_character(stream);
    return byte;
}

/* Also takes the one space that ends the number. */
static bool read_number(pnm_stream *stream, const char *what, uint32_t *number, problem *why)
{
    int byte = next_visible(stream);
    if (byte < 0)
        return input_ended(stream->in, why);
    uint64_t value = 0;
    for (; byte >= '0' && byte <= '9'; byte = next_character(stream)) {
        value = 10 * value + (uint64_t)(byte - '0');
        if (value > UINT32_MAX)
            return FAIL(why, "damaged PNM: %s is too large", what);
    }
    *number = (uint32_t)value;
    return byte < 0 || is_space(byte) || FAIL(why, "damaged PNM: %s is not a whole number", what);
}

/* Returns the character that ended the word. A word that is too long is cut. */
static int read_word(pnm_stream *stream, char *word, size_t capacity)
{
    size_t length = 0;
    int byte = next_visible(stream);
    for (; byte >= 0 && !is_space(byte); byte = next_character(stream))
        if (length + 1 < capacity)
            word[length++] = (char)byte;
    word[length] = '\0';
    return byte;
}

static uint32_t *pam_field(pnm_header *header, const char *word)
{
    if (strcmp(word, "WIDTH") == 0)
        return &header->width;
    if (strcmp(word, "HEIGHT") == 0)
        return &header->height;
    if (strcmp(word, "DEPTH") == 0)
        return &header->channels;
    return strcmp(word, "MAXVAL") == 0 ? &header->maxval : NULL;
}

static bool read_pam_header(pnm_stream *stream, pnm_header *header, problem *why)
{
    for (;;) {
        char word[16];
        int byte = read_word(stream, word, sizeof word);
        if (byte < 0)
            return input_ended(stream->in, why);
        uint32_t *field = pam_field(header, word);
        if (field && !read_number(stream, word, field, why))
            return false;
        if (strcmp(word, "CMYK") == 0)
            return FAIL(why, "a CMYK PAM file is not supported; convert it to RGB first");
        if (strcmp(word, "ENDHDR") == 0) {
            while (byte >= 0 && byte != '\n')
                byte = input_byte(stream->in);
            return true;
        }
    }
}

static bool read_header(pnm_stream *stream, pnm_header *header, problem *why)
{
    int variant = input_byte(stream->in) == 'P' ? input_byte(stream->in) - '0' : 0;
    if (variant < 1 || variant > 7)
        return FAIL(why, "not a PNM file");
    if (variant == 7)
        return read_pam_header(stream, header, why);
    header->text = variant <= 3;
    header->bitmap = variant % 3 == 1;
    header->channels = variant % 3 == 0 ? 3 : 1;
    header->maxval = 1;
    return read_number(stream, "the width", &header->width, why) &&
           read_number(stream, "the height", &header->height, why) &&
           (header->bitmap || read_number(stream, "the maxval", &header->maxval, why));
}

static bool check_header(const pnm_header *header, problem *why)
{
    if (header->width == 0 || header->height == 0)
        return FAIL(why, "damaged PNM: the width or height is 0");
    if (header->maxval == 0 || header->maxval > UINT16_MAX)
        return FAIL(why, "damaged PNM: the maxval is %" PRIu32 ", not 1 to 65535", header->maxval);
    if (header->channels == 0 || header->channels > 4)
        return FAIL(why, "a PAM file with %" PRIu32 " channels is not supported", header->channels);
    return true;
}

static double fewest_bytes(const pnm_header *header)
{
    double samples = (double)header->width * header->height * header->channels;
    if (header->bitmap)
        return header->text ? samples : samples / 8;
    if (header->text)
        return 2 * samples - 1;
    return header->maxval > UINT8_MAX ? 2 * samples : samples;
}

/* In a bitmap, 1 is black. */
static bool read_bitmap_row(pnm_stream *stream, bool text, uint8_t *row, uint32_t width,
                            problem *why)
{
    int byte = 0;
    for (uint32_t x = 0; x < width; x++) {
        if (text || x % 8 == 0)
            byte = text ? next_visible(stream) : input_byte(stream->in);
        if (byte < 0)
            return input_ended(stream->in, why);
        if (text && byte != '0' && byte != '1')
            return FAIL(why, "damaged PNM: a pixel is neither 0 nor 1");
        bool black = text ? byte == '1' : (byte << x % 8) & 0x80;
        row[x] = black ? 0 : UINT8_MAX;
    }
    return true;
}

/* Stretches 0..maxval over the range of the image's depth. */
static bool store_sample(const fractile_image *image, size_t index, uint32_t value, uint32_t maxval,
                         problem *why)
{
    if (value > maxval)
        return FAIL(why, "damaged PNM: a sample is %" PRIu32 ", over the maxval of %" PRIu32, value,
                    maxval);
    if (image->depth == 8)
        ((uint8_t *)image->pixels)[index] = (uint8_t)((value * UINT8_MAX + maxval / 2) / maxval);
    else
        ((uint16_t *)image->pixels)[index] = (uint16_t)((value * UINT16_MAX + maxval / 2) / maxval);
    return true;
}

static bool read_samples(pnm_stream *stream, const pnm_header *header, const fractile_image *image,
                         problem *why)
{
    const uint8_t *raw = image->pixels;
    if (!header->text && !input_read(stream->in, image->pixels, image->stride * image->height))
        return input_ended(stream->in, why);
    if (!header->text && header->maxval == UINT8_MAX)
        return true;
    size_t count = (size_t)image->width * image->height * image->channels;
    for (size_t i = 0; i < count; i++) {
        uint32_t value = image->depth == 8 ? raw[i] : (uint32_t)raw[2 * i] << 8 | raw[2 * i + 1];
        if ((header->text && !read_number(stream, "a sample", &value, why)) ||
            !store_sample(image, i, value, header->maxval, why))
            return false;
    }
    return true;
}

static bool read_raster(pnm_stream *stream, const pnm_header *header, const fractile_image *image,
                        problem *why)
{
    if (!header->bitmap)
        return read_samples(stream, header, image, why);
    for (uint32_t y = 0; y < image->height; y++)
        if (!read_bitmap_row(stream, header->text, row_of(image, y), image->width, why))
            return false;
    return true;
}

bool read_pnm(const picture_source *source, picture *loaded, problem *why)
{
    pnm_stream stream = {.in = source->in};
    pnm_header header = {0};
    if (!read_header(&stream, &header, why) || !check_header(&header, why))
        return false;
    loaded->image = (fractile_image){.width = header.width,
                                     .height = header.height,
                                     .channels = header.channels,
                                     .depth = header.maxval > UINT8_MAX ? 16 : 8};
    if (!allocate_pixels(source, &loaded->image, fewest_bytes(&header), why) ||
        !read_raster(&stream, &header, &loaded->image, why))
        return false;
    if (stream.comments_cut)
        leave_out(&loaded->omissions, OMITTED_METADATA, "part of the comments is left out");
    return add_comment(&loaded->metadata, (span){stream.comments, stream.comments_size}, why);
}
