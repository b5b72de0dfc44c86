#include "encode/repair.h"

#include <stdlib.h>

enum { PRUNING_ROUNDS = 4, SAFE_SCALE = FR_SCALE_ONE / FR_SCALE_LEVELS };

static fr_plane range_of(const fr_plane *plane, const fr_leaf *leaf)
{
    return fr_part_of_plane(
        plane, fr_box_at(leaf->x, leaf->y, 1 << leaf->log_width, 1 << leaf->log_height));
}

static fr_plane domain_of(const fr_plane *plane, const fr_leaf *leaf)
{
    const bool transposed = leaf->isometry & FR_TRANSPOSE, is_copy = leaf->kind == FR_LEAF_COPY;
    return fr_part_of_plane(
        plane, fr_box_at(leaf->domain_x, leaf->domain_y,
                         fr_domain_width(fr_leaf_block(leaf), transposed) >> is_copy,
                         fr_domain_height(fr_leaf_block(leaf), transposed) >> is_copy));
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
static void prune_suspects(const fr_leaf_list *list, bool *suspect, const fr_plane *marks)
{
    fr_plane_fill(marks, 0);
    for (size_t i = 0; i < list->count; i++) {
        if (!suspect[i])
            continue;
        const fr_plane domain = domain_of(marks, &list->leaves[i]);
        fr_plane_fill(&domain, 1);
    }
    for (size_t i = 0; i < list->count; i++) {
        const fr_plane range = range_of(marks, &list->leaves[i]);
        suspect[i] = suspect[i] && touches_mark(&range);
    }
}

static bool is_suspect(const fr_leaf *leaf, const fr_plane *first, const fr_plane *second,
                       int repairs)
{
    if (!fr_has_domain(leaf->kind) || abs(leaf->scale) <= SAFE_SCALE)
        return false;
    const fr_plane one = range_of(first, leaf), other = range_of(second, leaf);
    return repairs >= 2 * FR_GENTLE_REPAIRS ||
           fr_plane_distance(&one, &other) > (uint64_t)FR_AGREEMENT << fr_log_area(leaf);
}

fractile_status fr_repair_code(fractile_context *context, fr_code *code, const fr_picture *first,
                               const fr_picture *second, int repairs)
{
    for (int p = 0; p < code->plane_count; p++) {
        const fr_leaf_list *list = &code->planes[p].list;
        bool *suspect = calloc(list->count, sizeof *suspect);
        if (!suspect)
            return fr_out_of_memory(context);
        for (size_t i = 0; i < list->count; i++)
            suspect[i] =
                is_suspect(&list->leaves[i], &first->planes[p], &second->planes[p], repairs);
        for (int round = 0; repairs < FR_GENTLE_REPAIRS && round < PRUNING_ROUNDS; round++)
            prune_suspects(list, suspect, &second->planes[p]);
        for (size_t i = 0; i < list->count; i++) {
            fr_leaf *leaf = &list->leaves[i];
            if (suspect[i])
                leaf->scale = (int8_t)(leaf->scale + (leaf->scale < 0 ? SAFE_SCALE : -SAFE_SCALE));
        }
        free(suspect);
    }
    return FRACTILE_OK;
}
