#include <math.h>

#include "format/coder.h"
#include "support/support.h"

enum { CALLS = 3000, CONTEXTS = 4 };

typedef enum call_kind { UNIFORM, BITS, GOLOMB, COUNTED, MIXED, CALL_KINDS } call_kind;

typedef struct coder_models {
    fr_counter counters[CONTEXTS];
    int16_t weights[2][CONTEXTS];
} coder_models;

static uint32_t below(uint64_t *seed, uint32_t count)
{
    return (uint32_t)(fr_random(seed) % count);
}

/* Makes one random call, and checks that it returns the value that was meant. Each context has its
 * own bias, from even to almost certain. A reader is handed a wrong value. */
static bool call_agrees(fr_coder *coder, coder_models *models, call_kind kind, uint64_t *seed)
{
    const uint32_t context = below(seed, CONTEXTS), noise = coder->mode == FR_READ;
    const uint32_t bit = (below(seed, 2U << 3 * context) == 0) ^ (context % 2);
    const uint32_t count = 1 + below(seed, 1U << below(seed, 32)), value = below(seed, count);
    const int bits = (int)below(seed, FR_DIGIT_BITS + 1);
    const uint32_t small = value % (1 << 20), digit = value % (1U << bits);
    int16_t *const weights[] = {&models->weights[0][context], &models->weights[1][context / 2]};
    switch (kind) {
    case UNIFORM:
        return fr_code_uniform(coder, count, value ^ noise) == value;
    case BITS:
        return fr_code_bits(coder, bits, digit ^ noise) == digit;
    case GOLOMB:
        return fr_code_golomb(coder, small ^ noise) == small;
    case COUNTED:
        return fr_code_counted(coder, &models->counters[context], (int)(bit ^ noise)) == (int)bit;
    default:
        return fr_code_mixed(coder, weights, 2, (int)(bit ^ noise)) == (int)bit;
    }
}

/* `kind` may be CALL_KINDS, for a mixture. Returns how many calls disagreed. */
static int run_script(fr_coder *coder, coder_models *models, int kind, int calls, uint64_t seed)
{
    int wrong = 0;
    for (int i = 0; i < calls; i++) {
        const call_kind next = kind < CALL_KINDS ? (uint32_t)kind : below(&seed, CALL_KINDS);
        wrong += !call_agrees(coder, models, next, &seed);
    }
    return wrong;
}

static void write_script(fr_bytes *bytes, coder_models *models, int kind, int calls, uint64_t seed)
{
    fr_coder writer = fr_coder_writer(bytes);
    cr_assert_eq(run_script(&writer, models, kind, calls, seed), 0);
    fr_coder_finish(&writer);
    cr_assert_not(bytes->failed);
}

Test(coder, every_script_reads_back)
{
    for (uint64_t seed = 0; seed < 400; seed++) {
        const int kind = (int)(seed % (CALL_KINDS + 1)), calls = seed < 300 ? (int)seed / 5 : CALLS;
        coder_models written = {0}, read = {0};
        fr_bytes bytes = {0};
        write_script(&bytes, &written, kind, calls, seed);
        fr_coder reader = fr_coder_reader(bytes.data, bytes.size);
        cr_assert_eq(run_script(&reader, &read, kind, calls, seed), 0, "seed %d", (int)seed);
        cr_assert_not(fr_coder_overran(&reader));
        cr_assert_arr_eq(&read, &written, sizeof read);
        fr_bytes_free(&bytes);
    }
}

Test(coder, carries_leave_earlier_bytes_alone)
{
    for (uint64_t seed = 0; seed < 200; seed++) {
        fr_bytes bytes = {0};
        fr_bytes_put(&bytes, UINT8_MAX);
        write_script(&bytes, &(coder_models){0}, CALL_KINDS, 20, seed);
        fr_coder reader = fr_coder_reader(bytes.data + 1, bytes.size - 1);
        cr_assert_eq(bytes.data[0], UINT8_MAX);
        cr_assert_eq(run_script(&reader, &(coder_models){0}, CALL_KINDS, 20, seed), 0);
        fr_bytes_free(&bytes);
    }
}

Test(coder, measuring_predicts_the_size_and_the_models)
{
    for (int kind = 0; kind <= CALL_KINDS; kind++) {
        coder_models written = {0}, measured = {0};
        fr_bytes bytes = {0};
        write_script(&bytes, &written, kind, 10 * CALLS, 1);
        fr_coder measurer = {.mode = FR_MEASURE};
        cr_assert_eq(run_script(&measurer, &measured, kind, 10 * CALLS, 1), 0);
        const double size = (double)bytes.size;
        cr_assert_float_eq((double)measurer.cost / FR_BIT / 8, size, 2 + size / 200, "%d", kind);
        cr_assert_arr_eq(&measured, &written, sizeof written);
        fr_bytes_free(&bytes);
    }
}

