/* How often a device is called on. Each call costs a real one some microseconds, and each wait
 * idles it. */
#include "backends.h"
#include "shim.h"
#include "trials.h"

TestSuite(traffic, .init = require_opencl);

static const backend opencl = {FRACTILE_DEVICE_OPENCL, .threads = 1};

static fractile_encoded *encode_a_crop(fractile_context *context, int left)
{
    fractile_image image = test_photo_crop("coffee", 3, left, 60, 200, 136);
    fractile_encoded *encoded;
    ASSERT_OK(context, fractile_encode(context, &image, NULL, &encoded));
    fractile_image_free(&image);
    return encoded;
}

Test(traffic, an_encode_makes_few_calls_and_the_next_no_buffers)
{
    fractile_context *context = open_backend(opencl);
    fractile_encoded_free(encode_a_crop(context, 0));
    cr_expect(shim.launches > 0 && shim.launches <= 200, "%d launches", shim.launches);
    cr_expect_leq(shim.waits, 20);
    cr_expect_leq(shim.buffers, 40);
    shim.buffers = 0;
    fractile_encoded_free(encode_a_crop(context, 200));
    cr_expect_eq(shim.buffers, 0);
    fractile_context_destroy(context);
}

Test(traffic, a_decode_reads_its_picture_back_once)
{
    fractile_context *cpu = test_context(), *context = open_backend(opencl);
    fractile_encoded *encoded = encode_a_crop(cpu, 200);
    fractile_decode_settings settings;
    fractile_decode_defaults(&settings);
    for (settings.iterations = 1; settings.iterations <= 243; settings.iterations *= 3) {
        fractile_image image;
        shim.reads = shim.waits = 0;
        shim.bytes_read = 0;
        ASSERT_OK(context,
                  fractile_decode(context, encoded->data, encoded->size, &settings, &image));
        /* A long decode also reads each iterate's distance, to find a cycle. */
        if (settings.iterations <= 32)
            cr_expect(shim.reads == 1 && shim.waits == 1, "%d reads and %d waits", shim.reads,
                      shim.waits);
        const size_t pixels = (size_t)image.width * image.height * image.channels;
        cr_expect_geq(shim.bytes_read, pixels);
        cr_expect_leq(shim.bytes_read, pixels + (size_t)settings.iterations * sizeof(uint64_t));
        fractile_image_free(&image);
    }
    fractile_encoded_free(encoded);
    fractile_context_destroy(context);
    fractile_context_destroy(cpu);
}

Test(traffic, many_partners_do_not_crowd_out_the_one_at_work)
{
    enum { IDLE = 20 };
    shim.memory_bytes = 128 << 20;
    fractile_context *context = open_backend(opencl), *idle[IDLE];
    fractile_context_settings settings = context->settings;
    settings.partner = context;
    for (int i = 0; i < IDLE; i++)
        cr_assert_eq(fractile_context_create(&settings, &idle[i]), FRACTILE_OK);
    fractile_encoded_free(encode_a_crop(context, 0));
    cr_expect_eq(warning_count, 0, "%s", last_warning);
    for (int i = 0; i < IDLE; i++)
        fractile_context_destroy(idle[i]);
    fractile_context_destroy(context);
}

Test(traffic, partners_build_each_program_once_and_outlive_each_other)
{
    fractile_context *first = open_backend(opencl), *second;
    fractile_encoded_free(encode_a_crop(first, 0));
    fractile_context_settings settings = first->settings;
    settings.partner = first;
    cr_assert_eq(fractile_context_create(&settings, &second), FRACTILE_OK);
    fractile_context_destroy(first);
    shim.source_builds = shim.binary_builds = 0;
    check_codec(second, test_photo_crop("coffee", 3, 200, 60, 70, 40), NULL);
    EXPECT_TEXT(fractile_backend_name(second), "opencl");
    cr_expect_eq(shim.source_builds + shim.binary_builds, 0);
    fractile_context_destroy(second);
}
