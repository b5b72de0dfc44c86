#include "commands/info_leaves.h"

#include <stdlib.h>
#include <string.h>

/* The part of a leaf that lies inside its plane. */
static fractile_leaf clip_leaf(const fractile_info *info, fractile_leaf leaf)
{
    unsigned halved = leaf.plane > 0 && info->chroma == FRACTILE_CHROMA_420;
    uint32_t width = (info->width + halved) >> halved;
    uint32_t height = (info->height + halved) >> halved;
    uint32_t across = leaf.x < width ? width - leaf.x : 0;
    uint32_t down = leaf.y < height ? height - leaf.y : 0;
    leaf.width = leaf.width < across ? leaf.width : across;
    leaf.height = leaf.height < down ? leaf.height : down;
    return leaf;
}

static double mapped_share(const fractile_info *info, int planes)
{
    double area = 0;
    double mapped = 0;
    for (size_t i = 0; i < info->leaf_count; i++) {
        fractile_leaf leaf = clip_leaf(info, info->leaves[i]);
        double samples = leaf.plane < planes ? (double)leaf.width * leaf.height : 0;
        area += samples;
        mapped += leaf.mapped ? samples : 0;
    }
    return area > 0 ? mapped / area : 0;
}

/* Adds the kind if it is new and there is room. Returns MAX_LEAF_KINDS if there is none. */
static size_t index_of_kind(leaf_census *census, const char *kind)
{
    size_t index = 0;
    while (index < census->kind_count && strcmp(census->kinds[index], kind) != 0)
        index++;
    if (index == census->kind_count && index < MAX_LEAF_KINDS)
        census->kinds[census->kind_count++] = kind;
    return index;
}

static size_count *count_of_size(leaf_census *census, const fractile_leaf *leaf)
{
    for (size_t i = 0; i < census->size_count; i++)
        if (census->sizes[i].width == leaf->width && census->sizes[i].height == leaf->height)
            return &census->sizes[i];
    if (census->size_count == MAX_LEAF_SIZES)
        return NULL;
    census->sizes[census->size_count] = (size_count){.width = leaf->width, .height = leaf->height};
    return &census->sizes[census->size_count++];
}

static int by_name(const void *first, const void *second)
{
    return strcmp(*(const char *const *)first, *(const char *const *)second);
}

static int largest_first(const void *first, const void *second)
{
    const size_count *a = first;
    const size_count *b = second;
    int64_t larger = (int64_t)b->width * b->height - (int64_t)a->width * a->height;
    if (larger == 0)
        larger = (int64_t)b->width - a->width;
    return (larger > 0) - (larger < 0);
}

bool take_census(const fractile_info *info, leaf_census *census, problem *why)
{
    *census = (leaf_census){.mapped_share = mapped_share(info, 3),
                            .luma_mapped_share = mapped_share(info, 1)};
    for (size_t i = 0; i < info->leaf_count; i++)
        index_of_kind(census, info->leaves[i].kind);
    qsort(census->kinds, census->kind_count, sizeof *census->kinds, by_name);
    for (size_t i = 0; i < info->leaf_count; i++) {
        size_t kind = index_of_kind(census, info->leaves[i].kind);
        size_count *size = count_of_size(census, &info->leaves[i]);
        if (!size || kind == MAX_LEAF_KINDS)
            return FAIL(why, "too many sizes or kinds of leaf to list");
        size->by_kind[kind]++;
        size->total++;
        census->all.by_kind[kind]++;
        census->all.total++;
        census->with_residual += info->leaves[i].residual;
    }
    qsort(census->sizes, census->size_count, sizeof *census->sizes, largest_first);
    return true;
}

static uint8_t *pixel_at(const fractile_image *image, uint32_t x, uint32_t y)
{
    return (uint8_t *)image->pixels + y * image->stride +
           (size_t)x * image->channels * (image->depth / 8);
}

static void copy_as_rgb(const fractile_image *from, const fractile_image *to)
{
    for (uint32_t y = 0; y < to->height; y++) {
        for (uint32_t x = 0; x < to->width; x++) {
            const void *pixel = pixel_at(from, x, y);
            for (int channel = 0; channel < 3; channel++) {
                int index = from->channels >= 3 ? channel : 0;
                pixel_at(to, x, y)[channel] =
                    from->depth == 8 ? ((const uint8_t *)pixel)[index]
                                     : (uint8_t)(((const uint16_t *)pixel)[index] >> 8);
            }
        }
    }
}

/* Translucent, so that the picture still shows where the leaves are tiny. */
static void tint(uint8_t *pixel, const uint8_t colour[3])
{
    for (int channel = 0; channel < 3; channel++)
        pixel[channel] = (uint8_t)((2 * pixel[channel] + 3 * colour[channel]) / 5);
}

bool draw_partition(fractile_context *context, const fractile_info *info,
                    const fractile_image *decoded, fractile_image *drawing, problem *why)
{
    static const uint8_t orange[3] = {255, 140, 0};
    static const uint8_t blue[3] = {0, 130, 255};
    if (!succeeded(fractile_image_create(context, info->width, info->height, 3, 8, drawing),
                   context, why))
        return false;
    copy_as_rgb(decoded, drawing);
    /* Each leaf draws its upper and left edges; its neighbours draw the others. */
    for (size_t i = 0; i < info->leaf_count; i++) {
        fractile_leaf leaf = clip_leaf(info, info->leaves[i]);
        if (leaf.plane != 0 || leaf.width == 0 || leaf.height == 0)
            continue;
        const uint8_t *colour = leaf.mapped ? orange : blue;
        for (uint32_t x = 0; x < leaf.width; x++)
            tint(pixel_at(drawing, leaf.x + x, leaf.y), colour);
        for (uint32_t y = 1; y < leaf.height; y++)
            tint(pixel_at(drawing, leaf.x, leaf.y + y), colour);
    }
    return true;
}
