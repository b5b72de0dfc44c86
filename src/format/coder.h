/* The entropy coder: a binary range coder, and two ways to model its decisions.
 *
 * A syntax is written once, as calls that take a value and return one. Writing and counting return
 * the value given; reading ignores it and returns the one in the stream.
 */
#ifndef FR_FORMAT_CODER_H
#define FR_FORMAT_CODER_H

#include "core/bytes.h"
#include "format/grades.h"

enum {
    FR_PROBABILITY_BITS = 15,
    FR_PROBABILITY_ONE = 1 << FR_PROBABILITY_BITS,
    FR_RANGE_FLOOR = 1 << 24,
    FR_DIGIT_BITS = 12,
    FR_MAX_GOLOMB_BITS = 20
};

typedef enum fr_coder_mode {
    FR_READ,
    FR_WRITE,
    FR_MEASURE, /* adds up the cost, and adapts the models as writing would */
    FR_ESTIMATE /* adds up the cost, and leaves the models alone */
} fr_coder_mode;

/* Sees each mixed decision while measuring. It is how the models' priors are trained. */
typedef void fr_observer(void *user, int16_t *const *weights, int count, int bit);

/* To measure or estimate, zero a coder and set its mode. */
typedef struct fr_coder {
    fr_coder_mode mode;
    uint32_t range;
    uint64_t low; /* when reading: the stream's offset from the interval's low end */
    uint64_t cost;
    const uint8_t *input;
    size_t input_size, position;
    fr_bytes *output;
    size_t output_start;
    uint64_t *ledger; /* optional: costs by kind of symbol, for fr_coder_book() */
    fr_observer *observer;
    void *user;
} fr_coder;

fr_coder fr_coder_reader(const uint8_t *data, size_t size);

/* Appends to `output`. The stream is complete after fr_coder_finish(). */
fr_coder fr_coder_writer(fr_bytes *output);
void fr_coder_finish(fr_coder *coder);

/* Whether a reader has gone further past its data than any whole stream makes it go. */
static inline bool fr_coder_overran(const fr_coder *coder)
{
    return coder->position > coder->input_size + 3;
}

/* Moves the cost so far to the ledger, if there is one. */
static inline void fr_coder_book(fr_coder *coder, int kind)
{
    if (coder->mode == FR_MEASURE && coder->ledger) {
        coder->ledger[kind] += coder->cost;
        coder->cost = 0;
    }
}

/* log2(value) in units of FR_BIT, for a value of at least 1. */
uint32_t fr_log2(uint32_t value);

/* Adds 1 to the number that the bytes from `start` on make up. */
void fr_carry_into(fr_bytes *output, size_t start);

/* Narrows the interval to [start, start + size). */
FR_INLINE void fr_coder_write(fr_coder *coder, uint32_t start, uint32_t size)
{
    coder->low += start;
    coder->range = size;
    if (coder->low > UINT32_MAX) {
        fr_carry_into(coder->output, coder->output_start);
        coder->low &= UINT32_MAX;
    }
    while (coder->range < FR_RANGE_FLOOR) {
        fr_bytes_put(coder->output, (uint8_t)(coder->low >> 24));
        coder->low = (coder->low << 8) & UINT32_MAX;
        coder->range <<= 8;
    }
}

FR_INLINE void fr_coder_refill(fr_coder *coder)
{
    while (__builtin_expect(coder->range < FR_RANGE_FLOOR, 0)) {
        const size_t position = coder->position++;
        coder->low = coder->low << 8 | (position < coder->input_size ? coder->input[position] : 0);
        coder->range <<= 8;
    }
}

/* Reads or writes a decision that is 1 with the chance `one`, from 1 to FR_PROBABILITY_ONE - 1. */
FR_INLINE int fr_coder_transfer(fr_coder *coder, uint32_t one, int bit)
{
    const uint32_t split = (coder->range >> FR_PROBABILITY_BITS) * one;
    if (coder->mode == FR_WRITE) {
        fr_coder_write(coder, bit ? 0 : split, bit ? split : coder->range - split);
        return bit;
    }
    bit = coder->low < split;
    const uint32_t if_zero = (uint32_t)bit - 1;
    coder->low -= split & if_zero;
    coder->range = split + ((coder->range - 2 * split) & if_zero);
    fr_coder_refill(coder);
    return bit;
}

/* For a count of at most 2^12, which keeps the shares precise. */
FR_INLINE uint32_t fr_coder_transfer_share(fr_coder *coder, uint32_t count, uint32_t share,
                                           uint32_t value)
{
    if (coder->mode == FR_WRITE) {
        fr_coder_write(coder, share * value, share);
        return value;
    }
    value = (uint32_t)coder->low / share;
    value = value < count ? value : count - 1;
    coder->low -= (uint64_t)share * value;
    coder->range = share;
    fr_coder_refill(coder);
    return value;
}

