#include "format/code.h"

#include <stdlib.h>

#include "core/bytes.h"
#include "core/pages.h"

enum { WHOLE_TILE_LOG = 25 }; /* holds the longest side, padded */

fr_code fr_code_init(fr_rules rules, int width, int height, int plane_count, bool subsampled)
{
    const int multiple = rules.classic_log ? 1 << (rules.classic_log + subsampled) : FR_PADDING;
    return (fr_code){
        .rules = rules,
        .width = fr_round_up(width, multiple),
        .height = fr_round_up(height, multiple),
        .plane_count = plane_count,
        .subsampled = subsampled,
        .tile_log = WHOLE_TILE_LOG,
        .iterations = 1,
    };
}

fractile_status fr_code_allocate(fractile_context *context, fr_code *code)
{
    /* Padding a very thin picture must not take it far past the limit. */
    const uint64_t area = (uint64_t)code->width * (uint64_t)code->height;
    if (area > 1 << 20 && area / 4 > context->settings.max_pixels)
        return FR_FAIL(context, FRACTILE_ERROR_LIMIT,
                       "padded to whole blocks, the picture is over the pixel limit");
    for (int p = 0; p < code->plane_count; p++) {
        const fr_geometry size = fr_plane_geometry(code, p);
        FR_TRY(fr_mosaic_create(context, size.width, size.height, &code->planes[p].mosaic));
        if (code->rules.residual)
            FR_TRY(
                fr_plane_create(context, size.width, size.height, &code->planes[p].coefficients));
    }
    return FRACTILE_OK;
}

void fr_code_free(fr_code *code)
{
    for (int p = 0; p < FR_MAX_PLANES; p++) {
        free(code->planes[p].list.leaves);
        free(code->planes[p].filter_classes);
        fr_mosaic_free(&code->planes[p].mosaic);
        fr_plane_free(&code->planes[p].coefficients);
    }
    *code = (fr_code){0};
}

static size_t tiles_across(const fr_code *code)
{
    return (size_t)fr_divide_up(code->width, 1 << code->tile_log);
}

size_t fr_tile_count(const fr_code *code)
{
    return tiles_across(code) * (size_t)fr_divide_up(code->height, 1 << code->tile_log);
}

fr_box fr_tile_box(const fr_code *code, int plane, size_t tile)
{
    const fr_geometry size = fr_plane_geometry(code, plane);
    const int side = 1 << (code->tile_log - fr_plane_shift(code, plane));
    const int left = (int)(tile % tiles_across(code)) * side;
    const int top = (int)(tile / tiles_across(code)) * side;
    return (fr_box){left, top, fr_min(left + side, size.width), fr_min(top + side, size.height)};
}

static size_t first_leaf_of_tile(const fr_code *code, int plane, size_t tile)
{
    const int log_side = code->tile_log - fr_plane_shift(code, plane);
    size_t low = 0, high = code->planes[plane].list.count;
    while (low < high) {
        const size_t middle = low + (high - low) / 2;
        const fr_leaf *leaf = &code->planes[plane].list.leaves[middle];
        if ((leaf->y >> log_side) * tiles_across(code) + (leaf->x >> log_side) < tile)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

fr_leaf_list fr_tile_leaves(const fr_code *code, int plane, size_t tile)
{
    const size_t first = first_leaf_of_tile(code, plane, tile);
    return (fr_leaf_list){.leaves = code->planes[plane].list.leaves + first,
                          .count = first_leaf_of_tile(code, plane, tile + 1) - first};
}

/* A list of leaves does not say how it was cut, but its order does: if the height was cut, the
 * leaves that come first fill the upper half. */
fr_cut fr_cut_of(const fr_leaf *leaves, fr_block block)
{
    if (leaves->log_width == block.log_width && leaves->log_height == block.log_height)
        return FR_UNCUT;
    const int middle = block.y + (1 << (block.log_height - 1));
    for (int missing = 1 << (block.log_width + block.log_height - 1); missing > 0; leaves++) {
        if (leaves->y + (1 << leaves->log_height) > middle)
            return FR_CUT_WIDTH;
        missing -= 1 << fr_log_area(leaves);
    }
    return FR_CUT_HEIGHT;
}

bool fr_make_leaf_list(size_t count, fr_leaf_list *list)
{
    const size_t size = fr_array_size(count, sizeof(fr_leaf));
    fr_leaf *leaves = malloc(size);
    if (leaves)
        *list = (fr_leaf_list){leaves, count, count};
    fr_prefer_huge_pages(leaves, size);
    return leaves != NULL;
}

bool fr_reserve_leaves(fr_leaf_list *list, size_t more)
{
    fr_leaf *leaves = fr_grow(list->leaves, &list->capacity, list->count + more, sizeof *leaves);
    if (leaves)
        list->leaves = leaves;
    return leaves != NULL;
}

fr_leaf fr_single(const fr_plane_code *plane, const fr_leaf *singles, int which)
{
    return fr_flat_leaf((fr_block){singles->x + which % 2, singles->y + which / 2, 0, 0},
                        fr_single_sample(singles, plane->steps.bands[0], which));
}

size_t fr_count_ranges(const fr_plane_code *plane)
{
    size_t count = plane->list.count;
    for (size_t i = 0; i < plane->list.count; i++)
        count += plane->list.leaves[i].kind == FR_LEAF_SINGLES ? 3 : 0;
    return count;
}

fr_seams fr_plane_seams(const fr_code *code, int plane)
{
    const fr_plane_code *own = &code->planes[plane];
    const bool is_first = code->rules.version == FR_FIRST_VERSION;
    fr_seams seams = {.fades = !is_first, .spared = {-1, -1}};
    if (!is_first && plane == 0) {
        seams.spared[0] = 0;
        seams.spared[1] = FR_SAMPLE_WHITE;
    }
    for (int log_area = 0; log_area <= FR_MAX_LOG_AREA; log_area++) {
        const int limit =
            is_first ? fr_v1_seam_limit(own->steps.bands[0], log_area)
                     : fr_mean_step(&own->steps, log_area) * own->seam_strength >> FR_SEAM_UNIT_LOG;
        seams.limits[log_area] = (int16_t)fr_min(limit, FR_SAMPLE_MAX);
    }
    return seams;
}
