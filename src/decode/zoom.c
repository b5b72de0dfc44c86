#include "decode/zoom.h"

#include <stdlib.h>

#include "format/geometry.h"

static fr_leaf enlarged(fr_leaf leaf, int zoom)
{
    leaf.x <<= zoom;
    leaf.y <<= zoom;
    leaf.domain_x <<= zoom;
    leaf.domain_y <<= zoom;
    leaf.log_width = (uint8_t)(leaf.log_width + zoom);
    leaf.log_height = (uint8_t)(leaf.log_height + zoom);
    return leaf;
}

/* The domain moves to the nearest whole sample. */
static fr_leaf reduced(fr_leaf leaf, int shift, const fr_geometry *geometry)
{
    leaf.x >>= shift;
    leaf.y >>= shift;
    leaf.log_width = (uint8_t)(leaf.log_width - shift);
    leaf.log_height = (uint8_t)(leaf.log_height - shift);
    if (leaf.kind == FR_LEAF_SINGLES)
        return fr_flat_leaf(fr_leaf_block(&leaf), leaf.mean);
    if (fr_has_domain(leaf.kind)) {
        const bool transposed = leaf.isometry & FR_TRANSPOSE, is_copy = leaf.kind == FR_LEAF_COPY;
        const int width = fr_domain_width(fr_leaf_block(&leaf), transposed) >> is_copy;
        const int height = fr_domain_height(fr_leaf_block(&leaf), transposed) >> is_copy;
        leaf.domain_x =
            fr_min(fr_round_shift(leaf.domain_x, shift), (geometry->width >> shift) - width);
        leaf.domain_y =
            fr_min(fr_round_shift(leaf.domain_y, shift), (geometry->height >> shift) - height);
    }
    return leaf;
}

/* What the leaves that are smaller than a sample put into one. */
typedef struct tally {
    int32_t sum;
    int16_t area;
    bool taken; /* by a leaf that is large enough to stay one */
} tally;

static void add_to_tallies(const fr_leaf *leaf, int shift, tally *tallies, ptrdiff_t stride)
{
    const int area = 1 << (fr_min(leaf->log_width, shift) + fr_min(leaf->log_height, shift));
    tally *corner = tallies + (leaf->y >> shift) * stride + (leaf->x >> shift);
    for (int y = 0; y < 1 << fr_max(leaf->log_height - shift, 0); y++) {
        for (int x = 0; x < 1 << fr_max(leaf->log_width - shift, 0); x++) {
            tally *sample = &corner[y * stride + x];
            sample->sum += area * leaf->mean;
            sample->area = (int16_t)(sample->area + area);
            sample->taken = area == 1 << 2 * shift;
        }
    }
}

/* Each sample that no leaf has taken becomes a flat leaf. Those beyond the code repeat the last. */
static bool add_single_samples(tally *tallies, fr_box target, fr_leaf_list *zoomed)
{
    tally *sample = tallies;
    for (int y = 0; y < target.bottom; y++) {
        if (!fr_reserve_leaves(zoomed, (size_t)target.right))
            return false;
        for (int x = 0; x < target.right; x++, sample++) {
            if (sample->taken)
                continue;
            if (sample->area == 0)
                *sample = sample[x > 0 ? -1 : -target.right];
            const int mean = (sample->sum + sample->area / 2) / sample->area;
            zoomed->leaves[zoomed->count++] = fr_flat_leaf((fr_block){x, y, 0, 0}, mean);
        }
    }
    return true;
}

static bool merge_small_leaves(const fr_plane_code *code, int shift, fr_box target,
                               fr_leaf_list *zoomed)
{
    tally *tallies = calloc((size_t)target.bottom, (size_t)target.right * sizeof *tallies);
    if (!tallies)
        return false;
    for (size_t i = 0; i < code->list.count; i++)
        add_to_tallies(&code->list.leaves[i], shift, tallies, target.right);
    const bool added = add_single_samples(tallies, target, zoomed);
    free(tallies);
    return added;
}

fractile_status fr_zoom_leaves(fractile_context *context, const fr_code *code, int plane, int zoom,
                               fr_box target, fr_leaf_list *zoomed)
{
    const fr_plane_code *source = &code->planes[plane];
    const fr_geometry geometry = fr_plane_geometry(code, plane);
    if (!fr_reserve_leaves(zoomed, fr_count_ranges(source)))
        return fr_out_of_memory(context);
    uint64_t covered = 0;
    for (size_t i = 0; i < source->list.count; i++) {
        const fr_leaf *leaf = &source->list.leaves[i];
        if (leaf->log_width + zoom < 0 || leaf->log_height + zoom < 0)
            continue;
        if (zoom >= 0 && leaf->kind == FR_LEAF_SINGLES)
            for (int which = 0; which < 4; which++)
                zoomed->leaves[zoomed->count++] = enlarged(fr_single(source, leaf, which), zoom);
        else
            zoomed->leaves[zoomed->count++] =
                zoom >= 0 ? enlarged(*leaf, zoom) : reduced(*leaf, -zoom, &geometry);
        covered += (uint64_t)1 << (fr_log_area(leaf) + 2 * zoom);
    }
    if (covered < (uint64_t)target.right * (uint64_t)target.bottom &&
        !merge_small_leaves(source, -zoom, target, zoomed))
        return fr_out_of_memory(context);
    return FRACTILE_OK;
}
