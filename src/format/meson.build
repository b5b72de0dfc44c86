library_sources += files('alpha.c', 'coder.c', 'logistic.c')
