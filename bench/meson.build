subdir('training')

openblas_dep = dependency('openblas', required: bench_option)
if openblas_dep.found()
  executable(
    'sgemm',
    'sgemm.c',
    dependencies: [fractile_internal_dep, openblas_dep.as_system()],
    build_by_default: false,
  )
endif
