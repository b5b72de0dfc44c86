#include "encode/convergence.h"

#include <stdlib.h>

#include "decode/iterates.h"
#include "format/geometry.h"

enum { MAX_ITERATIONS = 40, PRUNING_ROUNDS = 4, GENTLE_REPAIRS = 4 };

/* A mean square of a sixteenth of a level is 60 dB. */
static const double agreement = FR_LEVEL * FR_LEVEL / 16.0;

typedef struct trial {
    fr_iterates grey, noise;
    uint64_t errors[MAX_ITERATIONS + 1]; /* of the iterates from grey */
    int done;
    bool converged;
} trial;

/* T soon averages fine noise away, so this is as strong in squares of 4, 16 and 64. */
static void fill_with_noise(const fr_plane *plane)
{
    for (int y = 0; y < plane->height; y++) {
        int16_t *row = fr_row(plane, y);
        uint64_t states[4], coarse[4] = {0};
        for (int i = 0; i < 4; i++)
            states[i] = (uint64_t)(y >> 2 * i) << 2 | (uint64_t)i;
        for (int x = 0; x < plane->width; x += 4) {
            for (int i = 1; i < 4 && x % (1 << 2 * i) == 0; i++)
                coarse[i] = fr_random(&states[i]) >> 54;
            const uint64_t fine = fr_random(&states[0]);
            for (int i = 0; i < 4; i++) /* rows are padded to whole vectors */
                row[x + i] = (int16_t)((fine >> 10 * i & 1023) + coarse[1] + coarse[2] + coarse[3]);
        }
    }
}

static fractile_status open_from_noise(fractile_context *context, const fr_code *code,
                                       fr_iterates *iterates)
{
    fr_picture noise;
    FR_TRY(fr_picture_create(context, code->width, code->height, 1, false, &noise));
    fill_with_noise(&noise.planes[0]);
    const fr_picture start = {.plane_count = code->plane_count,
                              .planes = {noise.planes[0], noise.planes[0], noise.planes[0]}};
    const fractile_status status = fr_iterates_open(context, code, 0, &start, iterates);
    fr_picture_free(&noise);
    return status;
}

/* Whether an error is at most 0.03 dB above the final one and 0.01 dB below, or next to nothing. */
static bool is_settled(uint64_t error, uint64_t final, size_t samples)
{
    return error > final ? error - final <= final / 150 + samples / 256
                         : final - error <= final / 400 + samples / 256;
}

static fractile_status run_trial(fractile_context *context, const fr_code *code,
                                 const fr_picture *original, trial *run)
{
    FR_TRY(fr_iterates_open(context, code, 0, NULL, &run->grey));
    FR_TRY(open_from_noise(context, code, &run->noise));
    const size_t samples = fr_picture_samples(original);
    while (!run->converged && run->done < MAX_ITERATIONS) {
        FR_TRY(fr_iterates_advance(&run->grey, 1));
        /* One behind, so that the two agree only once they have also stopped moving. */
        FR_TRY(fr_iterates_advance(&run->noise, run->done > 0));
        const uint64_t error = run->errors[++run->done] =
            fr_picture_distance(original, &run->grey.picture);
        run->converged = run->done > 2 && is_settled(run->errors[run->done - 2], error, samples) &&
                         (double)fr_picture_distance(&run->grey.picture, &run->noise.picture) <=
                             agreement * (double)samples;
    }
    return FRACTILE_OK;
}

static int first_settled(const trial *run, size_t samples)
{
    int count = run->done;

    while (count > 1 && is_settled(run->errors[count - 1], run->errors[run->done], samples))
        count--;
    return count;
}

static fr_plane part_of(const fr_plane *plane, int x, int y, int width, int height)
{
    return (fr_plane){fr_row(plane, y) + x, width, height, plane->stride};
}

static fr_plane range_of(const fr_plane *plane, const fr_leaf *leaf)
{
    return part_of(plane, leaf->x, leaf->y, 1 << leaf->log_width, 1 << leaf->log_height);
}

