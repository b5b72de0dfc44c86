#include "encode/batches.h"

#include <limits.h>
#include <stdlib.h>

enum {
    TILE_ROOTS = FR_MAX_PLANES << 2 * (FR_ENCODED_TILE_LOG - FR_ROOT_LOG), /* at most */
    ROOTS_A_THREAD = 24
};

size_t fr_count_roots(const fr_code *code)
{
    size_t count = 0;
    for (int p = 0; p < code->plane_count; p++) {
        const fr_geometry size = fr_plane_geometry(code, p);
        count += fr_root_count(fr_box_at(0, 0, size.width, size.height));
    }
    return count;
}

static fr_box region_at(fr_box tile, int x, int y)
{
    return fr_box_common(tile, fr_box_at(x, y, FR_REGION_SIDE, FR_REGION_SIDE));
}

static void list_tile(fr_box tile, int plane, fr_root *roots, fr_region *regions,
                      fr_tile_start *next)
{
    for (int y = tile.top; y < tile.bottom; y += FR_REGION_SIDE) {
        for (int x = tile.left; x < tile.right; x += FR_REGION_SIDE) {
            const fr_box region = region_at(tile, x, y);
            regions[next->region++] = (fr_region){next->root, (int32_t)fr_root_count(region)};
            for (size_t i = 0; i < fr_root_count(region); i++)
                roots[next->root++] =
                    (fr_root){plane, fr_root_in(region, i).x, fr_root_in(region, i).y};
        }
    }
}

int fr_root_number(const fr_code *code, size_t tile, int plane, size_t index)
{
    size_t number = 0;
    for (int p = 0; p < plane; p++)
        number += fr_root_count(fr_tile_box(code, p, tile));
    const fr_box box = fr_tile_box(code, plane, tile);
    const fr_block root = fr_root_in(box, index);
    const fr_box region = region_at(box, root.x & -FR_REGION_SIDE, root.y & -FR_REGION_SIDE);
    const fr_box earlier[] = {{box.left, box.top, box.right, region.top},
                              {box.left, region.top, region.left, region.bottom},
                              {region.left, region.top, region.right, root.y},
                              {region.left, root.y, root.x, root.y + FR_ROOT_SIDE}};
    for (size_t i = 0; i < FR_COUNT_OF(earlier); i++)
        number += fr_root_count(earlier[i]);
    return (int)number;
}

fractile_status fr_schedule_create(fr_workspace *space, const fr_code *code, size_t most_kept_roots,
                                   fr_schedule *schedule)
{
    const size_t count = fr_count_roots(code), tiles = fr_tile_count(code);
    *schedule = (fr_schedule){.tile_count = tiles};
    if (count > INT_MAX / FR_SHAPES)
        return FR_FAIL(space->context, FRACTILE_ERROR_LIMIT, "the picture is too large to encode");
    fr_root *roots = fr_share(space, FR_ROOTS, count * sizeof *roots);
    fr_region *regions = fr_share(space, FR_REGIONS, count * sizeof *regions);
    FR_TRY(space->status);
    schedule->starts = calloc(tiles + 1, sizeof *schedule->starts);
    if (!schedule->starts)
        return fr_out_of_memory(space->context);
    for (size_t tile = 0; tile < tiles; tile++) {
        fr_tile_start *next = &schedule->starts[tile + 1];
        *next = schedule->starts[tile];
        for (int p = 0; p < code->plane_count; p++)
            list_tile(fr_tile_box(code, p, tile), p, roots, regions, next);
        if ((size_t)next->root <= most_kept_roots)
            schedule->kept_tiles = tile + 1;
    }
    const int wanted = space->is_device ? FR_MAX_BATCH_ROOTS
                                        : fr_max(TILE_ROOTS, ROOTS_A_THREAD * space->scratch_count);
    schedule->batch_roots = fr_min(wanted, (int)count);
    fr_send(space, FR_ROOTS, count * sizeof *roots);
    fr_send(space, FR_REGIONS, (size_t)schedule->starts[tiles].region * sizeof *regions);
    return space->status;
}

void fr_schedule_free(fr_schedule *schedule)
{
    free(schedule->starts);
    *schedule = (fr_schedule){0};
}

size_t fr_stored_roots(const fr_schedule *schedule)
{
    return (size_t)fr_spare_store(schedule) + (size_t)schedule->batch_roots;
}

fr_batch_of_tiles fr_batch_at(const fr_schedule *schedule, size_t tile, size_t end, bool may_keep)
{
    const fr_tile_start *starts = schedule->starts, first = starts[tile];
    const bool is_kept = may_keep && tile < schedule->kept_tiles;
    if (is_kept && end > schedule->kept_tiles)
        end = schedule->kept_tiles;
    size_t after = tile + 1;
    while (after < end && starts[after + 1].root - first.root <= schedule->batch_roots)
        after++;
    return (fr_batch_of_tiles){
        .first_tile = tile,
        .end_tile = after,
        .roots = starts[after].root - first.root,
        .regions = starts[after].region - first.region,
        .is_kept = is_kept,
        .launch = {.first_root = first.root,
                   .first_region = first.region,
                   .first_store = is_kept ? first.root : fr_spare_store(schedule)},
    };
}
