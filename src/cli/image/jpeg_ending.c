#include "image/jpeg_ending.h"

#include <setjmp.h>
#include <stdio.h>
#include <stdlib.h>
#include <zlib.h>

#include <jpeglib.h>

#include <jerror.h>

enum { MAX_LOOK_AHEAD = 8 }; /* how many bytes libjpeg takes beyond those that it uses */

/* ---- Trial decodes: libjpeg does not tell where in the bytes its last code ended ---- */

typedef struct trial {
    bool complete;     /* no bits were missing */
    uint32_t checksum; /* of the coefficients */
} trial;

static void end_trial(j_common_ptr jpeg)
{
    longjmp(*(jmp_buf *)jpeg->client_data, 1);
}

static void end_trial_if_short(j_common_ptr jpeg, int level)
{
    if (level < 0 && jpeg->err->msg_code == JWRN_HIT_MARKER)
        end_trial(jpeg);
}

static uint32_t checksum_coefficients(j_decompress_ptr jpeg)
{
    jvirt_barray_ptr *planes = jpeg_read_coefficients(jpeg);
    uLong checksum = 0;
    for (int channel = 0; channel < jpeg->num_components; channel++) {
        const jpeg_component_info *plane = &jpeg->comp_info[channel];
        for (JDIMENSION y = 0; y < plane->height_in_blocks; y++) {
            JBLOCKROW row =
                *jpeg->mem->access_virt_barray((j_common_ptr)jpeg, planes[channel], y, 1, FALSE);
            checksum =
                crc32(checksum, (const uint8_t *)row, (uInt)(plane->width_in_blocks * sizeof *row));
        }
    }
    return (uint32_t)checksum;
}

static trial run_trial(j_decompress_ptr jpeg, span file)
{
    if (setjmp(*(jmp_buf *)jpeg->client_data))
        return (trial){0};
    jpeg_create_decompress(jpeg);
    jpeg_mem_src(jpeg, file.data, file.size); /* which adds an end marker */
    jpeg_read_header(jpeg, TRUE);
    return (trial){.complete = true, .checksum = checksum_coefficients(jpeg)};
}

static trial try_decoding(span file)
{
    jmp_buf escape;
    struct jpeg_error_mgr errors;
    struct jpeg_decompress_struct jpeg = {.err = jpeg_std_error(&errors), .client_data = &escape};
    errors.error_exit = end_trial;
    errors.emit_message = end_trial_if_short;
    trial result = run_trial(&jpeg, file);
    jpeg_destroy_decompress(&jpeg);
    return result;
}

/* Whether flipping it changes nothing. `plain` is the file's own trial. */
static bool last_bit_is_padding(span file, trial plain)
{
    span copy = {0};
    if (!append_span(&copy, file))
        return false;
    copy.data[copy.size - 1] ^= 1;
    trial flipped = try_decoding(copy);
    free(copy.data);
    return flipped.complete && flipped.checksum == plain.checksum;
}

/* ---- The verdict ---- */

/* Of the zeros before `end`, up to one more than libjpeg may have left unused. The zero that
 * follows a coded 0xFF is part of that byte. */
static size_t count_zeros(span file, size_t end)
{
    size_t count = 0;
    while (count <= MAX_LOOK_AHEAD && count + 1 < end && file.data[end - count - 1] == 0 &&
           file.data[end - count - 2] != 0xFF)
        count++;
    return count;
}

/* Encoders fill a scan's last byte with ones. A last byte of zeros is therefore genuine only if the
 * codes use all of it. */
static jpeg_ending judge_by_padding(span file, size_t first_zero, size_t taken)
{
    for (size_t size = first_zero; size <= taken; size++) {
        span start = {file.data, size};
        trial plain = try_decoding(start);
        if (plain.complete && size == first_zero)
            return ENDING_WHOLE;
        if (plain.complete)
            return last_bit_is_padding(start, plain) ? ENDING_CUT : ENDING_DOUBTFUL;
    }
    return ENDING_DOUBTFUL;
}

jpeg_ending judge_jpeg_ending(span file, size_t taken, bool arithmetic)
{
    size_t zeros = count_zeros(file, taken);
    if (zeros > MAX_LOOK_AHEAD && taken < file.size && file.data[taken] == 0)
        return ENDING_CUT;
    if (arithmetic) /* only the marker shows where such a code ends */
        return ENDING_DOUBTFUL;
    return zeros > 0 ? judge_by_padding(file, taken - zeros, taken) : ENDING_WHOLE;
}
