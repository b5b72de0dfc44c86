/* The few XMP properties that depend on the pixels' layout or on the rest of the file. Edits are
 * made in place, and what is erased becomes spaces. The packet may be anything. */
#ifndef CLI_METADATA_XMP_H
#define CLI_METADATA_XMP_H

#include "span.h"

int xmp_orientation(span packet);

/* Records that the pixels were turned upright. */
void xmp_mark_upright(span packet);

/* Returns whether there were any. */
bool xmp_drop_thumbnails(span packet);

/* Erases the name and mode of a CMYK profile, once the pixels are RGB. */
void xmp_forget_inks(span packet);

/* Erases what announces a gain map, a video or other attached media. Returns whether any did. */
bool xmp_forget_attachments(span packet);

/* The digest by which a JPEG's packet names its extension; empty if it has none. */
span xmp_extension_name(span packet);
void xmp_forget_extension(span packet);

/* One packet with the properties of both, for the caller to free. It is empty if either is too
 * malformed for that, or if memory runs out. */
span xmp_merge(span packet, span extension);

#endif
