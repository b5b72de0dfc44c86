#include "encode/section.h"

enum { ROOT_SLOTS = FR_ROOT_SIDE * FR_ROOT_SIDE };

/* The live blocks of one shape, root by root. */
typedef struct frontier {
    fr_range **ranges;
    size_t count, capacity;
    size_t root_ends[FR_SECTION_ROOTS];
} frontier;

bool fr_tries_cut(const fr_plane_work *work, fr_block block, fr_cut cut)
{
    if (work->scope.aspect == 0)
        return fr_can_cut(&work->syntax.geometry.rules, block, cut) &&
               (cut == FR_CUT_WIDTH) == (block.log_width > block.log_height);
    return fr_can_cut(&work->syntax.geometry.rules, block, cut);
}

static bool reserve_nodes(fr_section *section, size_t more)
{
    fr_node *nodes =
        fr_grow(section->nodes, &section->node_capacity, section->node_count + more, sizeof *nodes);
    if (nodes)
        section->nodes = nodes;
    return nodes != NULL;
}

/* A block that crosses the plane's edge stands for its halves. */
static bool make_live(fr_section *section, const fr_geometry *geometry, int root, fr_block block)
{
    if (fr_is_outside(geometry, block))
        return true;
    const fr_cut forced = fr_forced_cut(geometry, block);
    if (forced != FR_UNCUT)
        return make_live(section, geometry, root, fr_half(block, forced, 0)) &&
               make_live(section, geometry, root, fr_half(block, forced, 1));
    uint32_t *slot = fr_slot(section, root, block);
    if (*slot == 0) {
        if (section->node_count == section->node_capacity && !reserve_nodes(section, ROOT_SLOTS))
            return false;
        section->nodes[section->node_count++] = (fr_node){.range = fr_block_range(block)};
        *slot = (uint32_t)section->node_count;
    }
    section->nodes[*slot - 1].live = true;
    return true;
}

/* Also makes room for the halves, so that no node moves while the frontier points to them. */
static bool gather(fr_section *section, int log_width, int log_height, frontier *front)
{
    const int across = FR_ROOT_SIDE >> log_width, down = FR_ROOT_SIDE >> log_height;
    const size_t most = (size_t)section->root_count * (size_t)(across * down);
    const size_t bound = most < section->node_count ? most : section->node_count;
    fr_range **ranges = fr_grow(front->ranges, &front->capacity, bound, sizeof(fr_range *));
    if (ranges)
        front->ranges = ranges;
    if (!ranges || !reserve_nodes(section, 4 * bound + 1))
        return false;
    front->count = 0;
    for (int root = 0; root < section->root_count; root++) {
        const uint32_t *slots = fr_slot(section, root, (fr_block){0, 0, log_width, log_height});
        for (int y = 0; y < down; y++, slots += FR_ROOT_SIDE)
            for (int x = 0; x < across; x++)
                if (slots[x] && section->nodes[slots[x] - 1].live)
                    ranges[front->count++] = &section->nodes[slots[x] - 1].range;
        front->root_ends[root] = front->count;
    }
    return true;
}

static void open_if_worthwhile(fr_section *section, const fr_plane_work *work, int root,
                               fr_node *node)
{
    const fr_block block = fr_range_block(&node->range);
    node->opened = fr_rough_cost(work, &node->range) > work->lambda * work->scope.cut_bits;
    for (fr_cut cut = FR_CUT_WIDTH; node->opened && cut <= FR_CUT_HEIGHT; cut++)
        for (int which = 0; which < 2 && fr_tries_cut(work, block, cut); which++)
            (void)make_live(section, &work->syntax.geometry, root, fr_half(block, cut, which));
}

static fractile_status explore_shapes(fr_section *section, fr_matcher *matcher,
                                      const fr_plane_work *work, frontier *front)
{
    for (int log_width = FR_ROOT_LOG; log_width > 0; log_width--) {
        for (int log_height = FR_ROOT_LOG; log_height > 0; log_height--) {
            if (abs(log_width - log_height) > work->syntax.geometry.rules.max_aspect)
                continue;
            if (!gather(section, log_width, log_height, front))
                return fr_out_of_memory(work->context);
            FR_TRY(fr_find_candidates(matcher, work, front->ranges, front->count));
            size_t i = 0;
            for (int root = 0; root < section->root_count; root++)
                for (; i < front->root_ends[root]; i++)
                    open_if_worthwhile(section, work, root, (fr_node *)front->ranges[i]);
        }
    }
    return FRACTILE_OK;
}

fractile_status fr_explore(fr_section *section, fr_matcher *matcher, const fr_plane_work *work)
{
    if (!section->slots)
        section->slots = calloc((size_t)section->root_count, ROOT_SLOTS * sizeof *section->slots);
    if (!section->slots)
        return fr_out_of_memory(work->context);
    for (size_t i = 0; i < section->node_count; i++)
        section->nodes[i].live = section->nodes[i].decided = false;
    for (int root = 0; root < section->root_count; root++)
        if (!make_live(section, &work->syntax.geometry, root, fr_root_block(section, root)))
            return fr_out_of_memory(work->context);
    frontier front = {0};
    const fractile_status status = explore_shapes(section, matcher, work, &front);
    free(front.ranges);
    return status;
}

size_t fr_section_bytes(const fr_section *section)
{
    const size_t slots = section->slots ? (size_t)section->root_count * ROOT_SLOTS : 0;
    return slots * sizeof *section->slots + section->node_count * sizeof *section->nodes;
}

void fr_section_clear(fr_section *section)
{
    free(section->slots);
    free(section->nodes);
    *section = (fr_section){.roots_across = section->roots_across,
                            .first_root = section->first_root,
                            .root_count = section->root_count};
}
