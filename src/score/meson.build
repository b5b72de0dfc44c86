library_sources += files('errors.c', 'light.c', 'score.c')
