#include <png.h>
#include <zlib.h>

#include "image/formats.h"

enum { CHUNK_SIZE = 256 << 10 };

static void on_error(png_structp png, const char *message)
{
    explain(png_get_error_ptr(png), "cannot make the PNG: %s", message);
    png_longjmp(png, 1);
}

static void on_warning(png_structp png, const char *message)
{
    (void)png;
    (void)message;
}

static void write_bytes(png_structp png, uint8_t *data, size_t size)
{
    output_write(png_get_io_ptr(png), data, size);
}

static void flush_nothing(png_structp png)
{
    (void)png;
}

static void write_header(png_structp png, png_infop info, const fractile_image *image)
{
    int colour_type = (image->channels > 2 ? PNG_COLOR_MASK_COLOR : 0) |
                      (image->channels % 2 == 0 ? PNG_COLOR_MASK_ALPHA : 0);
    png_set_user_limits(png, FRACTILE_MAX_SIDE, FRACTILE_MAX_SIDE);
    png_set_IHDR(png, info, image->width, image->height, (int)image->depth, colour_type,
                 PNG_INTERLACE_NONE, PNG_COMPRESSION_TYPE_DEFAULT, PNG_FILTER_TYPE_DEFAULT);
    png_write_info(png, info);
}

/* From `first` up to the item that stands for the pixels. Returns the index after that one. */
static size_t write_chunks(png_structp png, const metadata_list *metadata, size_t first)
{
    size_t i = first;
    for (; metadata && i < metadata->count && !is_tag(metadata->items[i].tag, PIXELS_TAG); i++) {
        const fractile_metadata *item = &metadata->items[i];
        png_write_chunk(png, (const uint8_t *)item->tag, item->data, item->size);
    }
    return i + 1;
}

static bool write_guarded(png_structp png, png_infop info, output *out, const fractile_image *image,
                          const metadata_list *metadata)
{
    if (setjmp(png_jmpbuf(png)))
        return false;
    png_set_write_fn(png, out, write_bytes, flush_nothing);
    /* Searching for the best filter and for matches takes far longer than the decode itself. */
    png_set_filter(png, PNG_FILTER_TYPE_BASE, PNG_FILTER_PAETH);
    png_set_compression_strategy(png, Z_RLE);
    png_set_compression_buffer_size(png, CHUNK_SIZE);
    write_header(png, info, image);
    size_t first_late = write_chunks(png, metadata, 0);
    if (is_little_endian())
        png_set_swap(png);
    for (uint32_t y = 0; y < image->height && out->failure.error == 0; y++)
        png_write_row(png, row_of(image, y));
    if (out->failure.error == 0) {
        write_chunks(png, metadata, first_late);
        png_write_end(png, NULL);
    }
    return true;
}

bool write_png(output *out, const fractile_image *image, const metadata_list *metadata,
               problem *why)
{
    png_structp png = png_create_write_struct(PNG_LIBPNG_VER_STRING, why, on_error, on_warning);
    png_infop info = png_create_info_struct(png);
    bool done = info ? write_guarded(png, info, out, image, metadata) : OUT_OF_MEMORY(why);
    png_destroy_write_struct(&png, &info);
    return done;
}
