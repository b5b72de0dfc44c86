#include "library/fixture.h"

fractile_context *context;
fractile_encoded *file;

void set_up(void)
{
    context = test_context();
}

void tear_down(void)
{
    fractile_encoded_free(file);
    file = NULL;
    fractile_context_destroy(context);
}

fractile_encode_settings quick_encoding(fractile_model model)
{
    fractile_encode_settings settings;
    fractile_encode_defaults(&settings);
    settings.model = model;
    settings.effort = 1;
    settings.chroma = FRACTILE_CHROMA_444;
    settings.measure = false;
    return settings;
}

void encode_with(fractile_image image, const fractile_encode_settings *settings)
{
    fractile_encoded_free(file);
    ASSERT_OK(context, fractile_encode(context, &image, settings, &file));
    fractile_image_free(&image);
}

fractile_decode_settings default_decoding(void)
{
    fractile_decode_settings settings;
    fractile_decode_defaults(&settings);
    return settings;
}
