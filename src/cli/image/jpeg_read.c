#include <setjmp.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <jpeglib.h>

#include <jerror.h>

#include "console.h"
#include "image/exif.h"
#include "image/formats.h"

/* Real encoders write about ten. Each is a pass over the picture that costs only a few bytes. */
enum { MAX_SCANS = 500 };

typedef struct jpeg_reader {
    struct jpeg_decompress_struct jpeg;
    struct jpeg_error_mgr errors;
    struct jpeg_source_mgr bytes;
    struct jpeg_progress_mgr progress;
    jmp_buf escape;
    const picture_source *source;
    problem *why;
} jpeg_reader;

/* ---- libjpeg's callbacks ---- */

static void on_error(j_common_ptr jpeg)
{
    jpeg_reader *reader = jpeg->client_data;
    char message[JMSG_LENGTH_MAX];
    jpeg->err->format_message(jpeg, message);
    if (jpeg->err->msg_code == JERR_OUT_OF_MEMORY)
        explain(reader->why, "out of memory");
    else
        explain(reader->why, "damaged or unsupported JPEG: %s", message);
    longjmp(reader->escape, 1);
}

/* libjpeg only warns when it makes up the pixels that it could not read. */
static void on_message(j_common_ptr jpeg, int level)
{
    if (level >= 0)
        return;
    int code = jpeg->err->msg_code;
    if (code != JWRN_EXTRANEOUS_DATA && code != JWRN_JFIF_MAJOR && code != JWRN_ADOBE_XFORM &&
        code != JWRN_NOT_SEQUENTIAL && code != JWRN_BOGUS_ICC)
        on_error(jpeg);
    char message[JMSG_LENGTH_MAX];
    jpeg->err->format_message(jpeg, message);
    if (jpeg->err->num_warnings++ == 0)
        print_warning(((jpeg_reader *)jpeg->client_data)->source->name, "%s", message);
}

static void limit_scans(j_common_ptr jpeg)
{
    jpeg_reader *reader = jpeg->client_data;
    if (reader->jpeg.input_scan_number > MAX_SCANS) {
        explain(reader->why, "damaged JPEG: more than %d scans", MAX_SCANS);
        longjmp(reader->escape, 1);
    }
}

static boolean fill_buffer(j_decompress_ptr jpeg)
{
    jpeg_reader *reader = jpeg->client_data;
    input *in = reader->source->in;
    reader->bytes.bytes_in_buffer = input_peek(in, 1);
    reader->bytes.next_input_byte = in->next;
    in->next = in->end;
    if (reader->bytes.bytes_in_buffer == 0) {
        input_ended(in, reader->why);
        longjmp(reader->escape, 1);
    }
    return TRUE;
}

static void skip_bytes(j_decompress_ptr jpeg, long count)
{
    for (; count > 0; count--) {
        if (jpeg->src->bytes_in_buffer == 0)
            fill_buffer(jpeg);
        jpeg->src->bytes_in_buffer--;
        jpeg->src->next_input_byte++;
    }
}

static void do_nothing(j_decompress_ptr jpeg)
{
    (void)jpeg;
}

/* ---- Metadata ---- */

/* What follows `signature` in the first marker that has it; of size 0 if there is none. */
static exif find_payload(j_decompress_ptr jpeg, int code, const char *signature, size_t size)
{
    for (jpeg_saved_marker_ptr marker = jpeg->marker_list; marker; marker = marker->next)
        if (marker->marker == code && marker->data_length > size &&
            memcmp(marker->data, signature, size) == 0)
            return (exif){marker->data + size, marker->data_length - size};
    return (exif){0};
}

static exif find_exif(j_decompress_ptr jpeg)
{
    return find_payload(jpeg, JPEG_APP0 + 1, "Exif\0", sizeof "Exif\0");
}

