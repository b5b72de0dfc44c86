#include "image/jpeg_decoder.h"

#include "console.h"
#include "image/jpeg_ending.h"

enum {
    MAX_SCANS = 500, /* encoders write about ten; each is a pass that may cost only a few bytes */
    MAX_WARNINGS_A_CODE = 8,
    MAX_STRAY_BYTES = 64,      /* more than padding between segments comes to */
    MAX_ARITHMETIC_FILLERS = 4 /* an arithmetic code leaves off its last bytes if they are zero */
};

enum {
    MARKER_SOF_LOSSLESS = 0xC3,
    MARKER_SOF_LOSSLESS_ARITHMETIC = 0xCB,
    MARKER_HIERARCHY = 0xDE,
    MARKER_SOF_JPEG_LS = 0xF7,
    MARKER_JPEG_LS_PARAMETERS = 0xF8,
    RESTART_MARKERS = 8,
    APP_MARKERS = 16
};

#define FFMPEG "ffmpeg -i IN OUT.png"

/* ---- Failures ---- */

static _Noreturn void give_up(jpeg_decoder *decoder)
{
    longjmp(decoder->escape, 1);
}

static bool is_cut_short(problem *why)
{
    return FAIL(why, "the file is cut short (truncated)");
}

static _Noreturn void refuse_kind(jpeg_decoder *decoder, const char *kind, const char *converter)
{
    explain(decoder->why, "%s is not supported; convert it first, as with `%s`", kind, converter);
    give_up(decoder);
}

static _Noreturn void refuse_precision(jpeg_decoder *decoder)
{
    char kind[32];
    (void)snprintf(kind, sizeof kind, "%d-bit JPEG", decoder->jpeg.data_precision);
    refuse_kind(decoder, kind, FFMPEG);
}

/* Returns unless the error means a sound file of a kind that libjpeg does not read. */
static void refuse_other_kinds(jpeg_decoder *decoder)
{
    int code = decoder->errors.msg_code;
    int marker = decoder->errors.msg_parm.i[0];
    if (code == JERR_BAD_PRECISION)
        refuse_precision(decoder);
    if (code != JERR_SOF_UNSUPPORTED && code != JERR_UNKNOWN_MARKER)
        return;
    if (marker == MARKER_SOF_LOSSLESS || marker == MARKER_SOF_LOSSLESS_ARITHMETIC)
        refuse_kind(decoder, "lossless JPEG", FFMPEG);
    if (marker == MARKER_SOF_JPEG_LS || marker == MARKER_JPEG_LS_PARAMETERS)
        refuse_kind(decoder, "JPEG-LS", FFMPEG);
    if (marker == MARKER_HIERARCHY || code == JERR_SOF_UNSUPPORTED)
        refuse_kind(decoder, "hierarchical JPEG", "jpeg IN OUT.ppm");
}

static void on_error(j_common_ptr jpeg)
{
    jpeg_decoder *decoder = jpeg->client_data;
    if (!decoder->in_pixels)
        refuse_other_kinds(decoder);
    char message[JMSG_LENGTH_MAX];
    jpeg->err->format_message(jpeg, message);
    if (jpeg->err->msg_code == JERR_OUT_OF_MEMORY)
        explain(decoder->why, "out of memory");
    else if (decoder->fillers > 0)
        is_cut_short(decoder->why);
    else
        explain(decoder->why, "damaged or unsupported JPEG: %s", message);
    give_up(decoder);
}

/* libjpeg only warns when it makes up the pixels that it could not read. */
static void on_message(j_common_ptr jpeg, int level)
{
    jpeg_decoder *decoder = jpeg->client_data;
    int code = jpeg->err->msg_code;
    if (level >= 0)
        return;
    if (code != JWRN_EXTRANEOUS_DATA && code != JWRN_JFIF_MAJOR && code != JWRN_ADOBE_XFORM &&
        code != JWRN_NOT_SEQUENTIAL)
        on_error(jpeg);
    if (decoder->fillers > 0)
        return;
    char message[JMSG_LENGTH_MAX];
    jpeg->err->format_message(jpeg, message);
    if (code == JWRN_EXTRANEOUS_DATA && jpeg->err->msg_parm.i[0] > MAX_STRAY_BYTES) {
        leave_out(decoder->omissions, OMITTED_DATA, "%s", message);
    } else if (decoder->warnings[code] < MAX_WARNINGS_A_CODE) {
        decoder->warnings[code]++;
        print_warning(decoder->omissions->file, "%s", message);
    }
}

