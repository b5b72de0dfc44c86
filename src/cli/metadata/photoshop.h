/* Photoshop's image resources, among which a JPEG keeps its IPTC. The data may be anything. */
#ifndef CLI_METADATA_PHOTOSHOP_H
#define CLI_METADATA_PHOTOSHOP_H

#include "span.h"

/* Shortens the data in place. Returns whether there were any. */
bool photoshop_drop_thumbnails(span *resources);

#endif
