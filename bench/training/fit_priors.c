/* Fits the block model's first weights to the decisions in some .fic files, by logistic
 * regression, and prints src/format/priors.c. */
#include <math.h>
#include <stdio.h>

#include "format/container.h"
#include "format/payload.h"

enum {
    WEIGHTS = FR_WEIGHT_SETS * FR_WEIGHT_COUNT,
    MAX_TERMS = 6,
    EPOCHS = 3,
    MAX_FILE_SIZE = 1 << 24
};

typedef struct decision {
    uint16_t terms[MAX_TERMS];
    uint8_t count, bit;
} decision;

typedef struct corpus {
    const fr_transcript *transcript;
    decision *decisions;
    size_t count, capacity;
} corpus;

static _Noreturn void fail(const char *subject, const char *cause)
{
    (void)fprintf(stderr, "fit-priors: %s: %s\n", subject, cause);
    exit(1);
}

static void record(void *user, int16_t *const *weights, int count, int bit)
{
    corpus *all = user;
    all->decisions = fr_grow(all->decisions, &all->capacity, all->count + 1, sizeof(decision));
    if (!all->decisions || count > MAX_TERMS)
        fail("a decision", "no room for it");
    decision *next = &all->decisions[all->count++];
    *next = (decision){.count = (uint8_t)count, .bit = (uint8_t)bit};
    for (int i = 0; i < count; i++)
        next->terms[i] = (uint16_t)(weights[i] - all->transcript->weights[0].all);
}

static void read_decisions(fractile_context *context, const char *path, corpus *all)
{
    static uint8_t data[MAX_FILE_SIZE];
    FILE *file = fopen(path, "rb");
    if (!file)
        fail(path, "cannot be opened");
    const size_t size = fread(data, 1, sizeof data, file);
    (void)fclose(file);

    fr_container container;
    if (fr_container_read(context, data, size, &container) != FRACTILE_OK)
        fail(path, fractile_detail(context));
    const fr_payload payload = fr_container_payload(&container);
    fr_code code;
    fr_transcript *transcript;
    if (fr_read_payload(context, &payload, &code, &transcript) != FRACTILE_OK)
        fail(path, fractile_detail(context));
    all->transcript = transcript;
    fr_coder coder = {.mode = FR_MEASURE, .observer = record, .user = all};
    fr_transcribe(&coder, transcript, &code);
    fr_transcript_destroy(transcript);
    fr_code_free(&code);
}

static void shuffle(const corpus *all)
{
    uint64_t seed = 1;
    for (size_t i = all->count; i > 1; i--) {
        decision *other = &all->decisions[fr_random(&seed) % i];
        const decision held = *other;
        *other = all->decisions[i - 1];
        all->decisions[i - 1] = held;
    }
}

/* AdaGrad. Its first sums of squares keep the weights of rare contexts near zero. */
static void fit(const corpus *all, float weights[WEIGHTS])
{
    static float squares[WEIGHTS];
    for (int epoch = 0; epoch < EPOCHS; epoch++) {
        for (size_t d = 0; d < all->count; d++) {
            const decision *one = &all->decisions[d];
            float logit = 0;
            for (int i = 0; i < one->count; i++)
                logit += weights[one->terms[i]];
            const float error = (float)one->bit - 1 / (1 + expf(-logit));
            for (int i = 0; i < one->count; i++) {
                squares[one->terms[i]] += error * error;
                weights[one->terms[i]] +=
                    0.3F / (float)(1 + epoch) * error / sqrtf(4 + squares[one->terms[i]]);
            }
        }
    }
}

static void print_source(const float weights[WEIGHTS])
{
    puts("/* Made by bench/training/train.py. Part of the file format: other values cannot read today's "
         "files. */");
    puts("#include \"format/weights.h\"\n\n/* clang-format off */");
    puts("const int8_t fr_priors[FR_WEIGHT_SETS][FR_WEIGHT_COUNT] = {");
    for (int set = 0; set < FR_WEIGHT_SETS; set++) {
        printf("{");
        for (int i = 0; i < FR_WEIGHT_COUNT; i++) {
            const long prior = lroundf(weights[set * FR_WEIGHT_COUNT + i] *
                                       (1 << (FR_LOGIT_SHIFT - FR_PRIOR_SHIFT)));
            printf("%s%d,", i % 32 ? "" : "\n", fr_clamp((int)prior, INT8_MIN, INT8_MAX));
        }
        puts("\n},");
    }
    puts("};\n/* clang-format on */");
}

int main(int argc, char **argv)
{
    static float weights[WEIGHTS];
    fractile_context *context;
    if (argc < 2 || fractile_context_create(NULL, &context) != FRACTILE_OK)
        fail("usage", "fit-priors FILE.fic...");
    corpus all = {0};
    for (int i = 1; i < argc; i++)
        read_decisions(context, argv[i], &all);
    fractile_context_destroy(context);
    shuffle(&all);
    fit(&all, weights);
    free(all.decisions);
    print_source(weights);
    return 0;
}
