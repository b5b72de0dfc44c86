library_sources += files('coder.c', 'logistic.c')
