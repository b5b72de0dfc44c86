program_deps = [
  dependency('libpng', version: '>= 1.6', required: cli_option),
  dependency('libjpeg', required: cli_option),
  dependency('zlib', required: cli_option),
]
program_found = true
foreach program_dep : program_deps
  program_found = program_found and program_dep.found()
endforeach
if not program_found
  subdir_done()
endif

# The program sees the public headers only. It links the archive, which starts faster than the
# shared library and needs no search path.
program_base_dep = declare_dependency(
  compile_args: '-D_XOPEN_SOURCE=700',
  include_directories: [public_includes, include_directories('.')],
  link_with: fractile_internal,
  dependencies: [program_deps, math_dep, threads_dep],
)

# All but the commands, so that fuzzers can link the readers.
program_parts = static_library(
  'program_parts',
  files(
    'command.c',
    'console.c',
    'file_set.c',
    'image/allocate.c',
    'image/exif.c',
    'image/jpeg_read.c',
    'image/metadata.c',
    'image/picture.c',
    'image/png_read.c',
    'image/png_write.c',
    'image/pnm_read.c',
    'image/pnm_write.c',
    'image/sniff.c',
    'input.c',
    'json.c',
    'options.c',
    'output.c',
    'problem.c',
    'set/names.c',
    'set/progress.c',
    'set/resources.c',
    'set/set.c',
    'set/walk.c',
    'set/workers.c',
    'text.c',
  ),
  dependencies: program_base_dep,
)
program_parts_dep = declare_dependency(link_with: program_parts, dependencies: program_base_dep)

fractile_program = executable(
  'fractile',
  files(
    'commands/analyze.c',
    'commands/analyze_plot.c',
    'commands/bench.c',
    'commands/bench_report.c',
    'commands/compare.c',
    'commands/decode.c',
    'commands/decode_steps.c',
    'commands/denoise.c',
    'commands/devices.c',
    'commands/encode.c',
    'commands/info.c',
    'commands/info_leaves.c',
    'commands/render.c',
    'commands/watch.c',
    'main.c',
  ),
  dependencies: program_parts_dep,
  install: true,
)

configure_file(
  input: 'fractile.1.in',
  output: 'fractile.1',
  configuration: {'VERSION': meson.project_version()},
  install_dir: get_option('mandir') / 'man1',
)
install_data(
  'completion.bash',
  rename: 'fractile',
  install_dir: get_option('datadir') / 'bash-completion/completions',
)