static bool keep_profile(jpeg_reader *reader, picture *loaded)
{
    enum { SPACE_OFFSET = 16 };
    static const char name_and_method[] = "ICC\0";
    JOCTET *profile = NULL;
    unsigned size = 0;
    if (!jpeg_read_icc_profile(&reader->jpeg, &profile, &size))
        return true;
    const char *space = loaded->image.channels == 1 ? "GRAY" : "RGB ";
    bool fits = size >= SPACE_OFFSET + 4 && memcmp(profile + SPACE_OFFSET, space, 4) == 0;
    if (!fits)
        print_warning(reader->source->name,
                      "the colour profile is for another colour space (such as CMYK), and is left "
                      "out; colours may shift");
    bool done = !fits || add_deflated(&loaded->metadata, "iCCP", name_and_method,
                                      sizeof name_and_method, profile, size);
    free(profile);
    return done;
}

static bool keep_resolution(j_decompress_ptr jpeg, bool transposed, metadata_list *metadata)
{
    static const double units_a_metre[] = {1, 1 / 0.0254, 100};
    if (jpeg->density_unit >= COUNT_OF(units_a_metre) || !jpeg->X_density || !jpeg->Y_density ||
        (jpeg->density_unit == 0 && jpeg->X_density == jpeg->Y_density))
        return true;
    double across = jpeg->X_density * units_a_metre[jpeg->density_unit];
    double down = jpeg->Y_density * units_a_metre[jpeg->density_unit];
    return add_resolution(metadata, transposed ? down : across, transposed ? across : down,
                          jpeg->density_unit != 0);
}

/* XMP may repeat the orientation, as an attribute or an element, and would turn the picture again.
 */
static void mark_xmp_upright(uint8_t *text, size_t size)
{
    static const char name[] = "tiff:Orientation";
    const size_t length = strlen(name);
    for (size_t at = 0; at + length + 2 < size; at++) {
        if (memcmp(text + at, name, length) != 0)
            continue;
        uint8_t *digit = text + at + length + (text[at + length] == '=' ? 2 : 1);
        if (*digit >= '2' && *digit <= '8')
            *digit = '1';
    }
}

static bool keep_texts(j_decompress_ptr jpeg, bool turned, metadata_list *metadata)
{
    static const char xmp_signature[] = "http://ns.adobe.com/xap/1.0/";
    static const char xmp_header[] = "XML:com.adobe.xmp\0\1\0\0"; /* deflated, with no language */
    exif xmp = find_payload(jpeg, JPEG_APP0 + 1, xmp_signature, sizeof xmp_signature);
    exif comment = find_payload(jpeg, JPEG_COM, "", 0);
    if (turned)
        mark_xmp_upright(xmp.data, xmp.size);
    size_t length = comment.data ? strnlen((const char *)comment.data, comment.size) : 0;
    return add_prefixed(metadata, "tEXt", "Comment", sizeof "Comment", comment.data, length) &&
           (!xmp.data ||
            add_deflated(metadata, "iTXt", xmp_header, sizeof xmp_header, xmp.data, xmp.size));
}

static bool keep_metadata(jpeg_reader *reader, int orientation, picture *loaded)
{
    j_decompress_ptr jpeg = &reader->jpeg;
    exif tiff = find_exif(jpeg);
    exif_mark_upright(tiff, loaded->image.width, loaded->image.height);
    return keep_profile(reader, loaded) &&
           keep_resolution(jpeg, orientation >= ORIENTATION_FIRST_TRANSPOSED, &loaded->metadata) &&
           add_metadata(&loaded->metadata, "eXIf", tiff.data, tiff.size) &&
           keep_texts(jpeg, orientation != ORIENTATION_UPRIGHT, &loaded->metadata);
}

/* ---- Pixels ---- */

/* In place. Adobe's files store the inks inverted. */
static void convert_cmyk(uint8_t *row, uint32_t width, bool inverted)
{
    int flip = inverted ? 0 : UINT8_MAX;
    for (size_t x = 0; x < width; x++) {
        int light = row[4 * x + 3] ^ flip;
        for (size_t ink = 0; ink < 3; ink++)
            row[3 * x + ink] = (uint8_t)(((row[4 * x + ink] ^ flip) * light + 127) / 255);
    }
}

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

