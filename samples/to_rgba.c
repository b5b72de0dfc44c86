/* Turns the .fic file on standard input into a PAM picture of 8-bit RGBA, whatever its own layout.
 * It needs only a build with -Dencoder=false. */
#include <fractile/fractile.h>
#include <stdio.h>
#include <stdlib.h>

enum { MAX_FILE_SIZE = 64 << 20, MAX_PIXELS = 64 << 20, RGBA = 4 };

static const char *write_picture(fractile_context *context, const uint8_t *data, size_t size)
{
    fractile_image image;
    if (fractile_probe(context, data, size, NULL, &image) != FRACTILE_OK)
        return fractile_detail(context);
    if ((uint64_t)image.width * image.height > MAX_PIXELS)
        return "the picture is too large";
    image.channels = RGBA;
    image.depth = 8;
    image.stride = (size_t)image.width * RGBA;
    image.pixels = calloc(image.height, image.stride);
    if (!image.pixels)
        return "out of memory";

    const char *fault = NULL;
    if (fractile_decode_into(context, data, size, NULL, &image) != FRACTILE_OK)
        fault = fractile_detail(context);
    else if (printf("P7\nWIDTH %u\nHEIGHT %u\nDEPTH 4\nMAXVAL 255\nTUPLTYPE RGB_ALPHA\nENDHDR\n",
                    image.width, image.height) < 0 ||
             fwrite(image.pixels, image.stride, image.height, stdout) != image.height ||
             fflush(stdout) != 0)
        fault = "cannot write";
    free(image.pixels);
    return fault;
}

int main(void)
{
    static uint8_t data[MAX_FILE_SIZE];
    const size_t size = fread(data, 1, sizeof data, stdin);
    fractile_context *context;
    const fractile_status status = fractile_context_create(NULL, &context);
    const char *fault =
        status == FRACTILE_OK ? write_picture(context, data, size) : fractile_status_name(status);
    if (fault)
        fprintf(stderr, "%s\n", fault);
    fractile_context_destroy(context);
    return fault ? EXIT_FAILURE : EXIT_SUCCESS;
}
