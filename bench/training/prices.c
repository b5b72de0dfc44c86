/* The encoder's prices, from how often some codes have made each choice. */
#include <stdio.h>

#include "encode/prices.h"
#include "training.h"

/* Rows that are seldom seen lean towards equal prices. */
static const double confidence = 0.5;

static void print_rows(const char *name, const void *table, int rows, int length)
{
    const float *prices = table;
    printf(".%s = {\n", name);
    for (int row = 0; row < rows; row++) {
        for (int i = 0; i < length; i++)
            printf("%s%.1f", i ? "," : rows > 1 ? "{" : "", *prices++);
        printf("%s%s", rows > 1 ? "}," : "",
               (row + 1) % (20 / length + 1) && row + 1 < rows ? "" : "\n");
    }
    puts("},");
}

static void print_set(const fr_code *codes, size_t count, bool residual, bool chroma)
{
    fr_prices tally = {0};
    for (const fr_code *code = codes; code < codes + count; code++)
        for (int p = 0; p < code->plane_count; p++)
            if (code->rules.residual == residual && (p > 0) == chroma && !code->rules.classic_log &&
                !code->rules.copies)
                fr_tally_choices(code, p, &tally);
    const fr_prices prices = fr_prices_from_tally(&tally, &(fr_prices){0}, confidence);
    printf("/* ---- %s, %s residuals ---- */\n[%d][%d] = {\n", chroma ? "Chroma" : "Luma",
           residual ? "with" : "without", residual, chroma);
    print_rows("cut", prices.cut, FR_SHAPES, FR_CUTS);
    print_rows("kind", prices.kind, FR_SHAPES, FR_AS_KINDS);
    print_rows("orientation", prices.orientation, FR_REACHES, FR_ORIENTATIONS);
    print_rows("level", prices.level, FR_REACHES, FR_SCALE_LEVELS);
    print_rows("luma_level", prices.luma_level, 1, FR_LUMA_LEVELS);
    puts("},");
}

void print_prices(const fr_code *codes, size_t count)
{
    puts("/* Made by bench/training/train.py. Not part of the format. */\n"
         "#include \"encode/prices.h\"\n\n/* clang-format off */\n"
         "const fr_prices fr_trained_prices[2][FR_WEIGHT_SETS] = {");
    for (int set = 0; set < 2 * FR_WEIGHT_SETS; set++)
        print_set(codes, count, set / FR_WEIGHT_SETS, set % FR_WEIGHT_SETS);
    puts("};\n/* clang-format on */");
}
