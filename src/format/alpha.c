/* docs/format-alpha.md specifies this code. */
#include "format/alpha.h"

#include <stdlib.h>
#include <string.h>

#include "core/image.h"
#include "core/pace.h"
#include "format/coder.h"

enum {
    MARGIN = 2,        /* a sample on either side of a row */
    SHADES = 6,        /* clear, four quarters, opaque */
    ACTIVITIES = 18,   /* bit lengths of a sum of three differences, capped */
    NUMBER_BITS = 24,  /* a run is shorter than FRACTILE_MAX_SIDE */
    MODELLED_BITS = 2, /* of a number, after its leading one */
    PATTERNS = SHADES * SHADES * SHADES * SHADES
};

typedef struct number_model {
    fr_counter longer[NUMBER_BITS];
    fr_counter leading[NUMBER_BITS + 1][1 << MODELLED_BITS];
} number_model;

typedef struct alpha_models {
    fr_counter repeated_row[2], whole_run[2], from_end;
    fr_counter extreme[PATTERNS], opaque[SHADES];
    fr_counter missed[SHADES][ACTIVITIES], lower[SHADES][ACTIVITIES];
    number_model run[2], miss[ACTIVITIES];
} alpha_models;

typedef struct alpha_state {
    fr_coder *coder;
    int width, depth, peak;
    uint16_t *row, *above;
    alpha_models models;
    uint16_t storage[];
} alpha_state;

/* The bit length of value + 1 in unary, then the bits after its leading one. */
static int code_number(fr_coder *coder, number_model *model, int value)
{
    const uint32_t whole = (uint32_t)value + 1;
    const int wanted = fr_bit_length(whole) - 1;
    int bits = 0;
    while (bits < NUMBER_BITS && fr_code_counted(coder, &model->longer[bits], bits < wanted))
        bits++;
    uint32_t coded = 1;
    int left = bits;
    for (; left > 0 && coded < 1 << MODELLED_BITS; left--)
        coded = 2 * coded + (uint32_t)fr_code_counted(coder, &model->leading[bits][coded],
                                                      (int)(whole >> (left - 1) & 1));
    const uint32_t count = 1U << left;
    return (int)(coded * count + fr_code_uniform(coder, count, whole & (count - 1)) - 1);
}

static int shade(const alpha_state *state, int value)
{
    if (value == 0 || value == state->peak)
        return value ? SHADES - 1 : 0;
    return 1 + (value >> (state->depth - 2));
}

static int code_miss(alpha_state *state, int guess, int activity, int value)
{
    alpha_models *models = &state->models;
    const int tone = shade(state, guess);
    if (!fr_code_counted(state->coder, &models->missed[tone][activity], value != guess))
        return guess;
    const int lower = fr_code_counted(state->coder, &models->lower[tone][activity], value < guess);
    const int miss = 1 + code_number(state->coder, &models->miss[activity], abs(value - guess) - 1);
    return fr_clamp(lower ? guess - miss : guess + miss, 0, state->peak);
}

static void code_sample(alpha_state *state, int x)
{
    alpha_models *models = &state->models;
    const int value = state->row[x], west = state->row[x - 1], north = state->above[x];
    const int north_west = state->above[x - 1], north_east = state->above[x + 1];
    const int guess = fr_clamp(west + north - north_west, 0, state->peak);
    const int pattern =
        shade(state, west) +
        SHADES * (shade(state, north) +
                  SHADES * (shade(state, north_west) + SHADES * shade(state, north_east)));

    if (fr_code_counted(state->coder, &models->extreme[pattern],
                        value == 0 || value == state->peak)) {
        const int opaque =
            fr_code_counted(state->coder, &models->opaque[shade(state, guess)], value != 0);
        state->row[x] = (uint16_t)(opaque ? state->peak : 0);
        return;
    }
    const int change = abs(west - north_west) + abs(north - north_west) + abs(north_east - north);
    const int activity = fr_min(fr_bit_length((uint32_t)change), ACTIVITIES - 1);
    state->row[x] = (uint16_t)code_miss(state, guess, activity, value);
}

static int count_equal(const uint16_t *samples, int limit, int value)
{
    int count = 0;
    while (count < limit && samples[count] == value)
        count++;
    return count;
}

/* Codes how far the sample left of x repeats, up to `limit`. An edge that leans ends a run shortly
 * before the run above it, so the length counts from the nearer end. */
