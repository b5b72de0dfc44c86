#include <png.h>
#include <string.h>

#include "image/formats.h"
#include "image/png_chunks.h"

/* No deflate stream inflates to more than this many times its size. */
enum { MAX_DEFLATE_RATIO = 1032 };

typedef struct png_reader {
    const picture_source *source;
    picture *loaded;
    problem *why;
    png_infop info;
    png_place place;
    bool chunk_damaged;
    char cause[128]; /* libpng gives the reason for some errors in a warning before them */
} png_reader;

static void on_error(png_structp png, const char *message)
{
    png_reader *reader = png_get_error_ptr(png);
    if (strstr(message, "memory"))
        explain(reader->why, "out of memory");
    else if (strstr(message, "Not a PNG"))
        explain(reader->why, "damaged PNG: the signature is wrong");
    else
        explain(reader->why, "damaged PNG: %s", message);
    if (reader->cause[0])
        explain_more(reader->why, " (%s)", reader->cause);
    png_longjmp(png, 1);
}

/* libpng warns of what it passes over. */
static void on_warning(png_structp png, const char *message)
{
    png_reader *reader = png_get_error_ptr(png);
    if (!strstr(message, "IHDR"))
        leave_out(&reader->loaded->omissions, OMITTED_METADATA, "%s", message);
    else if (!reader->cause[0])
        (void)snprintf(reader->cause, sizeof reader->cause, "%s", message);
    if (strstr(message, "CRC"))
        reader->chunk_damaged = true;
}

static void read_bytes(png_structp png, uint8_t *data, size_t size)
{
    png_reader *reader = png_get_io_ptr(png);
    if (png_get_io_state(png) & PNG_IO_CHUNK_HDR)
        reader->chunk_damaged = false;
    if (!input_read(reader->source->in, data, size)) {
        input_ended(reader->source->in, reader->why);
        png_longjmp(png, 1);
    }
}

static png_place place_of(const png_reader *reader, png_structp png)
{
    _Static_assert(sizeof(png_color) == 3, "a palette is read as bytes");
    png_colorp palette = NULL;
    int entries = 0;
    png_get_PLTE(png, reader->info, &palette, &entries);
    int type = png_get_color_type(png, reader->info);
    return (png_place){.depth = png_get_bit_depth(png, reader->info),
                       .indexed = type == PNG_COLOR_TYPE_PALETTE,
                       .colour = (type & PNG_COLOR_MASK_COLOR) != 0,
                       .palette = span_of(palette, sizeof *palette * (size_t)entries)};
}

/* Receives every chunk but those that make the pixels. Returns 1 once it is dealt with. */
static int on_chunk(png_structp png, png_unknown_chunkp chunk)
{
    png_reader *reader = png_get_user_chunk_ptr(png);
    const char *tag = (const char *)chunk->name;
    bool critical = tag[0] >= 'A' && tag[0] <= 'Z';
    if (critical)
        png_chunk_error(png, "unknown critical chunk");
    if (!reader->place.after_pixels)
        reader->place = place_of(reader, png);
    if (!reader->chunk_damaged &&
        !take_png_chunk(&reader->place, tag, (span){chunk->data, chunk->size}, reader->loaded,
                        reader->why))
        png_longjmp(png, 1);
    return 1;
}

/* Palettes, tRNS and depths under 8 become plain samples. Samples are stored at full scale, so
 * sBIT changes nothing. */
static bool read_pixels(png_reader *reader, png_structp png, png_infop info)
{
    png_read_info(png, info);
    reader->place = place_of(reader, png); /* before expanding changes what libpng says */
    reader->place.after_pixels = true;
    if (reader->place.palette.size > 0 && !reader->place.indexed)
        leave_out(&reader->loaded->omissions, OMITTED_METADATA,
                  "the suggested palette is left out");
    fractile_image *image = &reader->loaded->image;
    *image =
        (fractile_image){.width = png_get_image_width(png, info),
                         .height = png_get_image_height(png, info),
                         .channels = png_get_color_type(png, info) & PNG_COLOR_MASK_COLOR ? 3 : 1,
                         .depth = png_get_bit_depth(png, info) == 16 ? 16 : 8};
    image->channels += (png_get_color_type(png, info) & PNG_COLOR_MASK_ALPHA) ||
                       png_get_valid(png, info, PNG_INFO_tRNS);
    double raw_size = (double)png_get_rowbytes(png, info) * image->height;
    if (!allocate_pixels(reader->source, image, raw_size / MAX_DEFLATE_RATIO, reader->why))
        return false;

    png_set_expand(png);
    if (is_little_endian())
        png_set_swap(png);
    int passes = png_set_interlace_handling(png);
    png_read_update_info(png, info);
    if (png_get_rowbytes(png, info) != image->stride)
        png_error(png, "unexpected layout");
    for (int pass = 0; pass < passes; pass++)
        for (uint32_t y = 0; y < image->height; y++)
            png_read_row(png, row_of(image, y), NULL);
    png_read_end(png, info);
    return check_png_profile(reader->loaded, reader->why);
}

static bool read_guarded(png_reader *reader, png_structp png, png_infop info)
{
    if (setjmp(png_jmpbuf(png)))
        return false;
    png_set_read_fn(png, reader, read_bytes);
    png_set_user_limits(png, PNG_UINT_31_MAX, PNG_UINT_31_MAX); /* ours give a better message */
    png_set_chunk_malloc_max(png, FRACTILE_MAX_METADATA_SIZE);
    /* Metadata is carried as it is, so libpng need not inflate or judge any of it. */
    png_set_keep_unknown_chunks(png, PNG_HANDLE_CHUNK_NEVER, NULL, -1);
    png_set_read_user_chunk_fn(png, reader, on_chunk);
    return read_pixels(reader, png, info);
}

bool read_png(const picture_source *source, picture *loaded, problem *why)
{
    png_reader reader = {.source = source, .loaded = loaded, .why = why};
    png_structp png = png_create_read_struct(PNG_LIBPNG_VER_STRING, &reader, on_error, on_warning);
    reader.info = png_create_info_struct(png);
    bool done = reader.info ? read_guarded(&reader, png, reader.info) : OUT_OF_MEMORY(why);
    png_destroy_read_struct(&png, &reader.info, NULL);
    return done;
}
