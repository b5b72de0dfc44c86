# Only its headers are used; api.c opens the library at run time.
opencl_dep = dependency('OpenCL', required: get_option('opencl'))

if opencl_dep.found()
  library_deps += [opencl_dep.partial_dependency(compile_args: true, includes: true), cc.find_library('dl', required: false)]
  library_sources += files(
    'api.c',
    'cache.c',
    'classic_search.c',
    'devices.c',
    'opencl.c',
    'pictures.c',
    'program.c',
    'queue.c',
    'recipes.c',
    'sharing.c',
    'sheets.c',
    'speeds.c',
    'stages.c',
    'workspace.c',
  )

  kernels = meson.project_source_root() / 'kernels'
  programs = []
  foreach name : 'iterate finish encode copies residuals near far classic/fold classic/search'.split()
    programs += kernels / name + '.cl'
  endforeach
  library_sources += custom_target(
    'kernel_texts.h',
    input: programs,
    output: 'kernel_texts.h',
    depfile: 'kernel_texts.d',
    command: [
      find_program(kernels / 'embed.py'),
      '@OUTPUT@',
      '@DEPFILE@',
      meson.project_source_root() / 'src',
      '@INPUT@',
    ],
  )
else
  library_sources += files('absent.c')
endif
