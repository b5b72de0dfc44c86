#include <string.h>

#include "trials.h"

void check_codec(fractile_context *context, fractile_image image,
                 const fractile_encode_settings *settings)
{
    fractile_context *const contexts[2] = {context, test_context()};
    fractile_encoded *files[2];
    fractile_image decoded[2];
    for (int i = 0; i < 2; i++) {
        ASSERT_OK(contexts[i], fractile_encode(contexts[i], &image, settings, &files[i]));
        ASSERT_OK(contexts[i],
                  fractile_decode(contexts[i], files[i]->data, files[i]->size, NULL, &decoded[i]));
    }
    cr_assert_eq(files[0]->size, files[1]->size);
    cr_expect_arr_eq(files[0]->data, files[1]->data, files[0]->size);
    cr_expect(test_images_equal(&decoded[0], &decoded[1]));
    for (int i = 0; i < 2; i++) {
        fractile_image_free(&decoded[i]);
        fractile_encoded_free(files[i]);
    }
    fractile_context_destroy(contexts[1]);
    fractile_image_free(&image);
}
