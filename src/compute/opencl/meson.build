opencl_dep = dependency('OpenCL', required: get_option('opencl'))

if opencl_dep.found()
  library_deps += opencl_dep
  library_sources += files(
    'api.c',
    'cache.c',
    'devices.c',
    'opencl.c',
    'orbit.c',
    'program.c',
    'queue.c',
    'search.c',
    'sheets.c',
  )

  kernels = meson.project_source_root() / 'kernels'
  kernel_files = []
  foreach name : ['common', 'match', 'fold', 'near', 'far', 'iterate']
    kernel_files += kernels / name + '.cl'
  endforeach
  library_sources += custom_target(
    'kernel_sources.h',
    input: kernel_files,
    output: 'kernel_sources.h',
    command: [find_program(kernels / 'embed.py'), '@OUTPUT@', '@INPUT@'],
  )
else
  library_sources += files('absent.c')
endif
