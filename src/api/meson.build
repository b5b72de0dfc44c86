library_sources += files('context.c', 'decode.c', 'encode.c', 'info.c', 'models.c', 'start.c')
