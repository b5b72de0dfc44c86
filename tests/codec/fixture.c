#include "codec/fixture.h"

#include <string.h>

#include "core/image.h"

enum { MOST_KEPT = 1024 };

fractile_context *codec;

static struct {
    fractile_image image;
    fractile_encoded *file;
    fractile_info *info;
} kept[MOST_KEPT];
static int kept_count;

void set_up(void)
{
    codec = test_context();
}

void tear_down(void)
{
    for (int i = 0; i < kept_count; i++) {
        fractile_image_free(&kept[i].image);
        fractile_encoded_free(kept[i].file);
        fractile_info_free(kept[i].info);
    }
    fractile_context_destroy(codec);
}

static int next_place(void)
{
    cr_assert_lt(kept_count, MOST_KEPT);
    return kept_count++;
}

const fractile_image *keep(fractile_image image)
{
    fractile_image *place = &kept[next_place()].image;
    *place = image;
    return place;
}

const fractile_image *averaged(const fractile_image *image, int factor)
{
    const int width = (int)image->width / factor, height = (int)image->height / factor,
              channels = (int)image->channels;
    const fractile_image *small = keep(test_image(TEST_FLAT, width, height, channels, 8, 0));
    for (int i = 0; i < width * height * channels; i++) {
        const int x = i / channels % width, y = i / channels / width;
        int sum = factor * factor / 2;
        for (int j = 0; j < factor * factor; j++)
            sum +=
                fr_image_get(image, x * factor + j % factor, y * factor + j / factor, i % channels);
        fr_image_set(small, x, y, i % channels, sum / (factor * factor));
    }
    return small;
}

fractile_encode_settings aiming_at(fractile_target target, double value)
{
    fractile_encode_settings settings;
    fractile_encode_defaults(&settings);
    settings.target = target;
    settings.target_value = value;
    return settings;
}

fractile_encode_settings at_quality(double quality)
{
    return aiming_at(FRACTILE_TARGET_QUALITY, quality);
}

fractile_encode_settings classic(int block, int step)
{
    fractile_encode_settings settings = at_quality(60);
    settings.classic = true;
    settings.classic_block = block;
    settings.classic_step = step;
    return settings;
}

fractile_encode_settings with_residual(fractile_encode_settings settings)
{
    settings.residual = true;
    return settings;
}

fractile_encode_settings tuned(fractile_tune tune, fractile_encode_settings settings)
{
    settings.tune = tune;
    return settings;
}

fractile_encode_settings with_chroma(fractile_chroma chroma, fractile_encode_settings settings)
{
    settings.chroma = chroma;
    return settings;
}

fractile_decode_settings plainly(void)
{
    fractile_decode_settings settings;
    fractile_decode_defaults(&settings);
    return settings;
}

fractile_decode_settings after(int iterations, fractile_start start)
{
    fractile_decode_settings settings = plainly();
    settings.iterations = iterations;
    settings.start = start;
    return settings;
}

fractile_decode_settings at_scale(double scale)
{
    fractile_decode_settings settings = plainly();
    settings.scale = scale;
    return settings;
}

const fractile_encoded *encode(const fractile_image *image, fractile_encode_settings settings)
{
    fractile_encoded **file = &kept[next_place()].file;
    ASSERT_OK(codec, fractile_encode(codec, image, &settings, file));
    return *file;
}

const fractile_image *decode(const fractile_encoded *file, fractile_decode_settings settings)
{
    fractile_image image;
    ASSERT_OK(codec, fractile_decode(codec, file->data, file->size, &settings, &image));
    return keep(image);
}

const fractile_info *inspect(const fractile_encoded *file)
{
    fractile_info **info = &kept[next_place()].info;
    ASSERT_OK(codec, fractile_inspect(codec, file->data, file->size, info));
    return *info;
}

size_t count_leaves(const fractile_info *info, const char *kind)
{
    size_t count = 0;
    for (size_t i = 0; i < info->leaf_count; i++)
        count += strcmp(info->leaves[i].kind, kind) == 0;
    return count;
}

bool files_equal(const fractile_encoded *first, const fractile_encoded *second)
{
    return first->size == second->size && memcmp(first->data, second->data, first->size) == 0;
}

fractile_difference difference_of(const fractile_image *image, const fractile_encoded *file)
{
    fractile_difference difference;
    ASSERT_OK(codec, fractile_compare(codec, image, decode(file, plainly()), &difference));
    return difference;
}

void use_context(fractile_context *context)
{
    fractile_context_destroy(codec);
    codec = context;
}
