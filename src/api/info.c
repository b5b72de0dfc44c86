#include <stdlib.h>

#include "api/models.h"
#include "format/container.h"

enum { CONTAINER_SYMBOLS = 3 };

typedef struct owned_info {
    fractile_info info;
    fr_model_report report;
    fractile_bit_count bit_counts[FR_MAX_SYMBOL_KINDS + CONTAINER_SYMBOLS];
    fractile_metadata metadata[];
} owned_info;

static size_t count_chunks(fr_span chunks)
{
    size_t count = 0;
    for (fractile_metadata metadata; fr_take_chunk(&chunks, &metadata);)
        count++;
    return count;
}

/* A model counts ideal code lengths, which are stretched here to its payload's real size. */
static void list_bit_counts(const fr_container *container, size_t file_size, owned_info *owned)
{
    fractile_bit_count *counts = owned->bit_counts;
    size_t count = 1;
    if (container->chunks.size)
        counts[count++] = (fractile_bit_count){"metadata", 8.0 * (double)container->chunks.size};
    if (container->alpha.size)
        counts[count++] = (fractile_bit_count){"alpha", 8.0 * (double)container->alpha.size};
    double estimated = 0;
    for (size_t i = 0; i < owned->report.bit_count_count; i++)
        estimated += owned->report.bit_counts[i].bits;
    for (size_t i = 0; i < owned->report.bit_count_count; i++) {
        counts[count] = owned->report.bit_counts[i];
        counts[count++].bits *= 8.0 * (double)container->payload.size / estimated;
    }
    const size_t framing =
        file_size - container->chunks.size - container->alpha.size - container->payload.size;
    counts[0] = (fractile_bit_count){"container", 8.0 * (double)framing};
    owned->info.bit_counts = counts;
    owned->info.bit_count_count = count;
}

static fractile_status describe(fractile_context *context, const uint8_t *data, size_t size,
                                bool whole, fractile_info **info)
{
    *info = NULL;
    fr_container container;
    FR_TRY(fr_container_read(context, data, size, &container));
    const size_t chunk_count = count_chunks(container.chunks);
    owned_info *owned = chunk_count < SIZE_MAX / 2 / sizeof(fractile_metadata)
                            ? calloc(1, sizeof *owned + chunk_count * sizeof(fractile_metadata))
                            : NULL;
    if (!owned)
        return fr_out_of_memory(context);
    const fr_payload payload = fr_container_payload(&container);
    const fr_phase outer = fr_enter_phase(context, 0, 1);
    const fractile_status status =
        fr_find_model(container.model)->report(context, &payload, whole, &owned->report);
    fr_leave_phase(context, outer, status);
    if (status != FRACTILE_OK) {
        fractile_info_free(&owned->info);
        return status;
    }
    fr_span chunks = container.chunks;
    for (size_t i = 0; i < chunk_count; i++)
        fr_take_chunk(&chunks, &owned->metadata[i]);
    owned->info = (fractile_info){
        .version = (uint32_t)container.version,
        .width = (uint32_t)container.width,
        .height = (uint32_t)container.height,
        .channels = (uint32_t)container.channels,
        .depth = (uint32_t)container.depth,
        .model = container.model,
        .chroma = container.subsampled ? FRACTILE_CHROMA_420 : FRACTILE_CHROMA_444,
        .classic = owned->report.classic,
        .residual = owned->report.residual,
        .iterations = owned->report.iterations,
        .metadata = owned->metadata,
        .metadata_count = chunk_count,
        .leaves = owned->report.leaves,
        .leaf_count = owned->report.leaf_count,
    };
    if (whole)
        list_bit_counts(&container, size, owned);
    *info = &owned->info;
    return FRACTILE_OK;
}

fractile_status fractile_read_info(fractile_context *context, const uint8_t *data, size_t size,
                                   fractile_info **info)
{
    return describe(context, data, size, false, info);
}

fractile_status fractile_inspect(fractile_context *context, const uint8_t *data, size_t size,
                                 fractile_info **info)
{
    return describe(context, data, size, true, info);
}

void fractile_info_free(fractile_info *info)
{
    if (info)
        free(((owned_info *)info)->report.leaves);
    free(info);
}
