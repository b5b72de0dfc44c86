/* Stands in for those parts of the encoder that the CPU's back end and the list of models name, in
 * a build without it. A decode runs no stage and no search. */
#include <stdlib.h>

#include "compute/cpu/match.h"
#include "compute/cpu/search.h"
#include "encode/block_encoder.h"
#include "projected/projected.h"

static fractile_status refuse(fractile_context *context, fr_model_encoder **encoder)
{
    *encoder = NULL;
    return FR_FAIL(context, FRACTILE_ERROR_UNSUPPORTED, "this build of Fractile only decodes");
}

fractile_status fr_block_encoder_open(fractile_context *context, const fr_encode_request *request,
                                      fr_model_encoder **encoder)
{
    (void)request;
    return refuse(context, encoder);
}

fractile_status fr_projected_encoder_open(fractile_context *context,
                                          const fr_encode_request *request,
                                          fr_model_encoder **encoder)
{
    (void)request;
    return refuse(context, encoder);
}

fr_stage_table fr_stages_for(fractile_simd simd)
{
    (void)simd;
    return (fr_stage_table){0};
}

fr_cpu_searcher *fr_cpu_searcher_create(fractile_context *context, const fr_tier *tier)
{
    (void)context;
    (void)tier;
    return malloc(1);
}

void fr_cpu_searcher_destroy(fr_cpu_searcher *cpu)
{
    free(cpu);
}

void fr_cpu_set_plane(fr_cpu_searcher *cpu, const fr_plane *plane)
{
    (void)cpu;
    (void)plane;
}

fractile_status fr_cpu_search(fr_cpu_searcher *cpu, const fr_search *search)
{
    (void)cpu;
    (void)search;
    return FRACTILE_ERROR_UNSUPPORTED;
}

/* AVX-512 does nothing better than AVX2 but to search. */
void fr_tier_avx512(fr_tier *tier)
{
    (void)tier;
}

void fr_tier_avx512_vnni(fr_tier *tier)
{
    (void)tier;
}
