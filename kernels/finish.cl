/* From the last iterate to pixels: src/format/finishing.h and pixels.h, a sample at a time. */
#include "bands.cl"
#include "format/pixels.h"

/* `at` lies `place` samples along a line of `length`, whose samples are `pace` apart. */
INLINE short with_ramp(global const short *at, int place, int length, long pace, fr_cell cell,
                       int log_side, global const fr_seams *seams)
{
    const int side = 1 << log_side, offset = place & (side - 1);
    const bool is_after = offset < side / 2; /* the nearer edge */
    const int to_edge = is_after ? -offset : side - offset;
    if (log_side < FR_SEAM_LOG || fr_is_spared(seams, cell.mean) || place + to_edge < 2 ||
        place + to_edge > length - 2)
        return *at;
    global const short *edge = at + to_edge * pace;
    const short jump = fr_seam_jump(edge[-2 * pace], edge[-pace], edge[0], edge[pace]);
    const short gap =
        fr_seam_gap(jump, seams->limits[cell.log_width + cell.log_height], seams->fades);
    return fr_ramped(*at, is_after ? -gap : gap,
                     fr_ramp_weight(is_after ? offset : side - 1 - offset, log_side - 1));
}

KERNEL close_seams(global const fr_cl_picture_terms *terms, global const fr_cl_plane_finish *finish,
                   global const fr_cell *mosaic, global const short *source, global short *target,
                   int upright, int first_group)
{
    const band rows = band_of(terms, first_group);
    EACH_SAMPLE (x, y, rows) {
        const long index = fr_sample_index(rows.layout, x, y);
        const fr_cell cell = mosaic[fr_mosaic_index(rows.layout, x, y)];
        target[index] =
            with_ramp(source + index, upright ? x : y, upright ? width : rows.layout->height,
                      upright ? 1 : rows.layout->stride, cell,
                      upright ? cell.log_width : cell.log_height, &finish[rows.plane].seams);
    }
}

INLINE int sample_within(global const short *picture, global const fr_plane_layout *layout,
                         int2 place, int2 last)
{
    const int2 inside = clamp(place, (int2)0, last);
    return picture[fr_sample_index(layout, inside.x, inside.y)];
}

KERNEL filter(global const fr_cl_picture_terms *terms, global const fr_cl_plane_finish *finish,
              global const fr_cell *mosaic, global const short *source, global short *target,
              int first_group)
{
    const band rows = band_of(terms, first_group);
    const int2 last = {rows.layout->width - 1, rows.layout->height - 1};
    finish += rows.plane;
    EACH_SAMPLE (x, y, rows) {
        const long index = fr_sample_index(rows.layout, x, y);
        const int sample = source[index];
        int products[FR_FILTER_TERMS];
#pragma unroll
        for (int tap = 0; tap < FR_FILTER_TAPS; tap++) {
            const int2 place = {x, y}, offset = {fr_filter_taps[tap].x, fr_filter_taps[tap].y};
            fr_tap_terms(tap, sample_within(source, rows.layout, place + offset, last) - sample,
                         sample_within(source, rows.layout, place - offset, last) - sample,
                         finish->clip, products);
        }
        const int class = fr_filter_class(mosaic[fr_mosaic_index(rows.layout, x, y)]);
        target[index] = fr_filtered(&finish->filter, class, sample, products);
    }
}

/* Subsampled chroma is doubled bilinearly. */
INLINE short chroma_at(global const fr_cl_picture_terms *terms, int p, global const short *picture,
                       int2 pixel, int2 size)
{
    global const fr_plane_layout *layout = &terms->planes[p].layout;
    if (!terms->subsampled)
        return picture[fr_sample_index(layout, pixel.x, pixel.y)];
    const int2 near = pixel >> 1, far = near + 2 * (pixel & 1) - 1, last = (size - 1) >> 1;
    return (short)((9 * sample_within(picture, layout, near, last) +
                    3 * sample_within(picture, layout, (int2)(far.x, near.y), last) +
                    3 * sample_within(picture, layout, (int2)(near.x, far.y), last) +
                    sample_within(picture, layout, far, last) + 8) >>
                   4);
}

INLINE void store(global uchar *pixels, long index, int depth, int value)
{
    if (depth == 8)
        pixels[index] = (uchar)value;
    else
        ((global ushort *)pixels)[index] = (ushort)value;
}

/* A group takes a band of luma. The pixels' rows have no gaps, and alpha is opaque. */
KERNEL convert(global const fr_cl_picture_terms *terms, global const short *picture,
               fr_cl_image_terms image, global uchar *pixels, int first_group)
{
    const band rows = band_of(terms, first_group);
    const int2 size = {image.width, image.height};
    EACH_SAMPLE (x, y, rows) {
        if (x >= image.width || y >= image.height)
            continue;
        const short luma = picture[fr_sample_index(rows.layout, x, y)];
        const long first = ((long)y * image.width + x) * image.channels;
        fr_rgb colour = {luma, luma, luma};
        if (terms->plane_count > 1) {
            colour = fr_rgb_of(luma, chroma_at(terms, 1, picture, (int2)(x, y), size),
                               chroma_at(terms, 2, picture, (int2)(x, y), size));
        }
        store(pixels, first, image.depth, fr_pixel_value(colour.red, image.low, image.span));
        if (image.channels >= 3) {
            store(pixels, first + 1, image.depth,
                  fr_pixel_value(colour.green, image.low, image.span));
            store(pixels, first + 2, image.depth,
                  fr_pixel_value(colour.blue, image.low, image.span));
        }
        if (image.channels % 2 == 0)
            store(pixels, first + image.channels - 1, image.depth, (1 << image.depth) - 1);
    }
}
