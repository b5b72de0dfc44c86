/* Pictures in files: PNG, JPEG, PNM and .fic in, PNG and PNM out. */
#ifndef CLI_IMAGE_PICTURE_H
#define CLI_IMAGE_PICTURE_H

#include "input.h"
#include "metadata/list.h"
#include "metadata/omissions.h"
#include "output.h"

typedef struct picture {
    fractile_image image; /* without gaps between rows */
    metadata_list metadata;
    omission_list omissions; /* of which reading has warned */
} picture;

void free_picture(picture *loaded);

/* What a format's reader works with. */
typedef struct picture_source {
    input *in;
    const char *name;          /* for warnings */
    fractile_context *context; /* allocates the pixels, and decodes a .fic file */
    uint64_t max_pixels;
    /* May be NULL. Called before anything large is allocated, and may wait for memory. */
    void (*admit)(void *user, uint64_t pixels);
    void *user;
} picture_source;

/* These tell the format from the content. A JPEG comes out upright, and a .fic file as its default
 * decode. `max_pixels` is the context's. On failure there is nothing to free. */
bool read_picture(const picture_source *source, picture *loaded, problem *why);
bool load_picture(fractile_context *context, uint64_t max_pixels, const char *path, picture *loaded,
                  problem *why);

typedef enum picture_format {
    FORMAT_PNG,
    FORMAT_PNM, /* whichever of the next three fits */
    FORMAT_PGM,
    FORMAT_PPM,
    FORMAT_PAM
} picture_format;

/* With its dot. */
const char *extension_of_format(picture_format format);

/* The format that a path's extension asks for; PNG if it has none. A failure is wrong usage. */
bool format_of_path(const char *path, picture_format *format, problem *why);

/* `metadata` may be NULL. */
bool save_picture(const output_policy *policy, const char *path, picture_format format,
                  const fractile_image *image, const metadata_list *metadata, problem *why);

#endif
