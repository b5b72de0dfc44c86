/* A gdk-pixbuf module, through which file managers and image viewers read .fic files. */
#include <gdk-pixbuf/gdk-pixbuf.h>

#include <fractile/fractile.h>

#include "options.h"

enum { DEPTH = 8, MAX_ENLARGEMENT = 16 };

/* The reading of one file. Its bytes are gathered, and decoded once they are all there. */
typedef struct loading {
    GdkPixbufModuleSizeFunc choose_size;
    GdkPixbufModulePreparedFunc prepared;
    GdkPixbufModuleUpdatedFunc updated;
    gpointer user;
    fractile_context *context;
    GByteArray *data;
    fractile_image layout; /* of the output; without channels until the header is read */
} loading;

static GdkPixbufError error_code(fractile_status status)
{
    switch (status) {
    case FRACTILE_ERROR_DAMAGED:
        return GDK_PIXBUF_ERROR_CORRUPT_IMAGE;
    case FRACTILE_ERROR_UNSUPPORTED:
        return GDK_PIXBUF_ERROR_UNKNOWN_TYPE;
    case FRACTILE_ERROR_MEMORY:
    case FRACTILE_ERROR_LIMIT:
        return GDK_PIXBUF_ERROR_INSUFFICIENT_MEMORY;
    default:
        return GDK_PIXBUF_ERROR_FAILED;
    }
}

static bool fail(fractile_status status, const char *detail, GError **error)
{
    g_set_error_literal(error, GDK_PIXBUF_ERROR, error_code(status), detail);
    return false;
}

static bool succeeded(const loading *file, fractile_status status, GError **error)
{
    return status == FRACTILE_OK || fail(status, fractile_detail(file->context), error);
}

static gpointer begin_load(GdkPixbufModuleSizeFunc choose_size,
                           GdkPixbufModulePreparedFunc prepared, GdkPixbufModuleUpdatedFunc updated,
                           gpointer user, GError **error)
{
    /* A GPU's driver has no business in a file manager's process. */
    fractile_context_settings settings;
    fractile_context_defaults(&settings);
    settings.device = FRACTILE_DEVICE_CPU;
    fractile_context *context;
    const fractile_status status = fractile_context_create(&settings, &context);
    if (status != FRACTILE_OK) {
        fail(status, fractile_status_name(status), error);
        return NULL;
    }
    loading *file = g_new(loading, 1);
    *file = (loading){choose_size, prepared, updated, user, context, .data = g_byte_array_new()};
    return file;
}

/* gdk-pixbuf itself stretches a picture that is smaller than was asked for. */
static uint32_t output_side(int asked, uint32_t coded)
{
    return MIN((uint32_t)MAX(asked, 0), coded * MAX_ENLARGEMENT);
}

/* Asks the caller, once, how large the picture is to be. */
static bool read_header(loading *file, GError **error)
{
    if (file->layout.channels > 0)
        return true;
    fractile_image coded;
    if (!succeeded(file,
                   fractile_probe(file->context, file->data->data, file->data->len, NULL, &coded),
                   error))
        return false;
    int width = (int)coded.width, height = (int)coded.height;
    if (file->choose_size)
        file->choose_size(&width, &height, file->user);
    const bool has_alpha = coded.channels % 2 == 0;
    file->layout = (fractile_image){.width = output_side(width, coded.width),
                                    .height = output_side(height, coded.height),
                                    .channels = has_alpha ? 4 : 3,
                                    .depth = DEPTH};
    return true;
}

static gboolean load_increment(gpointer handle, const guchar *bytes, guint size, GError **error)
{
    loading *file = handle;
    if (size > G_MAXINT - file->data->len)
        return fail(FRACTILE_ERROR_LIMIT, "the file is over the limit of 2 GiB", error);
    g_byte_array_append(file->data, bytes, size);
    return file->data->len < FRACTILE_PROBE_SIZE || read_header(file, error);
}

static bool fill(const loading *file, GdkPixbuf *pixbuf, GError **error)
{
    fractile_image target = file->layout;
    target.stride = (size_t)gdk_pixbuf_get_rowstride(pixbuf);
    target.pixels = gdk_pixbuf_get_pixels(pixbuf);
    return succeeded(
        file, fractile_decode_into(file->context, file->data->data, file->data->len, NULL, &target),
        error);
}

static bool deliver(const loading *file, const fractile_info *info, GError **error)
{
    const int width = (int)file->layout.width, height = (int)file->layout.height;
    g_autoptr(GdkPixbuf) pixbuf =
        gdk_pixbuf_new(GDK_COLORSPACE_RGB, file->layout.channels == 4, DEPTH, width, height);
    if (!pixbuf)
        return fail(FRACTILE_ERROR_MEMORY, fractile_status_name(FRACTILE_ERROR_MEMORY), error);
    if (!fill(file, pixbuf, error))
        return false;
    set_options(file->context, info, pixbuf);
    if (file->prepared)
        file->prepared(pixbuf, NULL, file->user);
    if (file->updated)
        file->updated(pixbuf, 0, 0, width, height, file->user);
    return true;
}

static bool decode(loading *file, GError **error)
{
    if (!read_header(file, error))
        return false;
    /* A caller that wants only the size asks for no pixels. */
    if (file->layout.width == 0 || file->layout.height == 0)
        return fail(FRACTILE_ERROR_ARGUMENT, "no pixels were asked for", error);
    fractile_info *info;
    const bool decoded =
        succeeded(file, fractile_read_info(file->context, file->data->data, file->data->len, &info),
                  error) &&
        deliver(file, info, error);
    fractile_info_free(info);
    return decoded;
}

static gboolean stop_load(gpointer handle, GError **error)
{
    loading *file = handle;
    const bool decoded = decode(file, error);
    g_byte_array_unref(file->data);
    fractile_context_destroy(file->context);
    g_free(file);
    return decoded;
}

/* gdk-pixbuf looks these two up by name. */
G_MODULE_EXPORT void fill_vtable(GdkPixbufModule *module);
G_MODULE_EXPORT void fill_info(GdkPixbufFormat *format);

void fill_vtable(GdkPixbufModule *module)
{
    module->begin_load = begin_load;
    module->load_increment = load_increment;
    module->stop_load = stop_load;
}

void fill_info(GdkPixbufFormat *format)
{
    static GdkPixbufModulePattern signature[] = {{.prefix = "\211FIC", .relevance = 100}, {0}};
    static char *mime_types[] = {"image/x-fractile", NULL};
    static char *extensions[] = {"fic", NULL};
    format->name = "fractile";
    format->description = "Fractile";
    format->signature = signature;
    format->mime_types = mime_types;
    format->extensions = extensions;
    format->flags = GDK_PIXBUF_FORMAT_THREADSAFE;
}
