/* A file's metadata as a pixbuf's options, which viewers and thumbnailers act on. */
#ifndef FRACTILE_PIXBUF_OPTIONS_H
#define FRACTILE_PIXBUF_OPTIONS_H

#include <gdk-pixbuf/gdk-pixbuf.h>

#include <fractile/fractile.h>

/* Sets "icc-profile" and "orientation". Damaged metadata is passed over. */
void set_options(fractile_context *context, const fractile_info *info, GdkPixbuf *pixbuf);

#endif
