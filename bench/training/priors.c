/* The block model's first weights, by logistic regression on the decisions of some codes. */
#include <math.h>
#include <stdio.h>

#include "training.h"

enum { WEIGHTS = FR_WEIGHT_SETS * FR_WEIGHT_COUNT, MAX_TERMS = 3, EPOCHS = 3, PRIORS_A_LINE = 24 };

typedef struct decision {
    uint16_t terms[MAX_TERMS];
    uint8_t count, bit;
} decision;

typedef struct corpus {
    fr_weight_set weights[FR_WEIGHT_SETS];
    decision *decisions;
    size_t count, capacity;
} corpus;

#define TABLE(name)                                                                                \
    {                                                                                              \
#name, offsetof(fr_weights, name) / sizeof(int16_t)                                        \
    }

static const struct {
    const char *name;
    size_t start;
} tables[] = {TABLE(cut),
              TABLE(direction),
              TABLE(mean),
              TABLE(detail),
              TABLE(singles_roughness),
              TABLE(singles_previous),
              TABLE(mapped),
              TABLE(luma),
              TABLE(reach),
              TABLE(transposed),
              TABLE(sideways),
              TABLE(sideways_shape),
              TABLE(minor),
              TABLE(minor_slant),
              TABLE(falling),
              TABLE(negative),
              TABLE(negative_area),
              TABLE(flip),
              TABLE(flip_agreement),
              TABLE(level),
              TABLE(level_ratio),
              TABLE(classic_level),
              TABLE(luma_sign),
              TABLE(luma_sign_previous),
              TABLE(luma_level),
              TABLE(luma_level_area),
              TABLE(luma_level_contrast),
              TABLE(luma_between),
              TABLE(residual),
              TABLE(residual_roughness),
              TABLE(residual_density),
              TABLE(more),
              TABLE(more_found),
              TABLE(more_density),
              TABLE(coefficient),
              TABLE(coefficient_sign),
              TABLE(copy),
              TABLE(recent_distance),
              TABLE(copy_level)};

static void record(void *user, int16_t *const *weights, int count, int bit)
{
    corpus *all = user;
    all->decisions = fr_grow(all->decisions, &all->capacity, all->count + 1, sizeof(decision));
    if (!all->decisions || count > MAX_TERMS)
        fail("a decision", "no room for it");
    decision *next = &all->decisions[all->count++];
    *next = (decision){.count = (uint8_t)count, .bit = (uint8_t)bit};
    for (int i = 0; i < count; i++)
        next->terms[i] = (uint16_t)(weights[i] - all->weights[0].all);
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

static void print_set(const float weights[FR_WEIGHT_COUNT])
{
    for (size_t table = 0; table < FR_COUNT_OF(tables); table++) {
        const size_t start = tables[table].start;
        const size_t end =
            table + 1 < FR_COUNT_OF(tables) ? tables[table + 1].start : FR_WEIGHT_COUNT;
        printf("/* %s */", tables[table].name);
        for (size_t i = start; i < end; i++) {
            const long prior = lroundf(weights[i] * (1 << (FR_LOGIT_SHIFT - FR_PRIOR_SHIFT)));
            printf("%s%d,", (i - start) % PRIORS_A_LINE ? "" : "\n",
                   fr_clamp((int)prior, INT8_MIN, INT8_MAX));
        }
        puts("");
    }
}

void print_priors(fr_code *codes, size_t count)
{
    static corpus all;
    static float weights[WEIGHTS];
    for (size_t i = 0; i < count; i++)
        fr_measure_payload(&(fr_coder){.mode = FR_MEASURE, .observer = record, .user = &all},
                           &codes[i], all.weights);
    shuffle(&all);
    fit(&all, weights);
    free(all.decisions);
    puts("/* Made by bench/training/train.py, in the order of fr_weights. Part of the format. */\n"
         "#include \"format/syntax.h\"\n\n/* clang-format off */\n"
         "const fr_prior_sets fr_priors = {");
    for (int set = 0; set < FR_WEIGHT_SETS; set++) {
        printf("/* ---- %s ---- */\n{\n", set ? "Chroma" : "Luma");
        print_set(&weights[(ptrdiff_t)set * FR_WEIGHT_COUNT]);
        puts("},");
    }
    puts("};\n/* clang-format on */");
}
