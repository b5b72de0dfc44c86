library_sources += files('bench.c', 'scene.c', 'set.c')