/* ---- The bytes ---- */

/* Called at the file's end, which the entropy decoders may reach merely by reading ahead. Huffman's
 * gets an end marker, and complains if it needs more bits. The arithmetic one would read zeros past
 * a marker without complaint, so it gets a counted few. */
static boolean fill_buffer(j_decompress_ptr jpeg)
{
    static const JOCTET end_marker[] = {0xFF, JPEG_EOI};
    static const JOCTET zero[] = {0};
    jpeg_decoder *decoder = jpeg->client_data;
    int allowed = jpeg->arith_code ? MAX_ARITHMETIC_FILLERS : 1;
    if (!decoder->in_pixels || decoder->fillers++ == allowed) {
        is_cut_short(decoder->why);
        give_up(decoder);
    }
    jpeg->src->next_input_byte = jpeg->arith_code ? zero : end_marker;
    jpeg->src->bytes_in_buffer = jpeg->arith_code ? sizeof zero : sizeof end_marker;
    return TRUE;
}

static void skip_bytes(j_decompress_ptr jpeg, long count)
{
    size_t left = jpeg->src->bytes_in_buffer;
    size_t skipped = count < 0 ? 0 : (size_t)count;
    skipped = skipped < left ? skipped : left;
    jpeg->src->next_input_byte += skipped;
    jpeg->src->bytes_in_buffer -= skipped;
}

static void do_nothing(j_decompress_ptr jpeg)
{
    (void)jpeg;
}

static size_t bytes_taken(const jpeg_decoder *decoder)
{
    return decoder->file.size - (decoder->fillers > 0 ? 0 : decoder->source.bytes_in_buffer);
}

void prepare_jpeg_decoder(jpeg_decoder *decoder, span file, omission_list *omissions, problem *why)
{
    *decoder = (jpeg_decoder){
        .jpeg = {.client_data = decoder},
        .source = {.next_input_byte = file.data,
                   .bytes_in_buffer = file.size,
                   .init_source = do_nothing,
                   .fill_input_buffer = fill_buffer,
                   .skip_input_data = skip_bytes,
                   .resync_to_restart = jpeg_resync_to_restart,
                   .term_source = do_nothing},
        .file = file,
        .omissions = omissions,
        .why = why,
    };
    decoder->jpeg.err = jpeg_std_error(&decoder->errors);
    decoder->errors.error_exit = on_error;
    decoder->errors.emit_message = on_message;
}

void close_jpeg_decoder(jpeg_decoder *decoder)
{
    jpeg_destroy_decompress(&decoder->jpeg);
}

/* ---- The picture ---- */

void read_jpeg_header(jpeg_decoder *decoder)
{
    j_decompress_ptr jpeg = &decoder->jpeg;
    jpeg_create_decompress(jpeg);
    jpeg->src = &decoder->source;
    for (int i = 0; i < APP_MARKERS; i++)
        jpeg_save_markers(jpeg, JPEG_APP0 + i, UINT16_MAX);
    jpeg_save_markers(jpeg, JPEG_COM, UINT16_MAX);
    jpeg_read_header(jpeg, TRUE);
    if (jpeg->data_precision != 8) /* newer versions of libjpeg get this far */
        refuse_precision(decoder);
}

static void note_end_of_data(jpeg_decoder *decoder)
{
    j_decompress_ptr jpeg = &decoder->jpeg;
    int marker = jpeg->unread_marker;
    bool restarts = marker >= JPEG_RST0 && marker < JPEG_RST0 + RESTART_MARKERS;
    if (jpeg->input_iMCU_row < jpeg->total_iMCU_rows)
        decoder->data_ran_out = jpeg->arith_code && marker != 0 && !restarts;
}