static int code_run(alpha_state *state, int x, int limit)
{
    alpha_models *models = &state->models;
    fr_coder *coder = state->coder;
    const uint16_t value = state->row[x - 1];
    int length = coder->mode == FR_READ ? 0 : count_equal(state->row + x, limit, value);
    if (fr_code_counted(coder, &models->whole_run[x + limit == state->width], length == limit)) {
        length = limit;
    } else {
        const int from_end = fr_code_counted(coder, &models->from_end, 2 * length >= limit);
        const int coded =
            code_number(coder, &models->run[from_end], from_end ? limit - 1 - length : length);
        length = fr_clamp(from_end ? limit - 1 - coded : coded, 0, limit - 1);
    }
    for (int i = 0; i < length; i++)
        state->row[x + i] = value;
    return length;
}

static void code_samples(alpha_state *state)
{
    const uint16_t *above = state->above;
    int flat_end = 0; /* of the stretch of equal samples above x */
    for (int x = 0; x < state->width && !fr_coder_overran(state->coder);) {
        if (x >= flat_end)
            flat_end = x + count_equal(above + x, state->width - x, above[x]);
        const int limit = flat_end - x;
        if (limit > 1 && state->row[x - 1] == above[x] && above[x - 1] == above[x]) {
            x += code_run(state, x, limit);
            if (x == flat_end)
                continue;
        }
        code_sample(state, x++);
    }
}

/* Returns whether the row repeats the one above. Either way, it becomes the row above. */
static bool code_row(alpha_state *state, bool last_repeated)
{
    uint16_t *row = state->row;
    const bool same = state->coder->mode != FR_READ &&
                      memcmp(row, state->above, (size_t)state->width * sizeof *row) == 0;
    if (fr_code_counted(state->coder, &state->models.repeated_row[last_repeated], same))
        return true;
    row[-1] = state->above[0];
    code_samples(state);
    row[-1] = row[0];
    row[state->width] = row[state->width - 1];
    state->row = state->above;
    state->above = row;
    return false;
}

static void load_row(const fractile_image *image, int y, uint16_t *restrict row)
{
    for (int x = 0; x < (int)image->width; x++)
        row[x] = (uint16_t)fr_image_get(image, x, y, (int)image->channels - 1);
}

static void store_row(fractile_image image, int y, const uint16_t *restrict row)
{
    for (int x = 0; x < (int)image.width; x++)
        fr_image_set(&image, x, y, (int)image.channels - 1, row[x]);
}

static fractile_status code_channel(fractile_context *context, fr_coder *coder,
                                    const fractile_image *image)
{
    const size_t padded = (size_t)image->width + MARGIN;
    alpha_state *state = calloc(1, sizeof *state + 2 * padded * sizeof *state->storage);
    if (!state)
        return fr_out_of_memory(context);
    state->coder = coder;
    state->width = (int)image->width;
    state->depth = (int)image->depth;
    state->peak = fr_image_peak(image);
    state->above = state->storage + 1;
    state->row = state->above + padded;
    for (size_t i = 0; i < padded; i++)
        state->storage[i] = (uint16_t)state->peak;

    bool repeated = true;
    fr_pace pace = {.context = context, .total = (uint64_t)image->width * image->height};
    for (int y = 0;
         y < (int)image->height && !fr_coder_overran(coder) && fr_keep_pace(&pace, image->width);
         y++) {
        if (coder->mode != FR_READ)
            load_row(image, y, state->row);
        repeated = code_row(state, repeated);
        if (coder->mode == FR_READ)
            store_row(*image, y, state->above);
    }
    free(state);
    return pace.status;
}

fractile_status fr_alpha_write(fractile_context *context, const fractile_image *image,
                               fr_bytes *output)
{
    fr_coder coder = fr_coder_writer(output);
    FR_TRY(code_channel(context, &coder, image));
    fr_coder_finish(&coder);
    return output->failed ? fr_out_of_memory(context) : FRACTILE_OK;
}

fractile_status fr_alpha_read(fractile_context *context, const uint8_t *data, size_t size,
                              const fractile_image *image)
{
    fr_coder coder = fr_coder_reader(data, size);
    FR_TRY(code_channel(context, &coder, image));
    if (fr_coder_overran(&coder))
        return FR_FAIL(context, FRACTILE_ERROR_DAMAGED, "the alpha channel's code ends too soon");
    return FRACTILE_OK;
}
