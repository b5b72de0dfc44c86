#include <string.h>

#include "compute/stages/copies.h"
#include "encode/block_encoder.h"
#include "encode/planning.h"
#include "trials.h"

/* The tested back end, and the reference. */
typedef struct pair {
    fr_block_encoder *encoders[2];
    fr_batch_of_tiles batch;
} pair;

/* The device's side of an array that only stages use is fetched through a new one on the host. */
static const void *fetch(const fr_block_encoder *encoder, fr_array array, size_t size)
{
    const void *memory = fr_share(encoder->space, array, size);
    fr_fetch(encoder->space, array, size);
    ASSERT_OK(encoder->context, fr_wait(encoder->space));
    return memory;
}

static void expect_equal_arrays(const pair *both, fr_array array, size_t size, const char *after)
{
    cr_assert(
        !memcmp(fetch(both->encoders[0], array, size), fetch(both->encoders[1], array, size), size),
        "%s differs after %s", fr_compute_name(both->encoders[0]->context), after);
}

static void run(const pair *both, fr_stage stage, int inquiry)
{
    fr_launch launch = both->batch.launch;
    launch.inquiry = inquiry;
    launch.margin = (fr_margin){1, 20};
    for (int i = 0; i < 2; i++)
        fr_run(both->encoders[i]->space, stage, &launch,
               stage == FR_STAGE_FAR ? both->batch.regions * FR_SHAPES : both->batch.roots);
}

/* A device lists a shape's requests in any order. */
static const fr_request *request_like(const fr_requests *requests, const fr_request *wanted)
{
    const int shape = fr_shape_index((fr_block){0, 0, wanted->log_width, wanted->log_height});
    const fr_request *request = &requests->list[requests->shapes[shape].first];
    for (int i = 0; i < requests->shapes[shape].count; i++, request++)
        if (request->x == wanted->x && request->y == wanted->y)
            return request;
    return NULL;
}

/* Returns how many domains were found. */
static int expect_equal_findings(const pair *both)
{
    const size_t size = (size_t)both->batch.roots * sizeof(fr_requests);
    const fr_requests *own = fetch(both->encoders[0], FR_REQUESTS, size);
    const fr_requests *reference = fetch(both->encoders[1], FR_REQUESTS, size);
    int found = 0, different = 0;
    for (int root = 0; root < both->batch.roots; root++) {
        cr_assert_eq(own[root].count, reference[root].count);
        for (uint32_t i = 0; i < reference[root].count; i++) {
            const fr_request *expected = &reference[root].list[i];
            const fr_request *request = request_like(&own[root], expected);
            different +=
                !request || memcmp(request->found, expected->found, sizeof expected->found) != 0;
            found += expected->found[0].gain > 0;
        }
    }
    cr_assert_eq(different, 0, "%s", fr_compute_name(both->encoders[0]->context));
    return found;
}

static int compare_inquiries(const pair *both)
{
    const size_t candidates = (size_t)both->batch.roots * FR_MAPPED_SLOTS * sizeof(fr_candidate);
    int found = 0;
    run(both, FR_STAGE_FORGET, 0);
    for (int inquiry = FR_ASK_NEAR; inquiry <= FR_ASK_FAR; inquiry *= 2) {
        run(both, FR_STAGE_SELECT, inquiry);
        run(both, inquiry == FR_ASK_NEAR ? FR_STAGE_NEAR : FR_STAGE_FAR, inquiry);
        found += expect_equal_findings(both);
        run(both, FR_STAGE_FIT, inquiry);
        expect_equal_arrays(both, FR_CANDIDATES, candidates, "a search's fit");
    }
    if (both->encoders[0]->code.rules.copies) {
        run(both, FR_STAGE_SELECT, FR_ASK_COPY);
        run(both, FR_STAGE_FIT, FR_ASK_COPY);
        expect_equal_arrays(both, FR_CANDIDATES, candidates, "the copies' fit");
    }
    return found;
}

int compare_stages(fractile_context *context, fractile_image image, int effort, int isometries)
{
    fractile_context *const contexts[2] = {
        context, test_context_on(FRACTILE_DEVICE_CPU, FRACTILE_SIMD_SCALAR, 1)};
    fractile_encode_settings settings;
    fractile_encode_defaults(&settings);
    settings.tune = FRACTILE_TUNE_PERCEPTUAL;
    settings.effort = effort;
    settings.isometries = isometries;
    fr_picture picture;
    ASSERT_OK(context,
              fr_picture_from_image(context, &image, fr_image_value_range(&image), true, &picture));
    pair both;
    for (int i = 0; i < 2; i++) {
        ASSERT_OK(contexts[i], fr_block_encoder_open(
                                   contexts[i], &(fr_encode_request){&picture, NULL, &settings},
                                   (fr_model_encoder **)&both.encoders[i]));
        fr_plan_step(both.encoders[i], 12);
    }
    both.batch = fr_batch_at(&both.encoders[0]->schedule, 0, 1, false);
    both.batch.launch.first_store = 0;
    const size_t cells = (size_t)both.encoders[0]->space->layout.samples >> 2 * FR_CELL_LOG;
    expect_equal_arrays(&both, FR_CELLS, cells * sizeof(fr_weighed_cell), "weighing");
    run(&both, FR_STAGE_REDUCE, 0);
    const int found = compare_inquiries(&both);
    for (int i = 0; i < 2; i++)
        both.encoders[i]->base.close(&both.encoders[i]->base);
    fractile_context_destroy(contexts[1]);
    fr_picture_free(&picture);
    fractile_image_free(&image);
    return found;
}
