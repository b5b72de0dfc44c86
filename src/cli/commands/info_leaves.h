/* What `info` makes of a code's leaves: counts, and a drawing. */
#ifndef CLI_COMMANDS_INFO_LEAVES_H
#define CLI_COMMANDS_INFO_LEAVES_H

#include "problem.h"

enum { MAX_LEAF_KINDS = 16, MAX_LEAF_SIZES = 256 };

typedef struct size_count {
    uint32_t width, height;
    uint64_t total, by_kind[MAX_LEAF_KINDS];
} size_count;

/* Over all planes. */
typedef struct leaf_census {
    const char *kinds[MAX_LEAF_KINDS]; /* by name */
    size_t kind_count;
    size_count sizes[MAX_LEAF_SIZES]; /* largest first */
    size_t size_count;
    size_count all;
    uint64_t with_residual;
    double mapped_share;      /* of all planes' samples */
    double luma_mapped_share; /* of the first plane's */
} leaf_census;

bool take_census(const fractile_info *info, leaf_census *census, problem *why);

/* Outlines the first plane's leaves over the decoded picture, as a new 8-bit RGB image. */
bool draw_partition(fractile_context *context, const fractile_info *info,
                    const fractile_image *decoded, fractile_image *drawing, problem *why);

#endif
