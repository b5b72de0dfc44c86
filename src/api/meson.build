library_sources += files('context.c', 'decode.c', 'encode.c', 'encode_settings.c', 'info.c', 'models.c', 'start.c')
