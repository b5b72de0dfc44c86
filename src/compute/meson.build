library_sources += files('compute.c', 'workspace.c')

subdir('cpu')
subdir('opencl')