/* One of `count` equally likely values, for a count from 1 to 2^31. Reading stays below `count`. */
FR_INLINE uint32_t fr_code_uniform(fr_coder *coder, uint32_t count, uint32_t value)
{
    if (coder->mode >= FR_MEASURE) {
        coder->cost += fr_log2(count);
        return value;
    }
    /* Large counts go in digits, the highest first. */
    uint32_t last = count - 1, coded = 0;
#pragma GCC unroll 1
    for (int shift = last >> FR_DIGIT_BITS ? 2 * FR_DIGIT_BITS : 0; shift >= 0;
         shift -= FR_DIGIT_BITS) {
        const uint32_t digits = (last >> shift) + 1, below = (1U << shift) - 1;
        if (digits == 1)
            continue;
        const uint32_t digit =
            fr_coder_transfer_share(coder, digits, coder->range / digits, (value - coded) >> shift);
        coded += digit << shift;
        last = digit + 1 == digits ? last & below : below;
    }
    return coded;
}

/* The same for a count of 2^bits, up to 2^FR_DIGIT_BITS. */
FR_INLINE uint32_t fr_code_bits(fr_coder *coder, int bits, uint32_t value)
{
    if (coder->mode < FR_MEASURE)
        return fr_coder_transfer_share(coder, 1U << bits, coder->range >> bits, value);
    coder->cost += (uint64_t)bits * FR_BIT;
    return value;
}

/* An Exp-Golomb code of equally likely bits, for values below 2^20. Reading stays below 2^21. */
FR_INLINE uint32_t fr_code_golomb(fr_coder *coder, uint32_t value)
{
    const int wanted = fr_bit_length(value + 1) - 1;
    int bits = 0;
    while (bits < FR_MAX_GOLOMB_BITS && fr_code_bits(coder, 1, bits < wanted))
        bits++;
    const uint32_t first = (1U << bits) - 1;
    return first + fr_code_uniform(coder, 1U << bits, value - first);
}

/* ---- Counted decisions: one context each, learnt from nothing. Start them zeroed. ---- */

typedef struct fr_counter {
    int16_t lean; /* the chance of a 1, less a half */
    uint16_t seen;
} fr_counter;

int fr_code_counted(fr_coder *coder, fr_counter *counter, int bit);

/* ---- Mixed decisions: several contexts each add a weight to the decision's logit. ---- */

/* The chance of a 1 and its cost, for the logits (step - 128) / 16. */
extern const uint16_t fr_logistic[FR_LOGIT_STEPS + 1];
extern const uint16_t fr_logistic_cost[FR_LOGIT_STEPS + 1];

enum { FR_LEARNING_SHIFT = 10, FR_MAX_MIXED = 8 };

FR_INLINE void fr_learn(int16_t *const *weights, int count, int one, int bit)
{
    const int change = fr_round_shift((bit << FR_PROBABILITY_BITS) - one, FR_LEARNING_SHIFT);
    /* Weights wrap, which no real stream reaches. */
    FR_UNROLLED
    for (int i = 0; i < count; i++)
        *weights[i] = (int16_t)(*weights[i] + change);
}

FR_INLINE int fr_step_of_weights(int16_t *const *weights, int count)
{
    int logit = 0;
    FR_UNROLLED
    for (int i = 0; i < count; i++)
        logit += *weights[i];
    return fr_logit_step(logit);
}

/* The observer gets a copy, so that the list itself need never be in memory. */
FR_INLINE void fr_observe(const fr_coder *coder, int16_t *const *weights, int count, int bit)
{
    int16_t *copy[FR_MAX_MIXED];
    FR_UNROLLED
    for (int i = 0; i < count; i++)
        copy[i] = weights[i];
    coder->observer(coder->user, copy, count, bit);
}

FR_INLINE int fr_code_mixed(fr_coder *coder, int16_t *const *weights, int count, int bit)
{
    const int step = fr_step_of_weights(weights, count);
    if (coder->mode >= FR_MEASURE) {
        coder->cost += fr_logistic_cost[bit ? step : FR_LOGIT_STEPS - step];
        if (coder->mode == FR_ESTIMATE)
            return bit;
        if (coder->observer)
            fr_observe(coder, weights, count, bit);
    } else {
        bit = fr_coder_transfer(coder, fr_logistic[step], bit);
    }
    fr_learn(weights, count, fr_logistic[step], bit);
    return bit;
}

/* The same, for a caller that branches on the result. Reading then takes that branch at once, which
 * saves the work of avoiding one. */
FR_INLINE bool fr_code_fork(fr_coder *coder, int16_t *const *weights, int count, bool bit)
{
    if (coder->mode != FR_READ)
        return fr_code_mixed(coder, weights, count, bit);
    const int one = fr_logistic[fr_step_of_weights(weights, count)];
    const uint32_t split = (coder->range >> FR_PROBABILITY_BITS) * (uint32_t)one;
    if (coder->low < split) {
        coder->range = split;
        fr_learn(weights, count, one, 1);
        fr_coder_refill(coder);
        return true;
    }
    coder->low -= split;
    coder->range -= split;
    fr_learn(weights, count, one, 0);
    fr_coder_refill(coder);
    return false;
}

#endif
