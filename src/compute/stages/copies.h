/* Finding patterns of luma that repeat exactly, as the letters of a screenshot do.
 *
 * An anchor is a block of one of a few sizes, in its place on their grid. Each is hashed, and a
 * table gives it the first window in reading order with that hash, wherever that lies. Since copies
 * go back to a first sighting, their chains stay short. */
#ifndef FR_STAGES_COPIES_H
#define FR_STAGES_COPIES_H

#include "compute/stages/arrays.h"

enum {
    FR_ANCHOR_SIZES = 6, /* 4x4, 4x8, 8x8, 8x16, 16x16 and 16x32 */
    FR_ROOT_HINTS = 2 * FR_ROOT_CELLS,
    FR_ROOT_SIGHTINGS = FR_SLOTS / 2,
    FR_COUNTED_SIZE = 2 /* its anchors count how often a cell is copied */
};

#define FR_NO_SIGHTING 0xFFFFFFFFU

FR_INLINE fr_block fr_anchor_shape(int size)
{
    return (fr_block){0, 0, FR_CELL_LOG + size / 2, FR_CELL_LOG + (size + 1) / 2};
}

/* The lowest bit of a hash says that its window is not flat. */
FR_INLINE uint32_t fr_mix_hash(uint32_t hash, uint32_t value)
{
    const uint32_t mixed = (hash + value) * 0x9E3779B1U;
    return ((mixed ^ mixed >> 15) & ~1U) | ((hash | value) & 1);
}

FR_INLINE uint32_t fr_hash_cell(FR_GLOBAL const int16_t *samples, int64_t stride)
{
    uint32_t hash = 0;
    for (int y = 0; y < FR_CELL_SIDE; y++) {
        for (int x = 0; x < FR_CELL_SIDE; x++) {
            const int sample = samples[y * stride + x] / FR_LEVEL;
            hash = fr_mix_hash(hash, (uint32_t)sample << 1 | (sample != samples[0] / FR_LEVEL));
        }
    }
    return hash;
}

FR_INLINE uint32_t fr_window_place(const fr_site *site, int x, int y)
{
    return (uint32_t)y * (uint32_t)site->geometry.width + (uint32_t)x;
}

/* In reading order. */
FR_INLINE int64_t fr_luma_root_at(const fr_site *site, int x, int y)
{
    const int64_t across = fr_divide_up(site->plan->planes[0].layout.width, FR_ROOT_SIDE);
    return (y >> FR_ROOT_LOG) * across + (x >> FR_ROOT_LOG);
}

/* Hashes the 4x4 window at every sample, and empties the root's share of the table. */
FR_INLINE void fr_stage_hash(const fr_work *work)
{
    const fr_site site = fr_site_of(work, work->index);
    if (site.plane->is_chroma)
        return;
    FR_EACH_IN_GRID (column, row, FR_ROOT_LOG, FR_ROOT_LOG) {
        const fr_block window = {site.root.x + column, site.root.y + row, FR_CELL_LOG, FR_CELL_LOG};
        if (fr_fits_plane(&site, window))
            work->arrays.hashes[fr_window_place(&site, window.x, window.y)] =
                fr_hash_cell(fr_target_at(&site, window.x, window.y), site.plane->layout.stride);
    }
    FR_EACH (i, FR_ROOT_SIGHTINGS)
        work->arrays
            .sightings[fr_luma_root_at(&site, site.root.x, site.root.y) * FR_ROOT_SIGHTINGS + i] =
            (fr_sighting){FR_NO_SIGHTING, FR_NO_SIGHTING};
}

/* The hash of a window of this size, from that of the size before at the same corner. 0 if it does
 * not fit. */
FR_INLINE uint32_t fr_grow_hash(const fr_site *site, int x, int y, int size, uint32_t hash)
{
    const fr_block shape = fr_anchor_shape(size);
    const fr_block window = {x, y, shape.log_width, shape.log_height};
    if (!fr_fits_plane(site, window))
        return 0;
    const fr_block added =
        size == 0 ? window : fr_half(window, size % 2 ? FR_CUT_HEIGHT : FR_CUT_WIDTH, 1);
    for (int down = 0; down < 1 << added.log_height; down += FR_CELL_SIDE)
        for (int across = 0; across < 1 << added.log_width; across += FR_CELL_SIDE)
            hash = fr_mix_hash(
                hash,
                site->work->arrays.hashes[fr_window_place(site, added.x + across, added.y + down)]);
    return hash;
}

FR_INLINE FR_GLOBAL fr_sighting *fr_sighting_of(const fr_site *site, uint32_t hash)
{
    return &site->work->arrays.sightings[(uint64_t)hash * site->plan->anchor_slots >> 32];
}

