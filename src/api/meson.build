library_sources += files('context.c')
