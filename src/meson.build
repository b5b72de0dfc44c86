# Each module adds to these. A build that only decodes leaves out the second.
library_sources = []
encoder_sources = []
library_args = ['-DFRACTILE_VERSION="@0@"'.format(meson.project_version())]
library_deps = [math_dep, threads_dep]
library_parts = []

# Hooks on comparisons tell a fuzzer nothing about an entropy code, and would take most of its time.
if get_option('fuzz')
  library_args += '-fno-sanitize-coverage=trace-cmp'
endif

subdir('core')
subdir('compute')
subdir('format')
subdir('decode')
subdir('projected')
subdir('metadata')
subdir('api')
if with_encoder
  subdir('score')
  subdir('encode')
  subdir('analysis')
  subdir('attractor')
  subdir('bench')
  library_sources += encoder_sources
endif

# Tests link this archive, to reach what the shared library hides.
fractile_internal = static_library(
  'fractile_internal',
  library_sources,
  c_args: library_args,
  include_directories: internal_includes,
  dependencies: library_deps,
  link_whole: library_parts,
  gnu_symbol_visibility: 'hidden',
  pic: true,
)
fractile_internal_dep = declare_dependency(
  link_with: fractile_internal,
  include_directories: internal_includes,
  dependencies: library_deps,
)

libfractile = library(
  'fractile',
  link_whole: fractile_internal,
  link_args: cc.get_supported_link_arguments(
    '-Wl,--version-script=' + meson.current_source_dir() / 'exports.map',
  ),
  link_depends: 'exports.map',
  dependencies: library_deps,
  version: meson.project_version(),
  install: true,
)
fractile_dep = declare_dependency(link_with: libfractile, include_directories: public_includes)

if cli_option.allowed()
  subdir('cli')
endif
subdir('bindings')
