/* A picture's colour profile, EXIF, XMP and IPTC as plain bytes.
 *
 * A .fic file stores metadata as items, which are PNG's chunks, some of them packed. These
 * functions convert between items and the bytes that other libraries take and give. Each allocates
 * its result: free it with fractile_metadata_free(). A build with -Dmetadata=disabled lacks them,
 * and one with -Dencoder=false those that write.
 */
#ifndef FRACTILE_METADATA_H
#define FRACTILE_METADATA_H

#include <fractile/fractile.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef enum fractile_metadata_kind {
    FRACTILE_METADATA_PROFILE = 0, /* an ICC profile */
    FRACTILE_METADATA_EXIF,        /* a TIFF structure, from its byte-order mark on */
    FRACTILE_METADATA_XMP,         /* a packet of XML, in UTF-8 */
    FRACTILE_METADATA_IPTC         /* Photoshop's image resources, or bare IIM records */
} fractile_metadata_kind;

/* Nothing larger is made, and an item that inflates to more counts as damaged. */
#define FRACTILE_MAX_METADATA_SIZE ((size_t)64 << 20)

/* ---- Reading ---- */

/* Finds the plain bytes of a kind among items such as fractile_info's. If there are none, that is
 * no error, and `plain` is left empty. Its tag is not set. */
FRACTILE_API FRACTILE_MUST_USE fractile_status fractile_metadata_get(fractile_context *context,
                                                                     const fractile_metadata *items,
                                                                     size_t count,
                                                                     fractile_metadata_kind kind,
                                                                     fractile_metadata *plain);

/* The PNG chunk that an item stands for. An item that is not packed is copied. */
FRACTILE_API FRACTILE_MUST_USE fractile_status fractile_metadata_unpack(
    fractile_context *context, const fractile_metadata *item, fractile_metadata *chunk);

/* Frees the bytes of a result, and empties it. */
FRACTILE_API void fractile_metadata_free(fractile_metadata *result);

/* ---- Writing ---- */

/* Makes an item for fractile_encode_settings.metadata. The bytes are not judged, but there must be
 * some. EXIF may begin with JPEG's "Exif\0\0", which is left off. */
FRACTILE_API FRACTILE_MUST_USE fractile_status fractile_metadata_make(fractile_context *context,
                                                                      fractile_metadata_kind kind,
                                                                      const uint8_t *data,
                                                                      size_t size,
                                                                      fractile_metadata *item);

/* The smallest item that stands for a PNG chunk, which may be a copy of it. */
FRACTILE_API FRACTILE_MUST_USE fractile_status fractile_metadata_pack(
    fractile_context *context, const fractile_metadata *chunk, fractile_metadata *item);

#ifdef __cplusplus
}
#endif

#endif
