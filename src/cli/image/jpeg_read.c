#include <stdlib.h>
#include <string.h>

#include "image/formats.h"
#include "image/inks.h"
#include "image/jpeg_decoder.h"
#include "image/jpeg_metadata.h"
#include "metadata/exif.h"

typedef struct jpeg_reader {
    jpeg_decoder decoder;
    jpeg_notes notes;
    jpeg_saved_marker_ptr last_of_header;
    ink_transform *inks;
} jpeg_reader;

/* Puts stored row `y` where the orientation shows it, which spares a second copy of the picture. */
static void place_row(const fractile_image *image, int orientation, uint32_t y, const uint8_t *row)
{
    bool transposed = orientation >= ORIENTATION_FIRST_TRANSPOSED;
    bool from_right = orientation % 4 >= 2;
    bool from_bottom = (orientation - 1) % 4 >= 2;
    ptrdiff_t right = from_right ? -(ptrdiff_t)image->channels : (ptrdiff_t)image->channels;
    ptrdiff_t down = from_bottom ? -(ptrdiff_t)image->stride : (ptrdiff_t)image->stride;
    uint8_t *corner = row_of(image, from_bottom ? image->height - 1 : 0) +
                      (from_right ? image->stride - image->channels : 0);
    uint8_t *first = corner + (ptrdiff_t)y * (transposed ? right : down);
    ptrdiff_t step = transposed ? down : right;
    if (step == (ptrdiff_t)image->channels && !transposed) {
        memcpy(first, row, image->stride);
        return;
    }
    for (ptrdiff_t x = 0; x < (ptrdiff_t)(transposed ? image->height : image->width); x++)
        for (uint32_t channel = 0; channel < image->channels; channel++)
            first[x * step + channel] = *row++;
}

static JSAMPROW allocate_row(j_decompress_ptr jpeg)
{
    JDIMENSION size = jpeg->output_width * (JDIMENSION)jpeg->output_components;
    return *jpeg->mem->alloc_sarray((j_common_ptr)jpeg, JPOOL_IMAGE, size, 1);
}

static void read_rows(jpeg_reader *reader, const fractile_image *image)
{
    j_decompress_ptr jpeg = &reader->decoder.jpeg;
    start_jpeg_rows(&reader->decoder);
    JSAMPROW stored = allocate_row(jpeg);
    JSAMPROW shown = reader->notes.was_cmyk ? allocate_row(jpeg) : stored;
    for (uint32_t y = 0; y < jpeg->output_height; y++) {
        read_jpeg_row(&reader->decoder, stored);
        if (reader->notes.was_cmyk)
            convert_inks(reader->inks, stored, shown, jpeg->output_width);
        place_row(image, reader->notes.orientation, y, shown);
    }
}

static bool allocate_upright(const picture_source *source, j_decompress_ptr jpeg, int orientation,
                             fractile_image *image, problem *why)
{
    bool transposed = orientation >= ORIENTATION_FIRST_TRANSPOSED;
    *image = (fractile_image){.width = transposed ? jpeg->image_height : jpeg->image_width,
                              .height = transposed ? jpeg->image_width : jpeg->image_height,
                              .channels = jpeg->num_components == 1 ? 1 : 3,
                              .depth = 8};
    /* Huffman coding spends at least a bit on a block. Arithmetic coding has no such floor. */
    const jpeg_component_info *first = jpeg->comp_info;
    double blocks = jpeg->arith_code ? 0 : (double)first->width_in_blocks * first->height_in_blocks;
    return allocate_pixels(source, image, blocks / 8, why);
}

static bool apply_ink_profile(jpeg_reader *reader, span profile, picture *loaded, problem *why)
{
    const char *obstacle = NULL;
    reader->inks = open_ink_transform(profile, &obstacle);
    if (reader->inks)
        return add_chunk(&loaded->metadata, "sRGB", TEXT("\0"), why); /* the perceptual intent */
    leave_out(&loaded->omissions, OMITTED_PROFILE,
              "the colour profile is not applied to the CMYK inks, as %s; colours may shift",
              obstacle);
    return true;
}

static bool prepare_inks(jpeg_reader *reader, picture *loaded, problem *why)
{
    span profile = {0};
    bool done = (gather_profile(reader->notes.header, &profile) || OUT_OF_MEMORY(why)) &&
                (profile.size == 0 || apply_ink_profile(reader, profile, loaded, why));
    free(profile.data);
    return done;
}

static bool keep_resolution(j_decompress_ptr jpeg, int orientation, picture *loaded, problem *why)
{
    static const double units_a_metre[] = {1, 1 / 0.0254, 100};
    if (jpeg->density_unit >= COUNT_OF(units_a_metre) || !jpeg->X_density || !jpeg->Y_density ||
        (jpeg->density_unit == 0 && jpeg->X_density == jpeg->Y_density))
        return true;
    double across = jpeg->X_density * units_a_metre[jpeg->density_unit];
    double down = jpeg->Y_density * units_a_metre[jpeg->density_unit];
    bool transposed = orientation >= ORIENTATION_FIRST_TRANSPOSED;
    return add_resolution(&loaded->metadata, transposed ? down : across, transposed ? across : down,
                          jpeg->density_unit != 0, why);
}

static void take_notes(jpeg_reader *reader)
{
    j_decompress_ptr jpeg = &reader->decoder.jpeg;
    const segment_range header = {jpeg->marker_list, NULL};
    reader->notes = (jpeg_notes){.header = header,
                                 .orientation = find_jpeg_orientation(header),
                                 .was_cmyk = jpeg->out_color_space == JCS_CMYK};
    for (jpeg_saved_marker_ptr segment = header.first; segment; segment = segment->next)
        reader->last_of_header = segment;
}

static bool read_pixels(jpeg_reader *reader, const picture_source *source, picture *loaded,
                        problem *why)
{
    j_decompress_ptr jpeg = &reader->decoder.jpeg;
    if (setjmp(reader->decoder.escape))
        return false;
    read_jpeg_header(&reader->decoder);
    if (jpeg->out_color_space == JCS_UNKNOWN)
        return FAIL(why, "a JPEG with %d channels is not supported", jpeg->num_components);
    take_notes(reader);
    if (!allocate_upright(source, jpeg, reader->notes.orientation, &loaded->image, why) ||
        !keep_resolution(jpeg, reader->notes.orientation, loaded, why) ||
        (reader->notes.was_cmyk && !prepare_inks(reader, loaded, why)))
        return false;
    read_rows(reader, &loaded->image);
    return true;
}

static bool read_the_rest(jpeg_reader *reader, input *in, picture *loaded, problem *why)
{
    size_t size = 0;
    if (!finish_jpeg(&reader->decoder, &size))
        return false;
    in->next += size;
    jpeg_saved_marker_ptr first = reader->decoder.jpeg.marker_list;
    reader->notes.header =
        (segment_range){first, reader->last_of_header ? reader->last_of_header->next : first};
    return keep_jpeg_metadata(&reader->notes, loaded, why);
}

bool read_jpeg(const picture_source *source, picture *loaded, problem *why)
{
    size_t size = 0;
    if (!input_peek_all(source->in, &size, why))
        return false;
    jpeg_reader reader = {0};
    prepare_jpeg_decoder(&reader.decoder, span_of(source->in->next, size), &loaded->omissions, why);
    bool done = read_pixels(&reader, source, loaded, why) &&
                read_the_rest(&reader, source->in, loaded, why);
    close_ink_transform(reader.inks);
    close_jpeg_decoder(&reader.decoder);
    return done;
}
