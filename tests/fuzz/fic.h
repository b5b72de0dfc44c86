/* What the .fic targets share. An input is a whole file, whose version and checksum are set
 * before it is read. The bytes that stood in the checksum's place choose how it is decoded. */
#ifndef FR_FUZZ_FIC_H
#define FR_FUZZ_FIC_H

#include <stdlib.h>
#include <string.h>

#include "core/arithmetic.h"
#include "format/container.h"

enum { FIC_VERSION_AT = 4, FIC_CHECKSUM_SIZE = 4 };

/* Small pictures keep the runs quick. A thin one still spans several tiles. */
enum { FIC_MAX_CODED_PIXELS = 1 << 12, FIC_MAX_PIXELS = 1 << 14 };

/* A refusal must be one of those that a file can cause, and must say why. */
static inline bool fic_succeeded(const fractile_context *context, fractile_status status)
{
    const bool refused = status == FRACTILE_ERROR_DAMAGED || status == FRACTILE_ERROR_LIMIT ||
                         status == FRACTILE_ERROR_UNSUPPORTED;
    if (status != FRACTILE_OK && !(refused && fractile_detail(context)[0]))
        abort();
    return status == FRACTILE_OK;
}

static inline void fic_inspect(fractile_context *context, const uint8_t *file, size_t size)
{
    fractile_info *info;
    if (!fic_succeeded(context, fractile_inspect(context, file, size, &info)))
        return;
    for (size_t i = 0; i < info->leaf_count; i++)
        if (!info->leaves[i].kind || info->leaves[i].plane >= FR_MAX_PLANES)
            abort();
    fractile_info_free(info);
}

static inline void fic_decode(fractile_context *context, const uint8_t *file, size_t size,
                              const uint8_t choices[FIC_CHECKSUM_SIZE])
{
    static const double scales[] = {1, 0.125, 0.25, 0.5, 0.7, 1, 2, 3, 4, 8, 16};
    fractile_decode_settings settings;
    fractile_decode_defaults(&settings);
    settings.scale = scales[choices[0] % FR_COUNT_OF(scales)];
    settings.start = (fractile_start)(choices[1] % FRACTILE_START_IMAGE);
    settings.filter = choices[2] % 2;
    fractile_decoder *decoder;
    if (!fic_succeeded(context, fractile_decoder_open(context, file, size, &settings, &decoder)))
        return;
    double change;
    fractile_image image = {0};
    if (fic_succeeded(context, fractile_decoder_step(decoder, choices[3] % 16,
                                                     choices[2] / 2 % 2 ? &change : NULL)))
        fic_succeeded(context, fractile_decoder_image(decoder, &image));
    fractile_image_free(&image);
    fractile_decoder_close(decoder);
}

/* Files of the other model are left to the other targets. */
static inline int fuzz_fic(fractile_model model, uint8_t version, const uint8_t *data, size_t size)
{
    if (size <= FIC_VERSION_AT + FIC_CHECKSUM_SIZE)
        return 0;
    fractile_context_settings settings;
    fractile_context_defaults(&settings);
    settings.device = FRACTILE_DEVICE_CPU;
    settings.threads = 1;
    settings.max_pixels = FIC_MAX_PIXELS;
    fractile_context *context;
    uint8_t *file = malloc(size);
    if (!file || fractile_context_create(&settings, &context) != FRACTILE_OK)
        abort();

    const size_t body = size - FIC_CHECKSUM_SIZE;
    memcpy(file, data, body);
    file[FIC_VERSION_AT] = version;
    const uint32_t checksum = fr_checksum(file, body);
    for (size_t i = 0; i < FIC_CHECKSUM_SIZE; i++)
        file[body + i] = (uint8_t)(checksum >> 8 * i);

    fractile_info *info;
    if (fic_succeeded(context, fractile_read_info(context, file, size, &info)) &&
        info->model == model && (uint64_t)info->width * info->height <= FIC_MAX_CODED_PIXELS) {
        fic_inspect(context, file, size);
        fic_decode(context, file, size, data + body);
    }
    fractile_info_free(info);
    fractile_context_destroy(context);
    free(file);
    return 0;
}

#endif
