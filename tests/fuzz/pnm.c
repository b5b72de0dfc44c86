/* The PNM reader, with the sniffing that leads to it. */
#include <stdlib.h>

#include "fuzz.h"
#include "image/formats.h"
#include "image/sniff.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    input in = input_from_memory(data, size);
    picture_source source = {.in = &in, .name = "input", .max_pixels = FRACTILE_DEFAULT_MAX_PIXELS};
    if (fractile_context_create(NULL, &source.context) != FRACTILE_OK)
        abort();
    (void)sniff(&in);
    picture loaded = {.metadata.context = source.context};
    problem why = {""};
    if (!read_pnm(&source, &loaded, &why) && !why.text[0])
        abort();
    /* No header may claim more than the bytes behind it could describe: 8 pixels a byte. */
    if (loaded.image.pixels && loaded.image.stride * loaded.image.height > 8 * size + 8)
        abort();
    free_picture(&loaded);
    fractile_context_destroy(source.context);
    return 0;
}
