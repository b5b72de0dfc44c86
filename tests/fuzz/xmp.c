/* Every edit of XMP. */
#include "metadata/xmp.h"

#include <stdlib.h>

#include "fuzz.h"
#include "metadata/exif.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    span packet = {0};
    if (!append_span(&packet, span_of(data, size)))
        abort();
    free(xmp_merge(packet, packet).data);
    int orientation = xmp_orientation(packet);
    if (orientation < ORIENTATION_UNKNOWN || orientation > ORIENTATION_LAST ||
        xmp_extension_name(packet).size > size)
        abort();
    xmp_mark_upright(packet);
    xmp_drop_thumbnails(packet);
    xmp_forget_extension(packet);
    xmp_forget_inks(packet);
    xmp_forget_attachments(packet);
    free(packet.data);
    return 0;
}
