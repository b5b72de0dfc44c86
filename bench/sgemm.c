/* The baseline for the exhaustive search: OpenBLAS computing only the inner products of 8x8 ranges,
 * in 8 isometries each, with the 62,001 domains of a 512x512 picture at a step of 2. It does not
 * look for the best of them. The products go tile by tile into one buffer, which stays in the
 * cache, and the fastest of many tilings is the one measured.
 *
 * Prints one JSON object. OPENBLAS_CORETYPE picks the kernels. */
#include <cblas.h>
#include <stdio.h>
#include <stdlib.h>

#include "core/arithmetic.h"
#include "core/context.h"

enum {
    BLOCK = 64,      /* samples in a block */
    RANGES = 2048,   /* rows, counting each isometry; more would not change the rate */
    DOMAINS = 62001, /* columns */
    SMALLEST_TILE = 64,
    LARGEST_TILE = 2048,
    FINALISTS = 4,
    MAX_TILINGS = 2 * 6 * 6
};

typedef struct matrices {
    float ranges[RANGES * BLOCK];
    float domains[(DOMAINS + LARGEST_TILE) * BLOCK];
    float products[LARGEST_TILE * LARGEST_TILE];
} matrices;

typedef struct tiling {
    int ranges, domains;
    bool transposed; /* a tile of domains holds block after block, not sample after sample */
    double rate;     /* products a second */
} tiling;

static void fill(float *samples, size_t count)
{
    uint64_t state = count;
    for (size_t i = 0; i < count; i++)
        samples[i] = (float)(fr_random(&state) % 256) - 128;
}

static void measure(matrices *data, tiling *tile, int domains)
{
    const double start = fr_seconds();
    for (int domain = 0; domain < domains; domain += tile->domains) {
        const int columns = fr_min(tile->domains, domains - domain);
        for (int range = 0; range < RANGES; range += tile->ranges)
            cblas_sgemm(CblasRowMajor, CblasNoTrans, tile->transposed ? CblasTrans : CblasNoTrans,
                        tile->ranges, columns, BLOCK, 1, &data->ranges[range * BLOCK], BLOCK,
                        &data->domains[domain * BLOCK], tile->transposed ? BLOCK : tile->domains, 0,
                        data->products, tile->domains);
    }
    tile->rate = (double)RANGES * domains / (fr_seconds() - start);
}

static int faster_first(const void *first, const void *second)
{
    const double a = ((const tiling *)first)->rate, b = ((const tiling *)second)->rate;
    return (a < b) - (a > b);
}

/* Heats on a few domains, then a final on all of them. */
static tiling fastest_tiling(matrices *data)
{
    tiling tilings[MAX_TILINGS];
    size_t count = 0;
    for (int ranges = SMALLEST_TILE; ranges <= LARGEST_TILE; ranges *= 2)
        for (int domains = SMALLEST_TILE; domains <= LARGEST_TILE; domains *= 2) {
            tilings[count++] = (tiling){ranges, domains, .transposed = false};
            tilings[count++] = (tiling){ranges, domains, .transposed = true};
        }
    for (size_t i = 0; i < count; i++)
        measure(data, &tilings[i], LARGEST_TILE);
    qsort(tilings, count, sizeof *tilings, faster_first);
    for (size_t i = 0; i < FINALISTS; i++)
        measure(data, &tilings[i], DOMAINS);
    qsort(tilings, FINALISTS, sizeof *tilings, faster_first);
    return tilings[0];
}

int main(void)
{
    matrices *data = aligned_alloc(64, sizeof *data);
    if (!data) {
        fprintf(stderr, "sgemm: out of memory\n");
        return EXIT_FAILURE;
    }
    fill(data->ranges, FR_COUNT_OF(data->ranges));
    fill(data->domains, FR_COUNT_OF(data->domains));
    openblas_set_num_threads(1);

    tiling best = fastest_tiling(data);
    measure(data, &best, DOMAINS);
    printf("{\"kernels\": \"%s\", \"tile\": \"%dx%d\", \"comparisons_per_second\": %.0f}\n",
           openblas_get_corename(), best.ranges, best.domains, best.rate);
    free(data);
    return EXIT_SUCCESS;
}