static int consume_input(jpeg_decoder *decoder)
{
    int event = jpeg_consume_input(&decoder->jpeg);
    if (decoder->jpeg.input_scan_number > MAX_SCANS) {
        explain(decoder->why, "damaged JPEG: more than %d scans", MAX_SCANS);
        give_up(decoder);
    }
    return event;
}

static bool has_every_channel(j_decompress_ptr jpeg)
{
    for (int channel = 0; channel < jpeg->num_components; channel++)
        if (!jpeg->comp_info[channel].quant_table) /* which its first scan sets */
            return false;
    return true;
}

static bool has_every_bit(j_decompress_ptr jpeg)
{
    for (int channel = 0; jpeg->progressive_mode && channel < jpeg->num_components; channel++)
        for (int coefficient = 0; coefficient < DCTSIZE2; coefficient++)
            if (jpeg->coef_bits[channel][coefficient] != 0)
                return false;
    return has_every_channel(jpeg);
}

/* Stops once the picture is whole. Only an end marker can say that a coarser one was meant. */
static void read_scans(jpeg_decoder *decoder)
{
    j_decompress_ptr jpeg = &decoder->jpeg;
    int event = JPEG_REACHED_SOS;
    while (event != JPEG_REACHED_EOI && !(event == JPEG_SCAN_COMPLETED && has_every_bit(jpeg))) {
        event = consume_input(decoder);
        note_end_of_data(decoder);
    }
    if (event == JPEG_REACHED_EOI && (decoder->fillers > 0 || !has_every_channel(jpeg))) {
        is_cut_short(decoder->why);
        give_up(decoder);
    }
}

void start_jpeg_rows(jpeg_decoder *decoder)
{
    j_decompress_ptr jpeg = &decoder->jpeg;
    decoder->in_pixels = true;
    jpeg->buffered_image = jpeg_has_multiple_scans(jpeg);
    jpeg_start_decompress(jpeg);
    if (jpeg->buffered_image) {
        read_scans(decoder);
        jpeg_start_output(jpeg, jpeg->input_scan_number);
    }
}

void read_jpeg_row(jpeg_decoder *decoder, JSAMPROW row)
{
    jpeg_read_scanlines(&decoder->jpeg, &row, 1);
    note_end_of_data(decoder);
}

/* ---- What follows the last row ---- */

static bool reach_end_marker(jpeg_decoder *decoder)
{
    decoder->in_pixels = false;
    if (setjmp(decoder->escape))
        return false;
    int event = JPEG_SCAN_COMPLETED;
    while (event != JPEG_REACHED_EOI && event != JPEG_SUSPENDED)
        event = consume_input(decoder);
    return event == JPEG_REACHED_EOI;
}

static jpeg_saved_marker_ptr *end_of_segments(j_decompress_ptr jpeg)
{
    jpeg_saved_marker_ptr *link = &jpeg->marker_list;
    while (*link)
        link = &(*link)->next;
    return link;
}

bool finish_jpeg(jpeg_decoder *decoder, size_t *size)
{
    size_t rows_end = bytes_taken(decoder);
    bool marker_taken = decoder->fillers == 0 && decoder->jpeg.unread_marker != 0;
    jpeg_saved_marker_ptr *later_segments = end_of_segments(&decoder->jpeg);
    if (decoder->fillers == 0 && reach_end_marker(decoder)) {
        *size = bytes_taken(decoder);
        return true;
    }
    jpeg_ending ending = decoder->data_ran_out
                             ? ENDING_CUT
                             : judge_jpeg_ending(decoder->file, rows_end, decoder->jpeg.arith_code);
    if (ending == ENDING_CUT)
        return is_cut_short(decoder->why);
    print_warning(decoder->omissions->file, "the JPEG's end marker (EOI) is missing, %s",
                  ending == ENDING_WHOLE ? "but every row is there"
                                         : "and its last few pixels may be too");
    *later_segments = NULL; /* they may belong to an appended file */
    *size = rows_end - (marker_taken ? 2 : 0);
    return true;
}
