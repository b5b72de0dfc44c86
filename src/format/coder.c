#include "format/coder.h"

enum { COUNTER_MEMORY = 126, COUNTER_MARGIN = 16 };

fr_coder fr_coder_reader(const uint8_t *data, size_t size)
{
    fr_coder coder = {.mode = FR_READ, .range = UINT32_MAX, .input = data, .input_size = size};
    for (; coder.position < 4; coder.position++)
        coder.low = coder.low << 8 | (coder.position < size ? data[coder.position] : 0);
    return coder;
}

fr_coder fr_coder_writer(fr_bytes *output)
{
    return (fr_coder){
        .mode = FR_WRITE, .range = UINT32_MAX, .output = output, .output_start = output->size};
}

void fr_carry_into(fr_bytes *output, size_t start)
{
    for (size_t i = output->size; i > start; i--)
        if (++output->data[i - 1] != 0)
            break;
}

/* One more byte names a point inside the interval, since a reader supplies zeros after it. */
void fr_coder_finish(fr_coder *coder)
{
    const uint32_t to_round = (uint32_t)(0 - coder->low) & (FR_RANGE_FLOOR - 1);
    fr_coder_write(coder, to_round, FR_RANGE_FLOOR - 1);
}

uint32_t fr_log2(uint32_t value)
{
    /* log2(1 + f) is close to f + f (1 - f) (0.4209 - 0.1564 f). */
    const int whole = fr_bit_length(value | 1) - 1;
    const uint64_t fraction = (((uint64_t)value << 16) >> whole) & UINT16_MAX;
    const uint64_t bend = fraction * (65536 - fraction) * (27584 - (10250 * fraction >> 16)) >> 32;
    return (uint32_t)whole * FR_BIT + (uint32_t)(((fraction + bend) * FR_BIT + 32768) >> 16);
}

int fr_code_counted(fr_coder *coder, fr_counter *counter, int bit)
{
    const int one = FR_PROBABILITY_ONE / 2 + counter->lean;
    if (coder->mode >= FR_MEASURE) {
        coder->cost += FR_PROBABILITY_BITS * FR_BIT -
                       fr_log2((uint32_t)(bit ? one : FR_PROBABILITY_ONE - one));
        if (coder->mode == FR_ESTIMATE)
            return bit;
    } else {
        bit = fr_coder_transfer(coder, (uint32_t)one, bit);
    }
    /* The mean of the decisions so far, and later of the recent ones. */
    const int divisor = counter->seen + 2;
    const int moved = bit ? one + fr_divide_up(FR_PROBABILITY_ONE - COUNTER_MARGIN - one, divisor)
                          : one - fr_divide_up(one - COUNTER_MARGIN, divisor);
    counter->lean = (int16_t)(moved - FR_PROBABILITY_ONE / 2);
    counter->seen += counter->seen < COUNTER_MEMORY;
    return bit;
}