Test(coder, estimating_costs_as_measuring_but_learns_nothing)
{
    coder_models models = {0};
    for (uint64_t seed = 0; seed < CALLS; seed++) {
        const coder_models before = models;
        fr_coder estimator = {.mode = FR_ESTIMATE}, measurer = {.mode = FR_MEASURE};
        cr_assert_eq(run_script(&estimator, &models, CALL_KINDS, 1, seed), 0);
        cr_assert_arr_eq(&models, &before, sizeof models);
        run_script(&measurer, &models, CALL_KINDS, 1, seed);
        cr_assert_eq(estimator.cost, measurer.cost);
    }
}

Test(coder, models_come_close_to_the_entropy)
{
    enum { COUNT = 50000 };
    for (uint32_t odds = 2; odds <= 32; odds *= 4) {
        fr_coder counted = {.mode = FR_MEASURE}, mixed = {.mode = FR_MEASURE};
        fr_counter counter = {0};
        int16_t weight = 0, *const weights[] = {&weight};
        uint64_t seed = odds;
        for (int i = 0; i < COUNT; i++) {
            const int bit = below(&seed, odds) == 0;
            fr_code_counted(&counted, &counter, bit);
            fr_code_mixed(&mixed, weights, 1, bit);
        }
        const double p = 1.0 / odds, entropy = -p * log2(p) - (1 - p) * log2(1 - p);
        cr_assert_float_eq((double)counted.cost / FR_BIT / COUNT, entropy, 0.015);
        cr_assert_float_eq((double)mixed.cost / FR_BIT / COUNT, entropy, 0.015);
    }
}

Test(coder, a_surprise_after_certainty_reads_back)
{
    enum { COUNT = 20000 };
    for (int usual = 0; usual < 2; usual++) {
        fr_bytes bytes = {0};
        fr_coder coder = fr_coder_writer(&bytes);
        for (int pass = 0; pass < 2; pass++) {
            fr_counter counter = {0};
            int16_t weight = 0, *const weights[] = {&weight};
            int wrong = 0;
            for (int i = 0; i <= COUNT; i++) {
                const int bit = usual ^ (i == COUNT);
                wrong += fr_code_counted(&coder, &counter, bit) != bit;
                wrong += fr_code_mixed(&coder, weights, 1, bit) != bit;
            }
            cr_assert_eq(wrong, 0);
            if (pass == 0)
                fr_coder_finish(&coder);
            coder = fr_coder_reader(bytes.data, bytes.size);
        }
        cr_assert_lt(bytes.size, COUNT / 100);
        fr_bytes_free(&bytes);
    }
}

Test(coder, a_cut_stream_overruns_or_misreads)
{
    fr_bytes bytes = {0};
    write_script(&bytes, &(coder_models){0}, CALL_KINDS, 200, 7);
    for (size_t size = 0; size < bytes.size; size++) {
        fr_coder reader = fr_coder_reader(bytes.data, size);
        const int wrong = run_script(&reader, &(coder_models){0}, CALL_KINDS, 200, 7);
        cr_assert(fr_coder_overran(&reader) || wrong > 0, "%zu bytes", size);
        cr_assert(fr_coder_overran(&reader) || size + 8 > bytes.size, "%zu bytes", size);
    }
    fr_bytes_free(&bytes);
}

Test(coder, any_bytes_give_values_in_range)
{
    for (uint64_t seed = 0; seed < 300; seed++) {
        uint64_t state = seed;
        uint8_t data[64];
        for (size_t i = 0; i < sizeof data; i++)
            data[i] = seed % 3 == 0 ? UINT8_MAX : (uint8_t)fr_random(&state);
        fr_coder reader = fr_coder_reader(data, seed % sizeof data);
        for (int i = 0; i < 30; i++) {
            const uint32_t count = 1 + below(&state, 1U << below(&state, 32));
            cr_assert_lt(fr_code_uniform(&reader, count, 0), count);
            cr_assert_lt(fr_code_golomb(&reader, 0), 1U << 21);
        }
    }
}

Test(coder, the_ledger_takes_the_cost)
{
    uint64_t ledger[2] = {0};
    fr_coder coder = {.mode = FR_MEASURE, .ledger = ledger};
    fr_code_uniform(&coder, 8, 0);
    fr_coder_book(&coder, 1);
    cr_assert(ledger[0] == 0 && ledger[1] == (uint64_t)3 * FR_BIT && coder.cost == 0);
}

Test(coder, tables_follow_their_formulas)
{
    for (int step = 0; step <= FR_LOGIT_STEPS; step++) {
        const double chance = FR_PROBABILITY_ONE / (1 + exp((128 - step) / 16.0));
        const double bits = -log2((double)fr_logistic[step] / FR_PROBABILITY_ONE);
        cr_assert_eq(fr_logistic[step], lround(chance));
        cr_assert_eq(fr_logistic_cost[step], lround(FR_BIT * bits));
    }
}

Test(coder, the_logarithm_is_close)
{
    for (uint64_t value = 1; value <= UINT32_MAX; value += 1 + value / 97)
        cr_assert_float_eq(fr_log2((uint32_t)value), FR_BIT * log2((double)value), 2);
    for (uint32_t bits = 0; bits < 32; bits++)
        cr_assert_eq(fr_log2(1U << bits), bits * FR_BIT);
}