static bool touches_mark(const fr_plane *part)
{
    for (int y = 0; y < part->height; y++)
        for (int x = 0; x < part->width; x++)
            if (fr_row(part, y)[x])
                return true;
    return false;
}

/* Clears the suspects that no suspect draws on: they only pass the trouble on. */
static void prune_suspects(const fr_plane_code *code, bool *suspect, const fr_plane *marks)
{
    fr_plane_fill(marks, 0);
    for (size_t i = 0; i < code->leaf_count; i++) {
        const fr_leaf *leaf = &code->leaves[i];
        if (!suspect[i])
            continue;
        const bool transposed = leaf->isometry & FR_TRANSPOSE;
        const fr_plane domain = part_of(marks, leaf->domain_x, leaf->domain_y,
                                        fr_domain_width(fr_leaf_block(leaf), transposed),
                                        fr_domain_height(fr_leaf_block(leaf), transposed));
        fr_plane_fill(&domain, 1);
    }
    for (size_t i = 0; i < code->leaf_count; i++) {
        const fr_plane range = range_of(marks, &code->leaves[i]);
        suspect[i] = suspect[i] && touches_mark(&range);
    }
}

/* Weakens the maps where the trial's two iterates still differ. Later repairs weaken more, up to
 * all whose scale is over a quarter; and once none is, T is a contraction. */
static fractile_status repair_plane(fractile_context *context, fr_code *code, int p,
                                    const trial *run, int repairs)
{
    fr_plane_code *plane = &code->planes[p];
    const fr_plane *grey = &run->grey.picture.planes[p], *noise = &run->noise.picture.planes[p];
    bool *suspect = calloc(plane->leaf_count, sizeof *suspect);
    if (!suspect)
        return fr_out_of_memory(context);
    for (size_t i = 0; i < plane->leaf_count; i++) {
        const fr_leaf *leaf = &plane->leaves[i];
        const fr_plane first = range_of(grey, leaf), second = range_of(noise, leaf);
        suspect[i] = leaf->kind != FR_LEAF_LUMA && abs(leaf->scale) > FR_SCALE_ONE / 4 &&
                     (repairs >= 2 * GENTLE_REPAIRS || (double)fr_plane_distance(&first, &second) >
                                                           agreement * (1 << fr_log_area(leaf)));
    }
    for (int round = 0; repairs < GENTLE_REPAIRS && round < PRUNING_ROUNDS; round++)
        prune_suspects(plane, suspect, noise);
    for (size_t i = 0; i < plane->leaf_count; i++) {
        fr_leaf *leaf = &plane->leaves[i];
        if (suspect[i])
            leaf->scale = (int8_t)(leaf->scale + (leaf->scale < 0 ? 1 : -1) * FR_SCALE_ONE / 4);
    }
    free(suspect);
    return FRACTILE_OK;
}

fractile_status fr_make_convergent(fractile_context *context, fr_code *code,
                                   const fr_picture *original, fr_picture *attractor, int *late)
{
    const int last_repair = 2 * GENTLE_REPAIRS + 2 * 4; /* by then no scale is over a quarter */
    *attractor = (fr_picture){0};
    fractile_status status = FRACTILE_OK;
    for (int repairs = 0; status == FRACTILE_OK && attractor->plane_count == 0; repairs++) {
        trial run = {0};
        status = run_trial(context, code, original, &run);
        const bool accepted = run.converged || repairs == last_repair;
        if (status == FRACTILE_OK && accepted) {
            code->iterations = first_settled(&run, fr_picture_samples(original));
            *late = run.done;
            *attractor = run.grey.picture;
            run.grey.picture = (fr_picture){0};
        }
        for (int p = 0; p < code->plane_count && status == FRACTILE_OK && !accepted; p++)
            status = repair_plane(context, code, p, &run, repairs);
        fr_iterates_close(&run.grey);
        fr_iterates_close(&run.noise);
    }
    return status;
}
