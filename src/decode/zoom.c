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

/* The domain moves to the nearest whole sample. Codes with copies are never reduced. */
static fr_leaf reduced(fr_leaf leaf, int shift, const fr_geometry *geometry)
{
    leaf.x >>= shift;
    leaf.y >>= shift;
    leaf.log_width = (uint8_t)(leaf.log_width - shift);
    leaf.log_height = (uint8_t)(leaf.log_height - shift);
    if (leaf.kind == FR_LEAF_SINGLES)
        return fr_flat_leaf(fr_leaf_block(&leaf), leaf.mean);
    if (fr_has_domain(leaf.kind)) {
        const bool transposed = leaf.isometry & FR_TRANSPOSE;
        const int width = fr_domain_width(fr_leaf_block(&leaf), transposed);
        const int height = fr_domain_height(fr_leaf_block(&leaf), transposed);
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

static bool add_reduced_leaves(const fr_code *code, int plane, int shift, fr_box target,
                               tally *tallies, fr_leaf_list *zoomed)
{
    const fr_leaf_list list = code->planes[plane].list;
    const fr_geometry geometry = fr_plane_geometry(code, plane);
    for (const fr_leaf *leaf = list.leaves; leaf < list.leaves + list.count; leaf++) {
        add_to_tallies(leaf, shift, tallies, target.right);
        if (fr_min(leaf->log_width, leaf->log_height) < shift)
            continue;
        if (!fr_reserve_leaves(zoomed, 1))
            return false;
        zoomed->leaves[zoomed->count++] = reduced(*leaf, shift, &geometry);
    }
    return add_single_samples(tallies, target, zoomed);
}

static bool reduce_leaves(const fr_code *code, int plane, int shift, fr_box target,
                          fr_leaf_list *zoomed)
{
    tally *tallies = calloc((size_t)target.bottom, (size_t)target.right * sizeof *tallies);
    const bool done = tallies && add_reduced_leaves(code, plane, shift, target, tallies, zoomed);
    free(tallies);
    return done;
}

static bool enlarge_leaves(const fr_plane_code *plane, int zoom, fr_leaf_list *zoomed)
{
    if (!fr_make_leaf_list(fr_count_ranges(plane), zoomed))
        return false;
    fr_leaf *next = zoomed->leaves;
    for (size_t i = 0; i < plane->list.count; i++) {
        const fr_leaf *leaf = &plane->list.leaves[i];
        if (leaf->kind != FR_LEAF_SINGLES)
            *next++ = enlarged(*leaf, zoom);
        else
            for (int which = 0; which < 4; which++)
                *next++ = enlarged(fr_single(plane, leaf, which), zoom);
    }
    return true;
}

fractile_status fr_zoom_leaves(fractile_context *context, const fr_code *code, int plane, int zoom,
                               fr_box target, fr_leaf_list *zoomed)
{
    const bool done = zoom > 0 ? enlarge_leaves(&code->planes[plane], zoom, zoomed)
                               : reduce_leaves(code, plane, -zoom, target, zoomed);
    return done ? FRACTILE_OK : fr_out_of_memory(context);
}
