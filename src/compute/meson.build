library_sources += files('compute.c')

subdir('cpu')
subdir('opencl')
