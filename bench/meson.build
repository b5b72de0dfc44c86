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

if build_program
  executable(
    'serial',
    'serial.c',
    objects: fractile_program.extract_all_objects(recursive: false),
    include_directories: internal_includes,
    dependencies: program_parts_dep,
    link_args: '-Wl,--wrap=fr_parallel_for',
    build_by_default: false,
  )
endif
