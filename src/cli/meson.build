program_deps = [
  dependency('libpng', version: '>= 1.6', required: cli_option),
  dependency('libjpeg', required: cli_option),
  zlib_dep,
]
program_found = true
foreach program_dep : program_deps
  program_found = program_found and program_dep.found()
endforeach
if not program_found
  subdir_done()
endif

lcms_dep = dependency('lcms2', required: get_option('lcms'))
lcms_argument = '-DHAVE_LCMS=@0@'.format(lcms_dep.found().to_int())
program_deps += lcms_dep

# The program sees the public headers only. It links the archive, which starts faster than the
# shared library and needs no search path.
program_base_dep = declare_dependency(
  compile_args: ['-D_XOPEN_SOURCE=700', lcms_argument],
  include_directories: [public_includes, include_directories('.')],
  link_with: fractile_internal,
  dependencies: [program_deps, math_dep, threads_dep],
)

part_sources = files(
  'command.c',
  'console.c',
  'file_set.c',
  'input.c',
  'json.c',
  'options.c',
  'output.c',
  'problem.c',
  'span.c',
  'text.c',
)
subdir('disk')
subdir('image')
subdir('metadata')
subdir('set')
subdir('commands')

# All but the commands, so that fuzzers can link the readers.
program_parts = static_library(
  'program_parts',
  part_sources,
  dependencies: program_base_dep,
)
program_parts_dep = declare_dependency(link_with: program_parts, dependencies: program_base_dep)

fractile_program = executable(
  'fractile',
  [command_sources, 'main.c'],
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
