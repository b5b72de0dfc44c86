library_sources += files('bytes.c', 'context.c', 'image.c', 'plane.c', 'threads.c')
