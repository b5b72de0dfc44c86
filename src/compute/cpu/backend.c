#include "compute/backend.h"

#include <stdio.h>
#include <stdlib.h>

#include "compute/cpu/search.h"
#include "compute/cpu/workspace.h"

typedef struct cpu_backend {
    fr_backend base;
    fractile_context *context;
    fr_tier tier;
    fr_cpu_searcher *searcher;
} cpu_backend;

static fractile_status set_plane(fr_backend *backend, const fr_plane *plane)
{
    fr_cpu_set_plane(((cpu_backend *)backend)->searcher, plane);
    return FRACTILE_OK;
}

static fractile_status run_search(fr_backend *backend, const fr_search *search)
{
    return fr_cpu_search(((cpu_backend *)backend)->searcher, search);
}

static fractile_status open_workspace(fr_backend *backend, const fr_layout *layout,
                                      fr_memory_need need, fr_workspace **space)
{
    (void)need;
    cpu_backend *cpu = (cpu_backend *)backend;
    return fr_cpu_workspace_open(cpu->context, &cpu->tier, layout, space);
}

static void destroy(fr_backend *backend)
{
    cpu_backend *cpu = (cpu_backend *)backend;
    fr_cpu_searcher_destroy(cpu->searcher);
    free(cpu);
}

fractile_status fr_cpu_backend_create(fractile_context *context, fr_backend **backend)
{
    static const char *const instruction_sets[] = {
        [FRACTILE_SIMD_AVX2] = "AVX2",
        [FRACTILE_SIMD_AVX512] = "AVX-512",
        [FRACTILE_SIMD_NEON] = "NEON",
    };
    *backend = NULL;
    fr_tier tier;
    if (!fr_tier_select(context->settings.simd, &tier))
        return FR_FAIL(context, FRACTILE_ERROR_DEVICE, "this processor has no %s",
                       instruction_sets[context->settings.simd]);
    cpu_backend *cpu = calloc(1, sizeof *cpu);
    if (!cpu)
        return fr_out_of_memory(context);
    cpu->base = (fr_backend){
        .set_plane = set_plane,
        .search = run_search,
        .open_workspace = open_workspace,
        .destroy = destroy,
    };
    cpu->context = context;
    cpu->tier = tier;
    cpu->searcher = fr_cpu_searcher_create(context, &tier);
    if (!cpu->searcher) {
        free(cpu);
        return fr_out_of_memory(context);
    }
    const int threads = fr_thread_count(context->threads);
    (void)snprintf(cpu->base.name, sizeof cpu->base.name, "cpu (%s, %d thread%s)", tier.name,
                   threads, threads == 1 ? "" : "s");
    *backend = &cpu->base;
    return FRACTILE_OK;
}
