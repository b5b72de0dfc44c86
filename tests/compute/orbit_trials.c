#include <stdlib.h>

#include "core/bytes.h"
#include "oracle.h"
#include "trials.h"

typedef struct grower {
    orbit_trial trial;
    uint64_t seed;
    bool chroma;
    int width, height;
    fr_plane residual;
    fr_leaf *leaves;
    size_t count, capacity;
} grower;

static void randomise(const fr_plane *plane, int left, int top, int width, int height, int low,
                      uint64_t *seed)
{
    for (int y = top; y < top + height; y++) {
        for (int x = left; x < left + width; x++)
            fr_row(plane, y)[x] = (int16_t)random_between(seed, low, FR_SAMPLE_MAX);
    }
}

/* A leaf whose domain does not fit the plane stays flat. */
static void choose_map(grower *tree, fr_leaf *leaf)
{
    const int choice = random_between(&tree->seed, leaf->log_width > 5, 7);
    const int isometry = random_between(&tree->seed, 0, FR_ISOMETRIES - 1);
    const bool swapped = isometry & FR_TRANSPOSE;
    const int spare_x = tree->width - (2 << (swapped ? leaf->log_height : leaf->log_width));
    const int spare_y = tree->height - (2 << (swapped ? leaf->log_width : leaf->log_height));
    if (tree->chroma && choice >= 6) {
        leaf->kind = FR_LEAF_LUMA;
    } else if (choice == 5) {
        leaf->kind = FR_LEAF_COPY;
        leaf->domain_x = random_between(&tree->seed, 0, tree->width - (1 << leaf->log_width));
        leaf->domain_y = random_between(&tree->seed, 0, tree->height - (1 << leaf->log_height));
    } else if (choice > 0 && spare_x >= 0 && spare_y >= 0) {
        leaf->kind = choice % 2 ? FR_LEAF_NEAR : FR_LEAF_FAR;
        leaf->isometry = (uint8_t)isometry;
        leaf->domain_x = random_between(&tree->seed, 0, spare_x);
        leaf->domain_y = random_between(&tree->seed, 0, spare_y);
    }
    if (leaf->kind != FR_LEAF_FLAT)
        leaf->scale = (int8_t)random_between(&tree->seed, -127, 127);
}

static void choose_singles(grower *tree, fr_leaf *leaf)
{
    leaf->kind = FR_LEAF_SINGLES;
    for (int i = 0; i < FR_DETAILS; i++)
        leaf->details[i] = (int16_t)random_between(&tree->seed, -20, 20);
}

static void add_leaf(grower *tree, int x, int y, int log_width, int log_height)
{
    fr_leaf leaf = {.x = x,
                    .y = y,
                    .mean = (int16_t)random_between(&tree->seed, 0, FR_SAMPLE_MAX),
                    .log_width = (uint8_t)log_width,
                    .log_height = (uint8_t)log_height,
                    .has_residual = tree->trial.residual && !random_between(&tree->seed, 0, 3)};
    if (log_width == 1 && log_height == 1 && !leaf.has_residual && fr_random(&tree->seed) % 2)
        choose_singles(tree, &leaf);
    else
        choose_map(tree, &leaf);
    if (leaf.has_residual)
        randomise(&tree->residual, x, y, 1 << log_width, 1 << log_height, -FR_SAMPLE_MAX,
                  &tree->seed);
    tree->leaves = fr_grow(tree->leaves, &tree->capacity, tree->count + 1, sizeof leaf);
    if (!tree->leaves)
        abort();
    /* It takes a random place in the list. */
    const int place = random_between(&tree->seed, 0, (int)tree->count);
    tree->leaves[tree->count] = leaf;
    tree->leaves[tree->count++] = tree->leaves[place];
    tree->leaves[place] = leaf;
}

static void grow(grower *tree, int x, int y, int log_width, int log_height)
{
    if (x >= tree->width || y >= tree->height)
        return;
    const int choice = random_between(&tree->seed, 0, 4), least = tree->trial.min_log;
    const bool too_wide = x + (1 << log_width) > tree->width;
    const bool too_high = y + (1 << log_height) > tree->height;
    if (too_wide || (choice <= 2 && log_width > least && log_width >= log_height + choice - 1)) {
        grow(tree, x, y, log_width - 1, log_height);
        grow(tree, x + (1 << (log_width - 1)), y, log_width - 1, log_height);
    } else if (too_high || (choice <= 2 && log_height > least && log_height >= log_width - 1)) {
        grow(tree, x, y, log_width, log_height - 1);
        grow(tree, x, y + (1 << (log_height - 1)), log_width, log_height - 1);
    } else {
        add_leaf(tree, x, y, log_width, log_height);
    }
}

