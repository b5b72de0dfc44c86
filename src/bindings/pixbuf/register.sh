#!/bin/sh
# Tells the desktop of what `meson install` has just copied. A failure here fails no installation.
#
#     register.sh MIME_FOLDER QUERY_LOADERS searched|elsewhere
set -u

# A package's own triggers do this.
[ -z "${DESTDIR:-}" ] || exit 0

update-mime-database "$1" || echo "The desktop does not know the type of .fic files yet."
if [ "$3" = searched ]; then
    "$2" --update-cache || echo "gdk-pixbuf does not know its .fic loader yet."
else
    echo "gdk-pixbuf does not search this prefix for its .fic loader: see docs/bindings.md."
fi
