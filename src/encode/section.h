/* A run of root squares, and every block inside them that has looked worth a search. A block is
 * reached by several orders of cutting, so the blocks form a graph and not a tree. */
#ifndef FR_ENCODE_SECTION_H
#define FR_ENCODE_SECTION_H

#include "encode/leaf_choice.h"
#include "encode/matcher.h"

enum { FR_SECTION_ROOTS = 128 };

typedef struct fr_node {
    fr_range range;
    /* The rest holds for one trial. */
    fr_choice choice;
    bool live : 1;   /* some cut leads here */
    bool opened : 1; /* its halves are live */
    bool decided : 1;
    uint8_t cut;
} fr_node;

/* Set the first three members and zero the rest. */
typedef struct fr_section {
    int roots_across, first_root, root_count;
    uint32_t *slots; /* for each root and block, 1 + its place in `nodes` */
    fr_node *nodes;
    size_t node_count, node_capacity;
} fr_section;

static inline fr_block fr_root_block(const fr_section *section, int root)
{
    const int index = section->first_root + root;
    return (fr_block){index % section->roots_across * FR_ROOT_SIDE,
                      index / section->roots_across * FR_ROOT_SIDE, FR_ROOT_LOG, FR_ROOT_LOG};
}

/* Along each axis, a root's intervals are numbered as in a binary heap: 1 is the whole. */
static inline uint32_t *fr_slot(const fr_section *section, int root, fr_block block)
{
    const int across = (FR_ROOT_SIDE + block.x % FR_ROOT_SIDE) >> block.log_width;
    const int down = (FR_ROOT_SIDE + block.y % FR_ROOT_SIDE) >> block.log_height;
    return &section->slots[(root * FR_ROOT_SIDE + down) * FR_ROOT_SIDE + across];
}

/* For a live block. */
static inline fr_node *fr_node_of(const fr_section *section, int root, fr_block block)
{
    return &section->nodes[*fr_slot(section, root, block) - 1];
}

/* Whether the rules allow this cut, and the scope has a use for it. */
bool fr_tries_cut(const fr_plane_work *work, fr_block block, fr_cut cut);

/* Starts a trial. From the roots down, searches each live block, and opens it if its error could
 * pay for more leaves. */
fractile_status fr_explore(fr_section *section, fr_matcher *matcher, const fr_plane_work *work);

size_t fr_section_bytes(const fr_section *section);

/* Drops all that was found. The section can be explored again. */
void fr_section_clear(fr_section *section);

#endif
