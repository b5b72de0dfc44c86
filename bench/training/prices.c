/* The encoder's prices, from how often some codes have made each choice. */
#include <math.h>
#include <stdio.h>

#include "compute/stages/maps.h"
#include "training.h"

/* Rows that are seldom seen lean towards equal prices. */
static const double imagined_count = 0.5;

/* Contexts make a rare choice much cheaper than its share says, just where it is wanted. */
static const double dearest_bits = 7;

/* Returns the end of the block's leaves. */
static const fr_leaf *tally_block(const fr_geometry *geometry, fr_block block, const fr_leaf *leaf,
                                  fr_prices *tally)
{
    if (fr_is_outside(geometry, block))
        return leaf;
    fr_cut cut = fr_forced_cut(geometry, block);
    if (cut == FR_UNCUT) {
        cut = fr_cut_of(leaf, block);
        tally->cut[fr_shape_index(block)][cut]++;
    }
    if (cut != FR_UNCUT)
        return tally_block(geometry, fr_half(block, cut, 1),
                           tally_block(geometry, fr_half(block, cut, 0), leaf, tally), tally);
    const fr_map map = fr_map_of(geometry, leaf);
    const int as = fr_priced_as(map), size = fr_abs(map.scale);
    tally->kind[fr_shape_index(block)][as]++;
    if (as <= FR_AS_FAR) {
        tally->orientation[as][fr_orientation_of(map)]++;
        tally->level[as][size / FR_LEVEL_SCALE - 1]++;
    }
    if (as == FR_AS_LUMA)
        tally->luma_level[fr_luma_level(size)]++;
    return leaf + 1;
}

/* Counts the choices of one plane, in the places of their prices. */
static void tally_choices(const fr_code *code, int plane, fr_prices *tally)
{
    const fr_geometry geometry = fr_plane_geometry(code, plane);
    const fr_leaf *leaf = code->planes[plane].list.leaves;
    for (size_t tile = 0; tile < fr_tile_count(code); tile++) {
        const fr_box box = fr_tile_box(code, plane, tile);
        for (size_t root = 0; root < fr_root_count(box); root++)
            leaf = tally_block(&geometry, fr_root_in(box, root), leaf, tally);
    }
}

static void price_row(const float *counts, int length, float *prices)
{
    double total = 0;
    for (int i = 0; i < length; i++)
        total += counts[i] + imagined_count;
    for (int i = 0; i < length; i++)
        prices[i] = (float)fmin(log2(total / (counts[i] + imagined_count)), dearest_bits);
}

static fr_prices prices_from(const fr_prices *tally)
{
    fr_prices prices;
    for (int shape = 0; shape < FR_SHAPES; shape++) {
        price_row(tally->cut[shape], FR_CUTS, prices.cut[shape]);
        price_row(tally->kind[shape], FR_AS_KINDS, prices.kind[shape]);
    }
    for (int reach = 0; reach < FR_REACHES; reach++) {
        price_row(tally->orientation[reach], FR_ORIENTATIONS, prices.orientation[reach]);
        price_row(tally->level[reach], FR_SCALE_LEVELS, prices.level[reach]);
    }
    price_row(tally->luma_level, FR_LUMA_LEVELS, prices.luma_level);
    return prices;
}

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
                tally_choices(code, p, &tally);
    const fr_prices prices = prices_from(&tally);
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
