#include "exports.h"

#include <stdlib.h>

enum { RGBA = 4, DEPTH = 8 };

struct job {
    fractile_context *context;
    const uint8_t *data;
    size_t size;
    fractile_decode_settings settings;
    fractile_image start;
    fractile_decoder *decoder;
};

#define REPORT(...)                                                                                \
    report((double[]){__VA_ARGS__}, sizeof((double[]){__VA_ARGS__}) / sizeof(double))

static fractile_image rgba_image(uint32_t width, uint32_t height, void *pixels)
{
    return (fractile_image){width, height, RGBA, DEPTH, (size_t)width * RGBA, pixels};
}

void *allocate(size_t size)
{
    return malloc(size ? size : 1);
}

job *create(const uint8_t *data, size_t size)
{
    job *self = malloc(sizeof *self);
    if (!self)
        return NULL;
    *self = (job){.data = data, .size = size};
    fractile_decode_defaults(&self->settings);
    if (fractile_context_create(NULL, &self->context) == FRACTILE_OK)
        return self;
    free(self);
    return NULL;
}

const char *detail(const job *self)
{
    return fractile_detail(self->context);
}

fractile_status describe(const job *self, bool whole)
{
    fractile_info *info;
    const fractile_status status = (whole ? fractile_inspect : fractile_read_info)(
        self->context, self->data, self->size, &info);
    if (status != FRACTILE_OK)
        return status;
    REPORT(info->version, info->width, info->height, info->channels, info->depth);
    for (size_t i = 0; i < info->leaf_count; i++) {
        const fractile_leaf *leaf = &info->leaves[i];
        if (leaf->plane == 0)
            REPORT(leaf->x, leaf->y, leaf->width, leaf->height, leaf->mapped);
    }
    fractile_info_free(info);
    return FRACTILE_OK;
}

void choose_start(job *self, fractile_start start, uint32_t width, uint32_t height, void *pixels)
{
    self->start = rgba_image(width, height, pixels);
    self->settings.start = start;
    self->settings.start_image = &self->start;
}

fractile_status open_decoder(job *self, double scale, uint32_t width, uint32_t height, bool filter)
{
    self->settings.scale = scale;
    self->settings.width = width;
    self->settings.height = height;
    self->settings.filter = filter;
    const fractile_status status = fractile_decoder_open(self->context, self->data, self->size,
                                                         &self->settings, &self->decoder);
    if (status != FRACTILE_OK)
        return status;
    const fractile_image layout = fractile_decoder_layout(self->decoder);
    REPORT(layout.width, layout.height, fractile_decoder_iterations(self->decoder));
    return FRACTILE_OK;
}

fractile_status step(const job *self, int count)
{
    double change;
    const fractile_status status = fractile_decoder_step(self->decoder, count, &change);
    REPORT(change);
    return status;
}

fractile_status render(const job *self, void *pixels)
{
    const fractile_image layout = fractile_decoder_layout(self->decoder);
    const fractile_image target = rgba_image(layout.width, layout.height, pixels);
    return fractile_decoder_image_into(self->decoder, &target);
}