static fr_plane_operator random_operator(fractile_context *context, orbit_trial trial,
                                         const fr_plane *plane, bool chroma, uint64_t seed)
{
    grower tree = {trial, seed, chroma, .width = plane->width, .height = plane->height};
    if (trial.residual)
        ASSERT_OK(context, fr_plane_create(context, plane->width, plane->height, &tree.residual));
    for (int y = 0; y < plane->height; y += 1 << trial.max_log) {
        for (int x = 0; x < plane->width; x += 1 << trial.max_log)
            grow(&tree, x, y, trial.max_log, trial.max_log);
    }
    return (fr_plane_operator){tree.leaves, tree.count, tree.residual,
                               random_between(&seed, 1, 200)};
}

static fr_workspace *open_workspace(fractile_context *context, const fr_picture *picture)
{
    const fr_layout layout = fr_layout_of(picture->planes[0].width, picture->planes[0].height,
                                          picture->plane_count, picture->subsampled);
    const uint64_t most = layout.samples * sizeof(fr_leaf);
    fr_workspace *space;
    ASSERT_OK(context,
              fr_workspace_open(context, &layout, (fr_memory_need){2 * most, most}, &space));
    return space;
}

static fr_picture clone_of(fractile_context *context, const fr_picture *source)
{
    fr_picture clone;
    ASSERT_OK(context, fr_picture_create(context, source->planes[0].width, source->planes[0].height,
                                         source->plane_count, source->subsampled, &clone));
    fr_picture_copy(source, &clone);
    return clone;
}

static uint64_t distance_between(const fr_picture *first, const fr_picture *second)
{
    uint64_t total = 0;
    for (int p = 0; p < first->plane_count; p++)
        total += fr_plane_distance(&first->planes[p], &second->planes[p]);
    return total;
}

/* Leaves the last iterate in `expected`. */
static void follow_orbit(fractile_context *context, const fr_operator *map,
                         const fr_picture *expected, int advances, bool from_flat)
{
    fr_picture next = clone_of(context, expected), got;
    fr_workspace *space = open_workspace(context, expected);
    fr_set_operator(space, map);
    fr_send_picture(space, FR_RIVAL, expected);
    fr_copy_picture(space, FR_RIVAL, FR_ITERATE);
    fr_start_orbit(space, FR_ITERATE, from_flat);
    fr_picture start = clone_of(context, expected);
    for (int p = 0; from_flat && p < expected->plane_count; p++)
        randomise(&expected->planes[p], 0, 0, expected->planes[p].width, expected->planes[p].height,
                  FR_SAMPLE_MAX, &(uint64_t){0});
    for (int count = 1; count <= advances; count++) {
        for (int i = 0; i < count; i++) {
            fr_apply(space, FR_ITERATE);
            oracle_apply(map, expected, &next);
            fr_picture_copy(&next, expected);
        }
        uint64_t distance;
        fr_measure(space, FR_ITERATE, FR_RIVAL, &distance);
        ASSERT_OK(context, fr_fetch_picture(space, FR_ITERATE, &got));
        cr_assert_eq(distance_between(&got, expected), 0, "%s: %dx%d, advance %d",
                     fr_compute_name(context), got.planes[0].width, got.planes[0].height, count);
        cr_assert_eq(distance, distance_between(&start, expected));
    }
    fr_workspace_close(space);
    fr_picture_free(&start);
    fr_picture_free(&next);
}

void check_orbit(fractile_context *context, orbit_trial trial, uint64_t seed)
{
    fr_picture picture;
    ASSERT_OK(context, fr_picture_create(context, trial.width, trial.height, trial.planes,
                                         trial.subsampled, &picture));
    fr_operator map = {0};
    for (int p = 0; p < trial.planes; p++) {
        const fr_plane *plane = &picture.planes[p];
        /* Huge leaves start bright, so that their sums pass 2^31. */
        randomise(plane, 0, 0, plane->width, plane->height, trial.max_log > 8 ? 3500 : 0, &seed);
        map.planes[p] = random_operator(context, trial, plane, p > 0, fr_random(&seed));
    }
    follow_orbit(context, &map, &picture, trial.advances, trial.from_flat);
    for (int p = 0; p < trial.planes; p++) {
        free((fr_leaf *)map.planes[p].leaves);
        fr_plane_free(&map.planes[p].residual);
    }
    fr_picture_free(&picture);
}