static void read_rows(j_decompress_ptr jpeg, int orientation, const fractile_image *image)
{
    jpeg_start_decompress(jpeg);
    JSAMPARRAY row = jpeg->mem->alloc_sarray(
        (j_common_ptr)jpeg, JPOOL_IMAGE, jpeg->output_width * (unsigned)jpeg->output_components, 1);
    for (uint32_t y = 0; y < jpeg->output_height; y++) {
        jpeg_read_scanlines(jpeg, row, 1);
        if (jpeg->out_color_space == JCS_CMYK)
            convert_cmyk(row[0], jpeg->output_width, jpeg->saw_Adobe_marker);
        place_row(image, orientation, y, row[0]);
    }
    jpeg_finish_decompress(jpeg);
}

static bool allocate_upright(jpeg_reader *reader, int orientation, fractile_image *image)
{
    j_decompress_ptr jpeg = &reader->jpeg;
    bool transposed = orientation >= ORIENTATION_FIRST_TRANSPOSED;
    *image = (fractile_image){.width = transposed ? jpeg->image_height : jpeg->image_width,
                              .height = transposed ? jpeg->image_width : jpeg->image_height,
                              .channels = jpeg->num_components == 1 ? 1 : 3,
                              .depth = 8};
    /* Huffman coding spends at least a bit on a block. Arithmetic coding has no such floor. */
    const jpeg_component_info *first = jpeg->comp_info;
    double blocks = jpeg->arith_code ? 0 : (double)first->width_in_blocks * first->height_in_blocks;
    /* Looking ahead may move the buffer, so libjpeg hands back what it has not used. */
    reader->source->in->next -= reader->bytes.bytes_in_buffer;
    reader->bytes.bytes_in_buffer = 0;
    return allocate_pixels(reader->source, image, blocks / 8, reader->why);
}

static bool read_guarded(jpeg_reader *reader, picture *loaded)
{
    j_decompress_ptr jpeg = &reader->jpeg;
    if (setjmp(reader->escape))
        return false;
    jpeg_create_decompress(jpeg);
    jpeg->src = &reader->bytes;
    jpeg->progress = &reader->progress;
    jpeg_save_markers(jpeg, JPEG_APP0 + 1, UINT16_MAX);
    jpeg_save_markers(jpeg, JPEG_APP0 + 2, UINT16_MAX);
    jpeg_save_markers(jpeg, JPEG_COM, UINT16_MAX);
    jpeg_read_header(jpeg, TRUE);
    if (jpeg->out_color_space == JCS_UNKNOWN)
        return FAIL(reader->why, "a JPEG with %d channels is not supported", jpeg->num_components);
    int orientation = exif_orientation(find_exif(jpeg));
    if (!allocate_upright(reader, orientation, &loaded->image))
        return false;
    if (!keep_metadata(reader, orientation, loaded))
        return OUT_OF_MEMORY(reader->why);
    read_rows(jpeg, orientation, &loaded->image);
    return true;
}

bool read_jpeg(const picture_source *source, picture *loaded, problem *why)
{
    jpeg_reader reader = {
        .bytes = {.init_source = do_nothing,
                  .fill_input_buffer = fill_buffer,
                  .skip_input_data = skip_bytes,
                  .resync_to_restart = jpeg_resync_to_restart,
                  .term_source = do_nothing},
        .progress = {.progress_monitor = limit_scans},
        .source = source,
        .why = why,
    };
    reader.jpeg.client_data = &reader;
    reader.jpeg.err = jpeg_std_error(&reader.errors);
    reader.errors.error_exit = on_error;
    reader.errors.emit_message = on_message;
    bool done = read_guarded(&reader, loaded);
    jpeg_destroy_decompress(&reader.jpeg);
    return done;
}