FR_INLINE uint32_t fr_anchor_hash(const fr_site *site, fr_block anchor, int size)
{
    uint32_t hash = 0;
    for (int smaller = 0; smaller <= size; smaller++)
        hash = fr_grow_hash(site, anchor.x, anchor.y, smaller, hash);
    return hash;
}

/* Of the anchors that fall on one entry of the table, the lowest hash gets it. */
FR_INLINE void fr_stage_claim(const fr_work *work)
{
    const fr_site site = fr_site_of(work, work->index);
    if (site.plane->is_chroma)
        return;
    for (int size = 0; size < FR_ANCHOR_SIZES; size++) {
        const fr_block shape = fr_anchor_shape(size);
        FR_EACH (n, fr_block_count(shape)) {
            const uint32_t hash = fr_anchor_hash(&site, fr_nth_block(&site, shape, n), size);
            if (hash & 1)
                FR_ATOMIC_MIN(&fr_sighting_of(&site, hash)->hash, hash);
        }
    }
}

FR_INLINE void fr_stage_sight(const fr_work *work)
{
    const fr_site site = fr_site_of(work, work->index);
    if (site.plane->is_chroma)
        return;
    FR_EACH (n, FR_SLOTS) {
        const int x = site.root.x + n % FR_ROOT_SIDE, y = site.root.y + n / FR_ROOT_SIDE;
        uint32_t hash = 0;
        FR_UNROLLED
        for (int size = 0; size < FR_ANCHOR_SIZES; size++) {
            hash = fr_grow_hash(&site, x, y, size, hash);
            if (hash & 1 && fr_sighting_of(&site, hash)->hash == hash)
                FR_ATOMIC_MIN(&fr_sighting_of(&site, hash)->place, fr_window_place(&site, x, y));
        }
    }
}

/* Of the anchor of this size that holds a sample of luma. */
FR_INLINE FR_GLOBAL fr_hint *fr_hint_at(const fr_site *site, int x, int y, int size)
{
    const fr_block shape = fr_anchor_shape(size);
    const int64_t root = fr_luma_root_at(site, x, y);
    const int column = (x & (FR_ROOT_SIDE - 1)) >> shape.log_width;
    const int row = (y & (FR_ROOT_SIDE - 1)) >> shape.log_height;
    return &site->work->arrays.hints[root * FR_ROOT_HINTS + (FR_ROOT_CELLS >> size) +
                                     (row << (FR_ROOT_LOG - shape.log_width)) + column];
}

FR_INLINE fr_hint fr_hint_for(const fr_site *site, fr_block anchor, int size)
{
    const uint32_t hash = fr_anchor_hash(site, anchor, size);
    const fr_sighting sighting = *fr_sighting_of(site, hash);
    if (!(hash & 1) || sighting.hash != hash)
        return (fr_hint){0, 0};
    const int across = (int)(sighting.place % (uint32_t)site->geometry.width) - anchor.x;
    const int down = (int)(sighting.place / (uint32_t)site->geometry.width) - anchor.y;
    const bool fits = across == (int16_t)across && down == (int16_t)down;
    return fits ? (fr_hint){(int16_t)across, (int16_t)down} : (fr_hint){0, 0};
}

FR_INLINE void fr_count_copy(const fr_site *site, fr_block anchor, fr_hint hint)
{
    FR_GROUP_ADD(&fr_report_of(site)->repeats, 1);
    const int column = (anchor.x + hint.across + FR_CELL_SIDE / 2) >> FR_CELL_LOG;
    const int row = (anchor.y + hint.down + FR_CELL_SIDE / 2) >> FR_CELL_LOG;
    for (int y = 0; y < 1 << (anchor.log_height - FR_CELL_LOG); y++)
        for (int x = 0; x < 1 << (anchor.log_width - FR_CELL_LOG); x++)
            FR_ATOMIC_ADD(
                &site->work->arrays.cells[fr_cell_index(site->plane, column + x, row + y)].copies,
                1);
}

FR_INLINE void fr_stage_link(const fr_work *work)
{
    const fr_site site = fr_site_of(work, work->index);
    if (site.plane->is_chroma)
        return;
    for (int size = 0; size < FR_ANCHOR_SIZES; size++) {
        const fr_block shape = fr_anchor_shape(size);
        FR_EACH (n, fr_block_count(shape)) {
            const fr_block anchor = fr_nth_block(&site, shape, n);
            const fr_hint hint = fr_hint_for(&site, anchor, size);
            *fr_hint_at(&site, anchor.x, anchor.y, size) = hint;
            if (size == FR_COUNTED_SIZE && (hint.across || hint.down))
                fr_count_copy(&site, anchor, hint);
        }
    }
}

#endif
