/* The JPEG and PNG readers, and what is then done with their metadata. */
#include "image/picture.h"

#include <stdlib.h>

#include "fuzz.h"
#include "image/sniff.h"
#include "metadata/revise.h"

enum { MAX_PIXELS = 1 << 14 };

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    input in = input_from_memory(data, size);
    file_kind kind = sniff(&in).kind;
    if (kind != KIND_JPEG && kind != KIND_PNG)
        return 0;
    picture_source source = {.in = &in, .name = "input", .max_pixels = MAX_PIXELS};
    if (fractile_context_create(NULL, &source.context) != FRACTILE_OK)
        abort();
    picture loaded;
    problem why = {""};
    if (read_picture(&source, &loaded, &why)) {
        if (!strip_metadata(&loaded.metadata, &why) || !pack_metadata(&loaded.metadata, &why))
            abort();
        free_picture(&loaded);
    } else if (!why.text[0]) {
        abort();
    }
    fractile_context_destroy(source.context);
    return 0;
}
