/* Keeps a picture's metadata true when something is taken from the picture, or it is resized. */
#ifndef CLI_METADATA_REVISE_H
#define CLI_METADATA_REVISE_H

#include "metadata/list.h"

/* From EXIF, or else XMP, or else where ImageMagick notes it. */
bool find_orientation(const metadata_list *list, int *orientation, problem *why);

/* Leaves what changes how the picture looks. */
bool strip_metadata(metadata_list *list, problem *why);

/* Removes what points to a gain map, a video or other media that came with the picture. */
bool forget_attachments(metadata_list *list, problem *why);

/* Keeps the size in print when a picture of `info`'s size is decoded as `image`. */
void rescale_metadata(metadata_list *list, const fractile_info *info, const fractile_image *image);

#endif
