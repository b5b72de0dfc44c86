#include "image/picture.h"

#include "image/formats.h"
#include "image/sniff.h"
#include "metadata/revise.h"
#include "text.h"

void free_picture(picture *loaded)
{
    fractile_image_free(&loaded->image);
    free_metadata(&loaded->metadata);
}

static bool read_code(const picture_source *source, picture *loaded, problem *why)
{
    fractile_context *context = source->context;
    size_t size = 0;
    if (!peek_code(source->in, &size, why))
        return false;
    const uint8_t *data = source->in->next;
    fractile_info *info = NULL;
    bool done = succeeded(fractile_read_info(context, data, size, &info), context, why) &&
                unpack_metadata(info, &loaded->metadata, why) &&
                succeeded(fractile_decode(context, data, size, NULL, &loaded->image), context, why);
    fractile_info_free(info);
    source->in->next += size;
    return done;
}

static bool read_any(const picture_source *source, picture *loaded, problem *why)
{
    file_type type = sniff(source->in);
    switch (type.kind) {
    case KIND_PNG:
        return read_png(source, loaded, why);
    case KIND_JPEG:
        return read_jpeg(source, loaded, why);
    case KIND_PNM:
        return read_pnm(source, loaded, why);
    case KIND_FIC:
        return read_code(source, loaded, why);
    default:
        return refuse_type(source->in, type, "a PNG, JPEG or PNM picture", why);
    }
}

bool read_picture(const picture_source *source, picture *loaded, problem *why)
{
    *loaded = (picture){.metadata.context = source->context, .omissions.file = source->name};
    if (read_any(source, loaded, why) && leave_out_appended(&loaded->omissions, source->in, why) &&
        (!has_omissions(&loaded->omissions) || forget_attachments(&loaded->metadata, why)))
        return true;
    free_picture(loaded);
    return false;
}

bool load_picture(fractile_context *context, uint64_t max_pixels, const char *path, picture *loaded,
                  problem *why)
{
    *loaded = (picture){0};
    input in;
    if (!input_open(&in, path, why))
        return false;
    picture_source source = {.in = &in, .name = path, .context = context, .max_pixels = max_pixels};
    bool done = read_picture(&source, loaded, why);
    input_close(&in);
    return done;
}

const char *extension_of_format(picture_format format)
{
    static const char *const extensions[] = {".png", ".pnm", ".pgm", ".ppm", ".pam"};
    return extensions[format];
}

bool format_of_path(const char *path, picture_format *format, problem *why)
{
    for (*format = FORMAT_PNG; *format <= FORMAT_PAM; ++*format)
        if (suits_extension(path, extension_of_format(*format)))
            return true;
    return FAIL(why, "cannot write '%s' files: use .png, .pnm, .pgm, .ppm or .pam",
                extension_of(path));
}

bool save_picture(const output_policy *policy, const char *path, picture_format format,
                  const fractile_image *image, const metadata_list *metadata, problem *why)
{
    output out;
    if (!output_open(&out, policy, path, why))
        return false;
    if (format != FORMAT_PNG)
        begin_pnm(&out, image, format);
    if (format == FORMAT_PNG ? write_png(&out, image, metadata, why)
                             : write_pnm_rows(&out, image, format, why))
        return output_commit(&out, why);
    output_discard(&out);
    return false;
}
