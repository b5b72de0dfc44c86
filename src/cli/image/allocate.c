#include <inttypes.h>

#include "image/formats.h"

bool allocate_pixels(const picture_source *source, fractile_image *image, double fewest_bytes,
                     problem *why)
{
    uint64_t pixels = (uint64_t)image->width * image->height;
    if (pixels > source->max_pixels)
        return FAIL(why,
                    "%" PRIu32 "x%" PRIu32 " is over the limit of %" PRIu64
                    " pixels (--max-pixels raises it)",
                    image->width, image->height, source->max_pixels);
    if (fewest_bytes > 0x1p62 || !input_holds(source->in, (uint64_t)fewest_bytes)) {
        input_ended(source->in, why);
        if (source->in->error == 0)
            explain_more(why, ": it cannot hold %" PRIu32 "x%" PRIu32 " pixels", image->width,
                         image->height);
        return false;
    }
    if (source->admit)
        source->admit(source->user, pixels);
    return succeeded(fractile_image_create(source->context, image->width, image->height,
                                           image->channels, image->depth, image),
                     source->context, why);
}
