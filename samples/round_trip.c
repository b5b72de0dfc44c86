/* Compresses a picture in memory, and decodes it at twice its size. */
#include <fractile/fractile.h>
#include <stdio.h>
#include <stdlib.h>

enum { SIDE = 256 };

static fractile_status round_trip(fractile_context *context, const fractile_image *image)
{
    fractile_encode_settings encoding;
    fractile_encode_defaults(&encoding);
    encoding.target_value = 75;
    fractile_encoded *encoded;
    fractile_status status = fractile_encode(context, image, &encoding, &encoded);
    if (status != FRACTILE_OK)
        return status;
    printf("encoded to %zu bytes at %.1f dB\n", encoded->size, encoded->psnr);

    fractile_decode_settings decoding;
    fractile_decode_defaults(&decoding);
    decoding.scale = 2;
    fractile_image decoded;
    status = fractile_decode(context, encoded->data, encoded->size, &decoding, &decoded);
    if (status == FRACTILE_OK)
        printf("decoded to %ux%u on %s\n", decoded.width, decoded.height,
               fractile_backend_name(context));
    fractile_image_free(&decoded);
    fractile_encoded_free(encoded);
    return status;
}

int main(void)
{
    static uint8_t pixels[SIDE][SIDE];
    for (int y = 0; y < SIDE; y++)
        for (int x = 0; x < SIDE; x++)
            pixels[y][x] = (uint8_t)(x * y / 64);
    const fractile_image image = {
        .width = SIDE, .height = SIDE, .channels = 1, .depth = 8, .stride = SIDE, .pixels = pixels};

    fractile_context *context;
    fractile_status status = fractile_context_create(NULL, &context);
    if (status != FRACTILE_OK) {
        fprintf(stderr, "%s\n", fractile_status_name(status));
        return EXIT_FAILURE;
    }
    status = round_trip(context, &image);
    if (status != FRACTILE_OK)
        fprintf(stderr, "%s\n", fractile_detail(context));
    fractile_context_destroy(context);
    return status == FRACTILE_OK ? EXIT_SUCCESS : EXIT_FAILURE;
}
